import { invalid, outOfRange } from '../support/errors.ts';
import { Lane } from './lane.ts';
import type { Layout } from './layout.ts';
import { Storage } from './storage.ts';

/** The most memory that an array may own. */
export const MAX_BYTES: number = 2 ** 32 - 1;

export function checkLength(length: number, recordBytes: number): void {
  const most = Math.floor(MAX_BYTES / recordBytes);
  if (length < 0 || length > most) throw outOfRange('array: length', `from 0 to ${most}`, length);
}

export function allocateBytes(byteLength: number, shared: boolean): ArrayBufferLike {
  if (!shared) return new ArrayBuffer(byteLength);
  if (typeof SharedArrayBuffer === 'undefined') {
    throw invalid('array: shared', 'false on a page that is not cross-origin isolated', shared);
  }
  return new SharedArrayBuffer(byteLength);
}

/** New packed storage, with a buffer for each lane. */
export function allocate<Of extends Layout>(
  layout: Of,
  length: number,
  factory: unknown,
  shared = false,
): Storage<Of> {
  checkLength(length, recordBytesOf(layout));
  const lanes = layout.widths.map(
    (width) => new Lane(allocateBytes(length * width, shared), 0, width),
  );
  return new Storage(layout, lanes, length, factory);
}

export function recordBytesOf({ widths }: Layout): number {
  return widths.reduce((sum, width) => sum + width, 0);
}
