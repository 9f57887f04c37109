import { add, divide, multiply, subtract } from '../arithmetic.ts';
import type { Numbers, Range } from '../lanes.ts';
import { constant } from '../lanes.ts';
import { compare, select } from '../masks.ts';
import { factorsOf, leadingBits } from './bits.ts';
import { LN_2, LOG10_2, timesInParts } from './constants.ts';
import { series } from './series.ts';
import type { Width } from './width.ts';
import { DOUBLE, excessOf, inWidth, onlyWhere } from './width.ts';

// Near 1, ln x = 2 (r + r³/3 + r⁵/5 + …), where r is the ratio (x - 1) / (x + 1).

const SQUARED_RATIOS: Range = [0, 0.02944];

/** The logarithm where that is not finite, and else 0. Adding it is quicker than choosing. */
export function unusualLog(width: Width, x: Numbers): Numbers {
  return [
    onlyWhere(width, compare('lt', x, constant(0)), constant(Number.NaN)),
    onlyWhere(width, compare('eq', x, constant(0)), constant(-Infinity)),
    inWidth(width, select(compare('lt', x, constant(Infinity)), constant(0), x)),
  ].reduce(add);
}

/** The logarithm is `exponent * ln 2 + rest`. */
function termsOf(width: Width, given: Numbers): [exponent: Numbers, rest: Numbers] {
  const [x, excess] = [inWidth(width, given), excessOf(width, given)];
  const { exponent, nearOne } = factorsOf(width, x);
  let above = subtract(nearOne, constant(1));
  if (excess) above = add(above, multiply(nearOne, excess));
  const ratio = divide(above, add(nearOne, constant(1)));
  const square = multiply(ratio, ratio);
  const curve = series(square, SQUARED_RATIOS, 16 * width.epsilon, (n) => 2 / (2 * n + 3));
  // 2r is `above - r * above`, which leaves the rounding of r only a small part to play.
  const rest = subtract(above, multiply(ratio, subtract(above, multiply(square, curve))));
  return [add(exponent, unusualLog(width, x)), rest];
}

export function log(width: Width, x: Numbers): Numbers {
  const [exponent, rest] = termsOf(width, x);
  return add(multiply(exponent, constant(Math.LN2)), rest);
}

export function log2(width: Width, x: Numbers): Numbers {
  const [exponent, rest] = termsOf(width, x);
  return add(exponent, multiply(rest, constant(Math.LOG2E)));
}

/** Only its last sum rounds by much, so a power of ten gives a whole number. */
export function log10(width: Width, x: Numbers): Numbers {
  const [exponent, rest] = termsOf(width, x);
  const [upper, lower] = timesInParts(width, exponent, LOG10_2);
  return add(upper, add(lower, multiply(rest, constant(Math.LOG10E))));
}

/** The product of two numbers of so many bits is exact in float64. */
export const HALF_BITS = 26;
const QUARTER_BITS = 13;
const TWO_THIRDS_UPPER = 5461 / 8192;
const TWO_THIRDS_LOWER = 1 / (3 * 8192);

/** The logarithm of a finite float64 size to some 63 bits, of which `head` has HALF_BITS. */
export function longLog(x: Numbers): [head: Numbers, tail: Numbers] {
  const { exponent, nearOne } = factorsOf(DOUBLE, x);
  const above = subtract(nearOne, constant(1));
  const inverse = divide(constant(1), add(nearOne, constant(1)));
  const ratio = multiply(above, inverse);

  // The ratio is `short + missing`, where the first two terms of the series are exact for `short`.
  const short = leadingBits(DOUBLE, ratio, QUARTER_BITS);
  const [linear, shortSquare] = [add(short, short), multiply(short, short)];
  const cube = multiply(shortSquare, short);
  const aboveUpper = leadingBits(DOUBLE, above, HALF_BITS);
  const remainder = [aboveUpper, subtract(above, aboveUpper)].reduce(
    (left, part) => subtract(left, multiply(short, part)),
    subtract(above, linear),
  );
  const missing = multiply(remainder, inverse);

  const square = multiply(ratio, ratio);
  // What those two terms gain from `short` to the ratio, for each unit between them.
  const slope = add(
    constant(2),
    multiply(constant(2 / 3), add(add(square, shortSquare), multiply(ratio, short))),
  );
  const curve = series(square, SQUARED_RATIOS, DOUBLE.epsilon, (n) => 2 / (2 * n + 5));
  const [upper, lower] = timesInParts(DOUBLE, exponent, LN_2);
  const small = [
    lower,
    multiply(cube, constant(TWO_THIRDS_LOWER)),
    multiply(missing, slope),
    multiply(multiply(multiply(square, square), ratio), curve),
  ].reduce(add);

  const terms = [linear, multiply(cube, constant(TWO_THIRDS_UPPER)), small];
  const head = leadingBits(DOUBLE, terms.reduce(add, upper), HALF_BITS);
  // The largest terms cancel first, so these sums lose nothing.
  return [head, terms.reduce(add, subtract(upper, head))];
}
