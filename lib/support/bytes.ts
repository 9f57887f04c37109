import { invalid } from './errors.ts';
import { checkAttached, checkLive, isBuffer } from './validate.ts';

/** Any buffer or view as bytes, without a copy. */
export function checkBytes(input: unknown, subject: string): Uint8Array {
  if (input instanceof Uint8Array && input.length > 0) return input;
  const isView = ArrayBuffer.isView(input);
  if (!isView && !isBuffer(input)) {
    throw invalid(subject, 'a Uint8Array, another view or a buffer', input);
  }
  if (isView) checkLive(input, subject);
  else checkAttached(input, subject);
  return isView
    ? new Uint8Array(input.buffer, input.byteOffset, input.byteLength)
    : new Uint8Array(input);
}

/** Little-endian. */
export function readInt32(bytes: Uint8Array, at: number): number {
  return bytes[at]! | (bytes[at + 1]! << 8) | (bytes[at + 2]! << 16) | (bytes[at + 3]! << 24);
}
