import { invalid, outOfRange } from '../support/errors.ts';
import type { TupleType } from '../typed/model.ts';
import type { Encoding } from './encoding.ts';
import { Storage } from './storage.ts';

/** The most memory that an array may own. */
export const MAX_BYTES: number = 2 ** 32 - 1;

export function allocateBytes(
  length: number,
  byteStride: number,
  shared: boolean,
): ArrayBufferLike {
  const most = Math.floor(MAX_BYTES / byteStride);
  if (length < 0 || length > most) throw outOfRange('array: length', `from 0 to ${most}`, length);
  if (!shared) return new ArrayBuffer(length * byteStride);
  if (typeof SharedArrayBuffer === 'undefined') {
    throw invalid('array: shared', 'false on a page that is not cross-origin isolated', shared);
  }
  return new SharedArrayBuffer(length * byteStride);
}

/** New packed storage. */
export function allocate(
  { name, fields }: TupleType,
  encoding: Encoding,
  length: number,
  shared = false,
): Storage {
  const width = fields.length * encoding.size;
  const source = allocateBytes(length, width, shared);
  return new Storage(
    name,
    encoding,
    [{ source, byteOffset: 0, byteStride: width, width, length }],
    false,
  );
}
