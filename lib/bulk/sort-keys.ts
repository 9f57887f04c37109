import { allocate } from '../array/allocate.ts';
import { checkEncoding, type Encoding } from '../array/encoding.ts';
import { createLayout, type Layout } from '../array/layout.ts';
import { copyRecords } from '../array/moves.ts';
import type { Storage } from '../array/storage.ts';
import { constructorOf, dtypeOf, NATIVE_LITTLE_ENDIAN } from '../typed/dtypes.ts';
import { perLayout } from './loops.ts';
import { radixSort } from './radix.ts';

type KeyDType = 'float32' | 'float64' | 'int32' | 'uint32' | 'int64' | 'uint64';

/** A copy of the keys, in a dtype of one or two words. */
export interface Keys {
  readonly dtype: KeyDType;
  readonly buffer: ArrayBufferLike;
}

/** One that orders the values as refs read them, and tells all of them apart. */
function keyDType({ dtype, size, normalized }: Encoding): KeyDType {
  if (normalized) return size < 4 ? 'float32' : 'float64';
  if (size >= 4) return dtype as KeyDType;
  return dtype === 'float16' ? 'float32' : dtype[0] === 'i' ? 'int32' : 'uint32';
}

const columnLayouts = perLayout((): Layout[] => []);

export function keysOfLeaf(storage: Storage, leaf: number): Keys {
  const { name, leaves, compiled } = storage.layout;
  const { path, encoding } = leaves[leaf]!;
  const dtype = keyDType(encoding);
  const known = columnLayouts(storage.layout);
  known[leaf] ??= createLayout(
    name,
    [{ path, encoding: checkEncoding({}, dtype, 'keys'), lane: 0, offset: 0 }],
    { planar: false, aligned: true, movable: false },
    compiled,
  );
  const column = allocate(known[leaf], storage.length, undefined);
  copyRecords(column, 0, storage, 0, storage.length);
  return { dtype, buffer: column.lanes[0]!.buffer };
}

export function keysOfList(list: ArrayBufferView): Keys {
  const dtype = keyDType(checkEncoding({}, dtypeOf(list)!, 'keys'));
  return { dtype, buffer: new (constructorOf(dtype))(list).buffer };
}

const SIGN = 1 << 31;
const [LOW, HIGH] = NATIVE_LITTLE_ENDIAN ? [0, 1] : [1, 0];

// These turn keys into unsigned integers of the same order: for floats, -0 before 0 and NaN last.

function orderFloat32(words: Int32Array): void {
  for (let i = 0; i < words.length; i++) {
    const word = words[i]!;
    words[i] = (word & ~SIGN) > 0x7f800000 ? -1 : word ^ ((word >> 31) | SIGN);
  }
}

function orderFloat64(words: Int32Array): void {
  const floats = new Float64Array(words.buffer);
  for (let i = 0; i < floats.length; i++) {
    const isNumber = !Number.isNaN(floats[i]);
    const negative = words[2 * i + HIGH]! >> 31;
    words[2 * i + LOW] = isNumber ? words[2 * i + LOW]! ^ negative : -1;
    words[2 * i + HIGH] = isNumber ? words[2 * i + HIGH]! ^ (negative | SIGN) : -1;
  }
}

function flip(words: Int32Array, first: number, step: number, bits: number): void {
  for (let i = first; i < words.length; i += step) words[i]! ^= bits;
}

/** The word at `half` of each two-word key, in this order. */
function halves(words: Int32Array, half: number, order: Uint32Array): Uint32Array {
  const picked = new Uint32Array(order.length);
  for (let i = 0; i < order.length; i++) picked[i] = words[2 * order[i]! + half]!;
  return picked;
}

/** The indexes of the keys in sorted order; equal keys keep theirs. The keys are used up. */
export function orderOf({ dtype, buffer }: Keys, descending: boolean): Uint32Array {
  const words = new Int32Array(buffer);
  if (dtype === 'float32') orderFloat32(words);
  if (dtype === 'float64') orderFloat64(words);
  if (dtype === 'int32') flip(words, 0, 1, SIGN);
  if (dtype === 'int64') flip(words, HIGH, 2, SIGN);
  if (descending) flip(words, 0, 1, -1);
  const wide = dtype.endsWith('64');
  const order = new Uint32Array(wide ? words.length / 2 : words.length);
  for (let i = 0; i < order.length; i++) order[i] = i;
  if (!wide) return radixSort(new Uint32Array(buffer), order);
  const byLow = radixSort(halves(words, LOW, order), order);
  return radixSort(halves(words, HIGH, byLow), byLow);
}
