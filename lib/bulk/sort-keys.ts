import { checkEncoding, type Encoding } from '../array/encoding.ts';
import { Lane } from '../array/lane.ts';
import { createLayout, type Layout } from '../array/layout.ts';
import { copyRecords } from '../array/moves.ts';
import { Storage } from '../array/storage.ts';
import { constructorOf, dtypeOf, type Elements, NATIVE_LITTLE_ENDIAN } from '../typed/dtypes.ts';
import { perLayout } from './loops.ts';
import { type Entries, radixSort } from './radix.ts';

export type KeyDType = 'float32' | 'float64' | 'int32' | 'uint32' | 'int64' | 'uint64';

/** The working memory of a sort is this much for each record. It begins with a copy of the keys. */
export const SORT_BYTES = 24;

/** One that orders the values as refs read them, and tells all of them apart. */
function keyDType({ dtype, size, normalized }: Encoding): KeyDType {
  if (normalized) return size < 4 ? 'float32' : 'float64';
  if (size >= 4) return dtype as KeyDType;
  return dtype === 'float16' ? 'float32' : dtype[0] === 'i' ? 'int32' : 'uint32';
}

const columnLayouts = perLayout((): Layout[] => []);

/** Copies the keys into the working memory, and gives the dtype that they have there. */
export function copyLeaf(storage: Storage, leaf: number, memory: ArrayBuffer): KeyDType {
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
  const lane = new Lane(memory, 0, known[leaf].widths[0]!);
  copyRecords(
    new Storage(known[leaf], [lane], storage.length, undefined),
    0,
    storage,
    0,
    storage.length,
  );
  return dtype;
}

export function copyList(list: Elements, memory: ArrayBuffer): KeyDType {
  const dtype = keyDType(checkEncoding({}, dtypeOf(list)!, 'keys'));
  new (constructorOf(dtype))(memory, 0, list.length).set(list);
  return dtype;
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
  const floats = new Float64Array(words.buffer, 0, words.length / 2);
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

/** Makes the word at `half` of each two-word key the key of its entry. */
function pickHalves(words: Int32Array, half: number, { keys, order }: Entries): void {
  for (let i = 0; i < order.length; i++) keys[i] = words[2 * order[i]! + half]!;
}

function countUp(order: Int32Array): void {
  for (let i = 0; i < order.length; i++) order[i] = i;
}

/** The indexes of the keys in sorted order, in the working memory. Equal keys keep their order. */
export function orderOf(
  memory: ArrayBuffer,
  dtype: KeyDType,
  length: number,
  descending: boolean,
): Uint32Array<ArrayBuffer> {
  const wide = dtype.endsWith('64');
  const words = new Int32Array(memory, 0, wide ? 2 * length : length);
  if (dtype === 'float32') orderFloat32(words);
  if (dtype === 'float64') orderFloat64(words);
  if (dtype === 'int32') flip(words, 0, 1, SIGN);
  if (dtype === 'int64') flip(words, HIGH, 2, SIGN);
  if (descending) flip(words, 0, 1, -1);

  const column = (number: number): Int32Array =>
    new Int32Array(memory, 4 * number * length, length);
  let sorted: Entries = { keys: wide ? column(5) : words, order: column(2) };
  let spare: Entries = { keys: column(3), order: column(4) };
  countUp(sorted.order);
  for (const half of wide ? [LOW, HIGH] : [LOW]) {
    if (wide) pickHalves(words, half, sorted);
    [sorted, spare] = radixSort(sorted, spare);
  }
  return new Uint32Array(memory, sorted.order.byteOffset, length);
}
