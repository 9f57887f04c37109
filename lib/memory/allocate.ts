import type { Layout } from '../layout/layout.ts';
import { invalid, outOfRange } from '../support/errors.ts';
import { checkBoolean } from '../support/validate.ts';
import { ownShared } from './overlap.ts';
import { Region } from './region.ts';
import { Storage } from './storage.ts';

/** The most memory that an array may own. */
export const MAX_BYTES: number = 2 ** 32 - 1;

export function checkLength(length: number, recordBytes: number, subject = 'array: length'): void {
  const most = Math.floor(MAX_BYTES / recordBytes);
  if (length < 0 || length > most) throw outOfRange(subject, `from 0 to ${most}`, length);
}

export const ISOLATION =
  'cross-origin isolated; serve it with the headers Cross-Origin-Opener-Policy: same-origin and Cross-Origin-Embedder-Policy: require-corp';

export const canShare = (): boolean => typeof SharedArrayBuffer !== 'undefined';

export function checkShared(shared: unknown, method: string): boolean {
  const subject = `${method}: shared`;
  if (checkBoolean(shared, subject) && !canShare())
    throw invalid(subject, `false on a page that is not ${ISOLATION}`, shared);
  return shared as boolean;
}

export function allocateBytes(byteLength: number, shared: boolean): ArrayBufferLike {
  if (!shared) return new ArrayBuffer(byteLength);
  const buffer = new SharedArrayBuffer(byteLength);
  ownShared.add(buffer);
  return buffer;
}

/** New packed storage, with a buffer for each region. */
export function allocate<Of extends Layout>(
  layout: Of,
  length: number,
  factory: unknown,
  shared = false,
): Storage<Of> {
  checkLength(length, recordBytesOf(layout));
  const regions = layout.strides.map(
    (stride) => new Region(allocateBytes(length * stride, shared), 0, stride),
  );
  return new Storage(layout, regions, length, factory);
}

export function recordBytesOf({ strides }: Layout): number {
  return strides.reduce((sum, stride) => sum + stride, 0);
}
