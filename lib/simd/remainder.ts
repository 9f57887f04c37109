import type { Doubtful } from './arithmetic.ts';
import { isPowerOfTwo } from './arithmetic.ts';
import type { Mask, Numbers, Precision, Range } from './lanes.ts';
import {
  constant,
  doubleOf,
  FLOAT,
  FREE,
  fromDouble,
  fromInt,
  fromSingle,
  intOf,
  isWithin,
  mostOf,
  pairOf,
  precisionOf,
  singleOf,
} from './lanes.ts';
import { and, compare, NONE, not, or } from './masks.ts';
import { doubles, ints, node, vector } from './wasm/graph.ts';

/** Past this quotient, the products in `remainder` are no longer exact. */
const MAX_QUOTIENT = 2 ** 25;
const UPPER_26_BITS = /* @__PURE__ */ vector(
  /* @__PURE__ */ Int32Array.of(-1 << 27, -1, -1 << 27, -1),
);

/** No step of this rounds. */
function byPowerOfTwo(value: Numbers, divisor: number, precision: Precision): Numbers {
  const range: Range | undefined =
    value.range && divisor <= 2 ** 30
      ? [value.range[0] < 0 ? 1 - divisor : 0, divisor - 1]
      : undefined;
  if (range && mostOf(value) >= 0)
    return fromInt(node('v128.and', intOf(value), ints(divisor - 1)), precision, range);
  const dividend = doubleOf(value);
  const double = pairOf((half) => {
    const count = node('f64x2.trunc', node('f64x2.mul', dividend[half], doubles(1 / divisor)));
    const rest = node('f64x2.sub', dividend[half], node('f64x2.mul', count, doubles(divisor)));
    return node('v128.or', rest, node('v128.and', dividend[half], doubles(-0)));
  });
  const rest = { ...fromDouble(double, precision), range };
  return precision === FLOAT ? fromSingle(singleOf(rest), FLOAT) : rest;
}

/** `a % b`. With `isWhole`, both are sure to be small integers. */
export function remainder(a: Numbers, b: Numbers, isWhole = false): Doubtful {
  const precision = precisionOf(a, b);
  if (isPowerOfTwo(b) && b.constant! >= 1) return [byPowerOfTwo(a, b.constant!, precision), NONE];
  const [dividend, divisor] = [doubleOf(a), doubleOf(b)];
  const areWhole = isWhole || [a, b].every(({ range }) => isWithin(range, [-(2 ** 52), 2 ** 52]));
  const sizes = pairOf((half) => node('f64x2.abs', dividend[half]));
  const units = pairOf((half) => node('f64x2.abs', divisor[half]));
  const counts = pairOf((half) => node('f64x2.floor', node('f64x2.div', sizes[half], units[half])));
  const double = pairOf((half) => {
    const [size, unit, count] = [sizes[half], units[half], counts[half]];
    const less = (from: typeof size, part: typeof size): typeof size =>
      node('f64x2.sub', from, node('f64x2.mul', count, part));
    const upper = node('v128.and', unit, UPPER_26_BITS);
    let rest = areWhole
      ? less(size, unit)
      : less(less(size, upper), node('f64x2.sub', unit, upper));
    // The quotient may have been rounded up to a whole number.
    rest = node('f64x2.add', rest, node('v128.and', unit, node('f64x2.lt', rest, doubles(0))));
    return node('v128.or', rest, node('v128.and', dividend[half], doubles(-0)));
  });
  const value = fromDouble(double, precision);
  if (areWhole) {
    const most = a.range && b.range && b.range[0] > 0 ? b.range![1] - 1 : undefined;
    const range: Range | undefined =
      most === undefined ? undefined : [a.range![0] < 0 ? -most : 0, most];
    return [{ ...value, range }, NONE];
  }
  const isBelow = (lanes: typeof counts, limit: number): Mask =>
    compare('lt', fromDouble(lanes, FREE), constant(limit));
  const isGood = and(isBelow(counts, MAX_QUOTIENT), isBelow(units, 2 ** 1000));
  const hasNaN = or(compare('ne', a, a), compare('ne', b, b));
  return [
    precision === FLOAT ? fromSingle(singleOf(value), FLOAT) : value,
    not(or(isGood, hasNaN)),
  ];
}
