import type { Leaf } from '../layout/fields.ts';
import { type Elements, holdsBigInts, NATIVE_LITTLE_ENDIAN } from '../typed/dtypes.ts';
import type { Values } from './columns.ts';
import type { Source } from './selection.ts';
import { elementsOf, MAX_HIGH_WORD } from './tables.ts';

// The usual conversions, by native copies and loops that see one kind of array. What they cannot do,
// and every error, is left to the general loop.

type Numbers = ArrayLike<number>;

function fromBits(bits: Numbers, offset: number, count: number): Numbers {
  const bytes = new Uint8Array(count);
  for (let k = 0; k < count; k++) bytes[k] = (bits[(offset + k) >>> 3]! >> ((offset + k) & 7)) & 1;
  return bytes;
}

function fromBigInts(
  { buffer, byteOffset }: Elements,
  count: number,
  signed: boolean,
): Float64Array | undefined {
  const [words, doubles] = [new Int32Array(buffer, byteOffset, 2 * count), new Float64Array(count)];
  const least = signed ? -MAX_HIGH_WORD : 0;
  for (let k = 0; k < count; k++) {
    const high = words[2 * k + 1]!;
    if (high < least || high >= MAX_HIGH_WORD) return undefined;
    doubles[k] = high * 2 ** 32 + (words[2 * k]! >>> 0);
  }
  return doubles;
}

function numbersIn({ stored }: Source, { chunk, count }: Values): Numbers | undefined {
  if (stored === 'float16' || stored === 'decimal' || stored === 'null' || stored === 'text')
    return undefined;
  const values = elementsOf(chunk.values, stored === 'bool' ? 'uint8' : stored);
  if (stored === 'bool') return fromBits(values as Numbers, chunk.offset ?? 0, count);
  if (stored === 'int64' || stored === 'uint64') {
    return NATIVE_LITTLE_ENDIAN ? fromBigInts(values, count, stored === 'int64') : undefined;
  }
  return values.subarray(0, count) as Numbers;
}

const asDoubles = (numbers: Numbers): Float64Array =>
  numbers instanceof Float64Array ? numbers : new Float64Array(numbers);

function areSame(a: Float64Array, b: Float64Array): boolean {
  for (let k = 0; k < a.length; k++) {
    if (a[k] !== b[k] && !(Number.isNaN(a[k]) && Number.isNaN(b[k]))) return false;
  }
  return true;
}

/** Gives whether all the values are now in the channel, unchanged. */
export function fillQuickly(
  source: Source,
  values: Values,
  leaf: Leaf,
  channel: Elements,
  start: number,
): boolean {
  const { dtype, normalized } = leaf.encoding;
  const isBool = source.stored === 'bool';
  if (
    source.keys ||
    values.indexOf ||
    values.isNull ||
    normalized ||
    leaf.bits ||
    holdsBigInts(dtype) ||
    (leaf.bool && !isBool)
  ) {
    return false;
  }
  const numbers = numbersIn(source, values);
  if (!numbers) return false;
  const written = channel.subarray(start, start + values.count);
  written.set(numbers);
  return isBool || dtype === 'float64' || areSame(asDoubles(numbers), asDoubles(written));
}
