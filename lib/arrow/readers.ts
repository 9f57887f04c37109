import type { Scalar } from '../typed/dtypes.ts';
import type { DType } from '../typed/types.ts';
import { nullsOf } from './columns.ts';
import { decimalReader } from './decimals.ts';
import { Damage } from './errors.ts';
import type { Source } from './selection.ts';
import { bitAt, type Chunk, elementsOf } from './tables.ts';
import { textReader } from './text.ts';

// The values of a chunk, one at a time.

/** Gives `null` for a null in a dictionary, and text for text, or for a decimal that the field cannot hold. */
type Reader = (index: number) => Scalar | string | null;

/** Throws unless the chunk's buffer has all that the chunk claims. */
export function checkBuffer({ type, stored, keys }: Source, chunk: Chunk): void {
  const own = keys ?? stored;
  if (own === 'null' || own === 'text' || chunk.length === 0) return;
  const bits = own === 'decimal' ? (type.bitWidth ?? 128) : Number(/\d+/.exec(own) ?? 1);
  const count = chunk.length + (own === 'bool' ? (chunk.offset ?? 0) : 0);
  if (!(8 * (chunk.values?.byteLength ?? 0) >= count * bits)) {
    throw new Damage("a column's buffer is too short");
  }
}

function fromHalf(bits: number): number {
  const [exponent, fraction] = [(bits >> 10) & 31, bits & 1023];
  const finite = exponent === 0 ? fraction * 2 ** -24 : (1024 + fraction) * 2 ** (exponent - 25);
  const size = exponent < 31 ? finite : fraction === 0 ? Infinity : Number.NaN;
  return bits >> 15 ? -size : size;
}

function dictionaryReader(source: Source, chunk: Chunk, float: DType | undefined): Reader {
  const keys = elementsOf(chunk.values, source.keys!);
  const plain = { ...source, keys: undefined };
  // A dictionary has a piece for each delta. Only the pieces that a key leads to are opened.
  const pieces = chunk.dictionary?.data ?? [];
  const readers: Reader[] = [];
  const starts = [0];
  for (const piece of pieces) starts.push(starts.at(-1)! + piece.length);

  const open = (piece: Chunk): Reader => {
    checkBuffer(plain, piece);
    const [read, isNull] = [readerOf(plain, piece, float), nullsOf(piece)];
    return isNull ? (index) => (isNull(index) ? null : read(index)) : read;
  };
  return (index) => {
    const key = Number(keys[index]);
    if (!(key >= 0 && key < starts[pieces.length]!)) {
      throw new Damage('a key lies outside its dictionary');
    }
    let low = 0;
    for (let high = pieces.length; high - low > 1; ) {
      const middle = (low + high) >> 1;
      if (starts[middle]! <= key) low = middle;
      else high = middle;
    }
    readers[low] ??= open(pieces[low]!);
    return readers[low]!(key - starts[low]!);
  };
}

/** `float` is the dtype that decimals are rounded to. With none, they must be whole. */
export function readerOf(source: Source, chunk: Chunk, float: DType | undefined): Reader {
  const { type, stored, keys } = source;
  if (keys) return dictionaryReader(source, chunk, float);
  if (stored === 'null') return () => null;
  if (stored === 'text') return textReader(type, chunk);
  if (stored === 'decimal') return decimalReader(type, chunk, float);
  if (stored === 'bool') {
    const [bits, offset] = [elementsOf(chunk.values, 'uint8'), chunk.offset ?? 0];
    return (index) => bitAt(bits, offset + index);
  }
  // Not every host has Float16Array.
  const values = elementsOf(chunk.values, stored === 'float16' ? 'uint16' : stored);
  if (stored === 'float16') return (index) => fromHalf(values[index] as number);
  return (index) => values[index]!;
}
