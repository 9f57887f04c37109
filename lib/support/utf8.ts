/** Up to here a loop beats the cost of calling TextDecoder. */
const MAX_SHORT_LENGTH = 40;
const codesOfLength = /* @__PURE__ */ Array.from({ length: MAX_SHORT_LENGTH + 1 }, (_, length) =>
  Array.from({ length }, () => 0),
);

/** Up to here a loop beats the cost of calling TextEncoder. */
const MAX_LOOPED_TEXT = 128;

// Made on first use. An AudioWorklet and jsdom have neither, and there the loops do it all.
let decoder: InstanceType<typeof TextDecoder> | undefined;
let encoder: InstanceType<typeof TextEncoder> | undefined;

/** The text must be well formed, here and below. */
export function utf8Length(text: string): number {
  let bytes = text.length;
  if (bytes > MAX_LOOPED_TEXT && !/[^\0-\x7f]/.test(text)) return bytes;
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    // Each half of a surrogate pair counts for two of its four bytes.
    if (code > 0x7f) bytes += code < 0x800 || code >> 11 === 0x1b ? 1 : 2;
  }
  return bytes;
}

/** Browsers refuse to encode into, or decode from, memory that is shared or resizable. */
function isPlainMemory(buffer: ArrayBufferLike): boolean {
  return buffer instanceof ArrayBuffer && !(buffer as { resizable?: boolean }).resizable;
}

export function writeUtf8(text: string, bytes: Uint8Array, start: number): void {
  if (text.length > MAX_LOOPED_TEXT && typeof TextEncoder !== 'undefined') {
    encoder ??= new TextEncoder();
    // They also refuse a view of 2 GiB, so it ends where the longest encoding would.
    const room = bytes.subarray(start, start + 3 * text.length);
    if (isPlainMemory(room.buffer)) encoder.encodeInto(text, room);
    else room.set(encoder.encode(text));
    return;
  }
  for (let at = 0, next = start; at < text.length; at++) {
    const point = text.codePointAt(at)!;
    const tail = point < 0x80 ? 0 : point < 0x800 ? 1 : point < 0x10000 ? 2 : 3;
    bytes[next++] = tail === 0 ? point : (0xff80 >> tail) | (point >> (6 * tail));
    for (let shift = 6 * tail - 6; shift >= 0; shift -= 6) {
      bytes[next++] = 0x80 | ((point >> shift) & 0x3f);
    }
    if (tail === 3) at++;
  }
}

/** The language's own strict decoder of UTF-8 is the one for URLs. */
function decodeByEscapes(part: Uint8Array): string {
  let escaped = '';
  for (const byte of part) escaped += `%${byte < 16 ? '0' : ''}${byte.toString(16)}`;
  return decodeURIComponent(escaped);
}

function decodeAny(bytes: Uint8Array, start: number, end: number): string | undefined {
  const view = bytes.subarray(start, end);
  const part = isPlainMemory(view.buffer) ? view : new Uint8Array(view);
  if (typeof TextDecoder !== 'undefined') {
    decoder ??= new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });
  }
  try {
    return decoder ? decoder.decode(part) : decodeByEscapes(part);
  } catch (error) {
    // Any other error is the host's, such as for a string that is too long.
    if ((error as Error).name !== (decoder ? 'TypeError' : 'URIError')) throw error;
    return undefined;
  }
}

/** `undefined` if the bytes are not UTF-8. */
export function decodeStrictly(bytes: Uint8Array, start: number, end: number): string | undefined {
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

/** Each byte that belongs to no whole character reads as U+FFFD. */
export function decodeLoosely(bytes: Uint8Array, start: number, end: number): string {
  let text = decodeStrictly(bytes, start, end);
  if (text !== undefined) return text;
  text = '';
  for (let at = start; at < end; ) {
    const size = Math.min(Math.max(Math.clz32(~bytes[at]! << 24), 1), end - at);
    const character = decodeStrictly(bytes, at, at + size);
    text += character ?? '\ufffd';
    at += character === undefined ? 1 : size;
  }
  return text;
}
