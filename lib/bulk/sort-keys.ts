import { copyRecords } from '../array/moves/copy.ts';
import type { Encoding } from '../layout/encoding.ts';
import { checkEncoding } from '../layout/encoding.ts';
import { numberLayout } from '../memory/leaf-storage.ts';
import { Region } from '../memory/region.ts';
import { Storage } from '../memory/storage.ts';
import { remembered } from '../support/cache.ts';
import { constructorOf, dtypeOf, type Elements, NATIVE_LITTLE_ENDIAN } from '../typed/dtypes.ts';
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

const keyLayoutOf = /* @__PURE__ */ remembered((encoding: Encoding) =>
  numberLayout(encoding, true),
);

/** Copies a storage of single numbers into the working memory, and gives the dtype that they have there. */
export function copyNumbers(numbers: Storage, memory: ArrayBuffer): KeyDType {
  const { layout, length } = numbers;
  const { encoding, bits } = layout.leaves[0]!;
  const dtype = keyDType(bits ? checkEncoding({}, bits.dtype, 'keys') : encoding);
  const keyLayout = keyLayoutOf(checkEncoding({}, dtype, 'keys'));
  const region = new Region(memory, 0, keyLayout.strides[0]!);
  copyRecords(new Storage(keyLayout, [region], length, undefined), 0, numbers, 0, length);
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
