import { readUint16, readUint32 } from '../bytes.ts';
import type { Writer } from '../writer.ts';

// A width tag of 0, 1, 2 or 3 stands for 1, 2, 4 or 8 bytes.

/** The bounds are strict: 255 takes two bytes. */
export function tagOf(number: number): number {
  if (number < 0xff) return 0;
  if (number < 0xffff) return 1;
  return number < 0xffffffff ? 2 : 3;
}

/** Past 2^53 the result is inexact, and far beyond every limit. */
export function readSized(bytes: Uint8Array, at: number, tag: number): number {
  if (tag === 0) return bytes[at]!;
  if (tag === 1) return readUint16(bytes, at);
  return readUint32(bytes, at) + (tag === 2 ? 0 : readUint32(bytes, at + 4) * 2 ** 32);
}

/** For up to four bytes. -1 gives all ones. */
export function setSized({ view }: Writer, at: number, tag: number, number: number): void {
  if (tag === 0) view.setUint8(at, number);
  else if (tag === 1) view.setUint16(at, number, true);
  else view.setUint32(at, number, true);
}

/** A code that tells the width, and a number in that width. */
export function writeSized(writer: Writer, firstCode: number, tag: number, number: number): void {
  const at = writer.claim(1 + (1 << tag));
  writer.bytes[at] = firstCode + tag;
  setSized(writer, at + 1, tag, number);
}

/** Makes room for a code and a one-byte length, to be filled in by `closeLength`. */
export function openLength(writer: Writer): number {
  return writer.claim(2);
}

/** Fills in the length of what was written since, widening it if need be; gives its tag. */
export function closeLength(writer: Writer, start: number): number {
  const length = writer.length - start - 2;
  const tag = tagOf(length);
  if (tag > 0) writer.insert(start + 2, (1 << tag) - 1);
  setSized(writer, start + 1, tag, length);
  return tag;
}
