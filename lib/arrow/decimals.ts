import { constructorOf, type Scalar } from '../typed/dtypes.ts';
import type { DType } from '../typed/types.ts';
import type { ArrowType } from './column-types.ts';
import { type Chunk, MAX_HIGH_WORD, wordsOf } from './tables.ts';

// A decimal is an integer of 32 to 256 bits, divided by 10 to the power of its scale.

/** Doubles hold the powers of 10 up to this one, so one division by them rounds rightly. */
const MAX_EXACT_POWER = 22;
/** The bits of a double's low word that are 0 if it is halfway between two narrower floats. */
const BELOW_HALFWAY = 2 ** 28 - 1;

/** A number where a double holds it. */
function unscaledAt(words: ArrayLike<number>, start: number, count: number): Scalar {
  if (count === 1) return words[start]!;
  const high = words[start + 1]!;
  let isSmall = high >= -MAX_HIGH_WORD && high < MAX_HIGH_WORD;
  for (let at = 2; isSmall && at < count; at++) isSmall = words[start + at] === high >> 31;
  if (isSmall) return high * 2 ** 32 + (words[start]! >>> 0);
  let value = BigInt(words[start + count - 1]!);
  for (let at = count - 2; at >= 0; at--) value = (value << 32n) | BigInt(words[start + at]! >>> 0);
  return value;
}

function textOf(unscaled: Scalar, scale: number): string {
  if (scale <= 0) return scale === 0 ? `${unscaled}` : `${unscaled}e${-scale}`;
  const digits = `${unscaled < 0 ? -unscaled : unscaled}`.padStart(scale + 1, '0');
  return `${unscaled < 0 ? '-' : ''}${digits.slice(0, -scale)}.${digits.slice(-scale)}`;
}

class Scale {
  readonly #scale: number;
  /** The value is the unscaled one times the first, over the second. */
  readonly #times: bigint;
  readonly #over: bigint;
  /** The second as a double, or NaN if dividing by that would not do. */
  readonly #divisor: number;
  readonly #double = new DataView(new ArrayBuffer(8));

  constructor(scale: number) {
    this.#scale = scale;
    this.#times = 10n ** BigInt(Math.max(-scale, 0));
    this.#over = 10n ** BigInt(Math.max(scale, 0));
    this.#divisor = scale >= 0 && scale <= MAX_EXACT_POWER ? Number(this.#over) : Number.NaN;
  }

  /** `undefined` if it has a fraction. */
  whole(unscaled: Scalar): Scalar | undefined {
    if (typeof unscaled === 'number' && this.#divisor) {
      return unscaled % this.#divisor === 0 ? unscaled / this.#divisor : undefined;
    }
    const value = BigInt(unscaled) * this.#times;
    return value % this.#over === 0n ? value / this.#over : undefined;
  }

  nearestDouble(unscaled: Scalar): number {
    if (typeof unscaled === 'number' && this.#divisor) return unscaled / this.#divisor;
    return Number(`${unscaled}e${-this.#scale}`);
  }

  /**
   * To be rounded again, to a narrower float. The nearest double may be a tie between two of those
   * where the decimal is not, so it is then moved a little to the decimal's side.
   */
  offTies(unscaled: Scalar, double: number): number {
    this.#double.setFloat64(0, double);
    if (this.#double.getUint32(4) & BELOW_HALFWAY || !Number.isFinite(double)) return double;
    let [integer, shift] = [double, 0n];
    for (; !Number.isInteger(integer); shift++) integer *= 2;
    const excess = ((BigInt(unscaled) * this.#times) << shift) - BigInt(integer) * this.#over;
    return double + Math.sign(Number(excess)) * Math.abs(double) * Number.EPSILON;
  }
}

/**
 * Gives the nearest value of the dtype `float`, or with none the whole number. A decimal that has no
 * such value is given as its text.
 */
export function decimalReader(
  { bitWidth = 128, scale = 0 }: ArrowType,
  chunk: Chunk,
  float: DType | undefined,
): (index: number) => Scalar | string {
  const [words, count] = [wordsOf(chunk.values), bitWidth / 32];
  const scaled = new Scale(scale);
  const rounded = new (constructorOf(float ?? 'float64'))(1) as Float64Array;
  const nearest = (unscaled: Scalar): number | undefined => {
    const double = scaled.nearestDouble(unscaled);
    rounded[0] = double;
    if (rounded[0] !== double) rounded[0] = scaled.offTies(unscaled, double);
    return Number.isFinite(rounded[0]) ? rounded[0] : undefined;
  };
  return (index) => {
    const unscaled = unscaledAt(words, index * count, count);
    return (float ? nearest(unscaled) : scaled.whole(unscaled)) ?? textOf(unscaled, scale);
  };
}
