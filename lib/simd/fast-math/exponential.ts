import { absolute, add, divide, lesser, multiply, subtract } from '../arithmetic.ts';
import type { Numbers } from '../lanes.ts';
import { constant } from '../lanes.ts';
import { nearestWhole, onBits, powerOfTwo, shiftBits, timesSignOf } from './bits.ts';
import { LN_2, timesInParts } from './constants.ts';
import { factorial, series } from './series.ts';
import type { Width } from './width.ts';
import { between, excessOf, inWidth } from './width.ts';

// `exp` and `tanh`. Whole multiples of ln 2 go into the exponent, and a series does the rest.

/** The most that `expOfSum` takes as its small part. */
export const MAX_CORRECTION = 1e-4;
const MAX_REST = 0.3467;

/** `exp(x + correction - count * ln 2) - 1`. */
function growthOfRest(width: Width, x: Numbers, count: Numbers, correction?: Numbers): Numbers {
  const [upper, lower] = timesInParts(width, count, LN_2);
  const [exact, small] = [subtract(x, upper), correction ? subtract(lower, correction) : lower];
  const rest = subtract(exact, small);
  const curve = series(rest, [-MAX_REST, MAX_REST], width.epsilon, (n) => 1 / factorial(n + 2));
  // The first term is summed from its parts, which keeps the rounding of `rest` out of it.
  return add(exact, subtract(multiply(multiply(rest, rest), curve), small));
}

/** Beyond this range, the result is 0 or Infinity. */
const clamped = ({ bias, fractionBits }: Width, x: Numbers): Numbers =>
  between(x, -(bias + fractionBits + 1) * Math.LN2, (bias + 2) * Math.LN2);

/** `exp(x + correction)`, where the sum has more bits than a number holds. */
export function expOfSum(width: Width, x: Numbers, correction?: Numbers): Numbers {
  const within = clamped(width, x);
  const { whole, marked } = nearestWhole(
    width,
    multiply(within, constant(Math.LOG2E)),
    2 * width.bias,
  );
  // In two factors, since the power of two itself may be out of range.
  const half = shiftBits(width, 'shr_u', marked, 1);
  return [half, onBits(width, 'sub', marked, half)].reduce(
    (product, part) => multiply(product, powerOfTwo(width, part)),
    add(growthOfRest(width, within, whole, correction), constant(1)),
  );
}

export function exp(width: Width, given: Numbers): Numbers {
  const [x, excess] = [inWidth(width, given), excessOf(width, given)];
  return expOfSum(width, x, excess && multiply(clamped(width, x), excess));
}

/** From here on, `tanh` rounds to 1. */
const TANH_LIMIT = 20;

export function tanh(width: Width, given: Numbers): Numbers {
  const x = inWidth(width, given);
  const size = lesser(absolute(x), constant(TANH_LIMIT));
  const { whole, marked } = nearestWhole(
    width,
    multiply(size, constant(2 * Math.LOG2E)),
    width.bias,
  );
  const power = powerOfTwo(width, marked);
  const grown = multiply(power, growthOfRest(width, add(size, size), whole));
  // exp(2x) - 1 over exp(2x) + 1, with the 1 taken off where that loses nothing.
  const ratio = divide(
    add(grown, subtract(power, constant(1))),
    add(grown, add(power, constant(1))),
  );
  return timesSignOf(width, ratio, x);
}
