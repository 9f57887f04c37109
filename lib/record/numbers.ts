import Big from 'big.js';
import { Refusal } from './conversion-error.ts';
import type { NumberText } from './number-text.ts';

/** A constructor of our own: a program's `Big.strict` has no say, and no exponent is printed. */
const Decimal = /* @__PURE__ */ Object.assign(/* @__PURE__ */ Big(), { NE: -1e6, PE: 1e6 });

/** The value in JavaScript's notation, exactly. */
function toPlain(value: unknown, numbers: NumberText): string {
  if (typeof value === 'string') return numbers.toPlain(value);
  if (typeof value === 'number' && !Number.isFinite(value)) throw new Refusal('it is not finite');
  if (typeof value === 'number' || typeof value === 'bigint' || value instanceof Big) {
    return String(value);
  }
  throw new Refusal('it is neither a number nor text');
}

export function toDecimal(value: unknown, numbers: NumberText): Big {
  return new Decimal(toPlain(value, numbers));
}

function quickNumber(value: unknown, numbers: NumberText): number {
  if (typeof value === 'number') return value;
  return typeof value === 'string' ? numbers.readShort(value) : Number.NaN;
}

function checkMagnitude(rounded: number, wasZero: boolean): number {
  if (!Number.isFinite(rounded)) throw new Refusal('it is too large');
  if (rounded === 0 && !wasZero) throw new Refusal('it is too close to zero');
  return rounded;
}

function nearestDouble(plain: string): number {
  return checkMagnitude(Number(plain), !/^[^e]*[1-9]/.test(plain));
}

interface FloatContext {
  readonly numbers: NumberText;
  readonly nonFinite: boolean;
}

function quickFloat(value: unknown, numbers: NumberText): number {
  const quick = quickNumber(value, numbers);
  return Number.isNaN(quick) && typeof value === 'string' ? numbers.readFraction(value) : quick;
}

/** NaN or an infinity, if the value is text that names one. */
function namedFloat(value: unknown, { nonFinite }: FloatContext): number | undefined {
  const [, sign, word] =
    (typeof value === 'string' && /^\s*([+\-\u2212]?)(nan|inf|infinity|∞)\s*$/i.exec(value)) || [];
  if (!word) return undefined;
  if (!nonFinite) {
    throw new Refusal('it is not a number that is finite (the option nonFinite reads it)');
  }
  if (word.toLowerCase() === 'nan') return Number.NaN;
  return sign && sign !== '+' ? -Infinity : Infinity;
}

export function toDouble(value: unknown, context: FloatContext): number {
  const { numbers } = context;
  const quick = quickFloat(value, numbers);
  if (!Number.isNaN(quick) || typeof value === 'number') return quick;
  const named = namedFloat(value, context);
  if (named !== undefined) return named;
  const plain = toPlain(value, numbers);
  const double = nearestDouble(plain);
  // A fraction is expected to round. A whole number, perhaps an id, is not.
  const [, whole] = /^(-?\d+)(?:\.0+)?$/.exec(plain) ?? [];
  if (whole && BigInt(whole) !== BigInt(double) && !new Decimal(whole).eq(double)) {
    throw new Refusal('a double would lose some of its digits');
  }
  return double;
}

/** A narrower float, by its rounding function. */
export function toRounded(
  value: unknown,
  context: FloatContext,
  round: (double: number) => number,
): number {
  let double = quickFloat(value, context.numbers);
  if (Number.isNaN(double) && typeof value !== 'number') {
    double = namedFloat(value, context) ?? nearestDouble(toPlain(value, context.numbers));
  }
  return Number.isFinite(double) ? checkMagnitude(round(double), double === 0) : double;
}

/** A whole number from `min` to `max`: a number if that is exact, else a bigint. */
export function toWhole(
  value: unknown,
  numbers: NumberText,
  min: number | bigint,
  max: number | bigint,
): number | bigint {
  let whole: number | bigint = quickNumber(value, numbers) + 0;
  if (!Number.isSafeInteger(whole)) {
    const decimal = toDecimal(value, numbers);
    // `c` holds the digits without trailing zeros, and `e` is the exponent of the first.
    if (decimal.c.length > decimal.e + 1) throw new Refusal('it is not a whole number');
    whole = BigInt(decimal.toFixed());
    if (typeof value === 'number' && whole >= min && whole <= max) {
      throw new Refusal('a number beyond 2^53 may have lost digits already; give text or a bigint');
    }
  }
  if (whole < min || whole > max) throw new Refusal(`it is outside ${min} to ${max}`);
  return whole;
}
