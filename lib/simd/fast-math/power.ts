import type { Doubtful } from '../arithmetic.ts';
import { absolute, add, greater, lesser, multiply, subtract, toWhole } from '../arithmetic.ts';
import type { Mask, Numbers } from '../lanes.ts';
import { constant, FLOAT } from '../lanes.ts';
import { and, compare, NONE, not, select, signOf } from '../masks.ts';
import { leadingBits, timesSignOf } from './bits.ts';
import { exp, expOfSum, MAX_CORRECTION } from './exponential.ts';
import { HALF_BITS, log, longLog, unusualLog } from './logarithm.ts';
import type { Width } from './width.ts';
import { asDouble, asSingle, DOUBLE, inWidth, onlyWhere, SINGLE } from './width.ts';

// `pow`, as exp(y ln x).

/** Up to this, a whole power is a product. */
const MAX_PRODUCT = 4;

const isWhole = (x: Numbers): Mask => compare('eq', toWhole('trunc', x), x);

/** `exp` magnifies the error of its argument up to 745 times, so that is kept in two parts. */
function powerOfSize(size: Numbers, y: Numbers): Numbers {
  const [head, tail] = longLog(size);
  const product = multiply(y, add(head, unusualLog(DOUBLE, size)));
  const yUpper = leadingBits(DOUBLE, y, HALF_BITS);
  const lost = add(subtract(multiply(yUpper, head), product), multiply(subtract(y, yUpper), head));
  const correction = add(lost, multiply(y, tail));
  // It is large or NaN only where the product settles the result. In this order, NaN is dropped.
  const small = lesser(greater(constant(-MAX_CORRECTION), correction), constant(MAX_CORRECTION));
  return expOfSum(DOUBLE, product, small);
}

function doublePower(x: Numbers, y: Numbers): Numbers {
  const isOdd = and(isWhole(y), not(isWhole(multiply(y, constant(0.5)))));
  const isNegative = and(compare('lt', x, constant(0)), compare('lt', constant(-Infinity), x));
  const factor = select(
    and(isNegative, not(isWhole(y))),
    asDouble(constant(Number.NaN)),
    constant(1),
  );
  return multiply(
    powerOfSize(absolute(x), y),
    timesSignOf(DOUBLE, factor, onlyWhere(DOUBLE, isOdd, x)),
  );
}

export function pow(width: Width, base: Numbers, exponent: Numbers): Doubtful {
  const [x, count] = [inWidth(width, base), exponent.constant ?? 0];
  if (Number.isInteger(count) && count > 0 && count <= MAX_PRODUCT) {
    const factor = base.precision === FLOAT ? x : asDouble(base);
    return [inWidth(width, Array.from({ length: count }, () => factor).reduce(multiply)), NONE];
  }
  const [value, doubt]: Doubtful =
    width === DOUBLE
      ? [doublePower(x, asDouble(exponent)), NONE]
      : [
          exp(SINGLE, multiply(log(SINGLE, base), asSingle(exponent))),
          and(signOf(x), compare('eq', x, x)),
        ];
  return [select(compare('eq', exponent, constant(0)), constant(1), value), doubt];
}
