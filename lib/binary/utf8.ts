import { damaged } from './errors.ts';

/** Up to here a loop beats the cost of calling TextDecoder. */
const MAX_SHORT_LENGTH = 40;
const codesOfLength = Array.from({ length: MAX_SHORT_LENGTH + 1 }, (_, length) =>
  Array.from({ length }, () => 0),
);

// Made on first use: an AudioWorklet has neither.
let decoder: InstanceType<typeof TextDecoder> | undefined;
let encoder: InstanceType<typeof TextEncoder> | undefined;

export function isWellFormed(text: string): boolean {
  return !/\p{Cs}/u.test(text);
}

export function encodeUtf8(text: string): Uint8Array {
  encoder ??= new TextEncoder();
  return encoder.encode(text);
}

function decodeAny(bytes: Uint8Array, start: number, end: number): string {
  decoder ??= new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });
  const part = bytes.subarray(start, end);
  try {
    // Browsers refuse to decode shared memory.
    return decoder.decode(part.buffer instanceof ArrayBuffer ? part : new Uint8Array(part));
  } catch {
    throw damaged('CorruptCell', 'the text is not UTF-8', start);
  }
}

export function decodeUtf8(bytes: Uint8Array, start: number, end: number): string {
  const length = end - start;
  if (length > MAX_SHORT_LENGTH) return decodeAny(bytes, start, end);
  const codes = codesOfLength[length]!;
  let allBits = 0;
  for (let at = 0; at < length; at++) {
    const byte = bytes[start + at]!;
    codes[at] = byte;
    allBits |= byte;
  }
  return allBits < 0x80 ? String.fromCharCode.apply(null, codes) : decodeAny(bytes, start, end);
}
