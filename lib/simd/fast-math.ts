import type { Doubtful } from './arithmetic.ts';
import {
  absolute,
  add,
  divide,
  greater,
  lesser,
  multiply,
  squareRoot,
  subtract,
  toWhole,
} from './arithmetic.ts';
import type { Mask, Numbers } from './lanes.ts';
import {
  constant,
  DOUBLE_MAGIC,
  doubleOf,
  EXACT,
  FLOAT,
  FRACTION,
  fitsSingle,
  fromInt,
  fromSingle,
  lowWords,
  NARROW,
  precisionOf,
  SINGLE_MAGIC,
  singleOf,
  withoutMagic,
} from './lanes.ts';
import { and, compare, NONE, or, select, signOf, truthOf } from './masks.ts';
import type { Node } from './wasm/graph.ts';
import { ints, node, shifted, singles } from './wasm/graph.ts';

// The functions of `fastMath`, with float32 results. Each brings its argument near 0, and sums the
// first terms of the Taylor series there. docs/simd.md states their errors.

const float = (value: Numbers): Numbers => fromSingle(singleOf(value), FLOAT);
const exact = (value: Numbers): Numbers => ({ ...value, precision: EXACT });
const bitsOf = (single: Node): Numbers => fromSingle(single, FLOAT);

/** What a number has beyond its float32, as a share of that. Near 1, it is all that a logarithm has. */
function excessOf(value: Numbers): Numbers | undefined {
  if (value.precision === FLOAT || fitsSingle(value)) return undefined;
  const near = exact(float(value));
  const share = float(divide(subtract(exact(value), near), near));
  return select(compare('eq', share, share), share, constant(0));
}

const factorial = (n: number): number => (n < 2 ? 1 : n * factorial(n - 1));

function series(x: Numbers, terms: number, coefficient: (power: number) => number): Numbers {
  let sum = constant(coefficient(terms - 1));
  for (let power = terms - 2; power >= 0; power--) {
    sum = add(multiply(sum, x), constant(coefficient(power)));
  }
  return sum;
}

/** It keeps NaN. */
const between = (x: Numbers, min: number, max: number): Numbers =>
  lesser(greater(x, constant(min)), constant(max));

/** Past this, even float64 loses too much of an angle in taking the half turns off. */
const MAX_ANGLE = 2 ** 24;

/** The sine of an angle plus so many half turns. */
function sine(angle: Numbers, halfTurns: 0 | 0.5): Doubtful {
  const x = exact(angle);
  const counted = add(multiply(x, constant(1 / Math.PI)), constant(halfTurns));
  const marked = add(counted, constant(DOUBLE_MAGIC));
  const count = subtract(subtract(marked, constant(DOUBLE_MAGIC)), constant(halfTurns));
  const rest = float(subtract(x, multiply(count, constant(Math.PI))));
  const ratio = series(multiply(rest, rest), 7, (n) => (-1) ** n / factorial(2 * n + 1));
  const isOdd = shifted('shl', lowWords(doubleOf(marked)), 31);
  const value = bitsOf(node('v128.xor', between(multiply(rest, ratio), -1, 1).single!, isOdd));
  return [value, compare('lt', constant(MAX_ANGLE), absolute(x))];
}

/** The first 12 bits of the logarithm of 2, whose product with an exponent is exact. */
const LN2_UPPER = 2839 / 4096;
const EXPONENT_BIAS = 127;
const FRACTION_BITS = 23;

function exp(given: Numbers): Numbers {
  // Beyond these, a float32 result is 0 or Infinity.
  const x = between(float(given), -104, 89);
  const count = float(toWhole('nearest', multiply(x, constant(Math.LOG2E))));
  const less = (from: Numbers, part: number): Numbers =>
    subtract(from, multiply(count, constant(part)));
  const near = less(less(x, LN2_UPPER), Math.LN2 - LN2_UPPER);
  const excess = excessOf(given);
  const rest = excess ? add(near, multiply(x, excess)) : near;
  // In two factors, since the power of two itself may be no float32.
  const exponent = withoutMagic(node('f32x4.add', count.single!, singles(SINGLE_MAGIC)));
  const half = shifted('shr_s', exponent, 1);
  return [half, node('i32x4.sub', exponent, half)]
    .map((part) => shifted('shl', node('i32x4.add', part, ints(EXPONENT_BIAS)), FRACTION_BITS))
    .reduce(
      (product, power) => multiply(product, bitsOf(power)),
      series(rest, 8, (n) => 1 / factorial(n)),
    );
}

function log(given: Numbers): Numbers {
  const x = float(given);
  const isTiny = compare('lt', x, constant(2 ** -126));
  const bits = select(isTiny, multiply(x, constant(2 ** FRACTION_BITS)), x).single!;
  // x is 2 ** exponent times a number from the root of a half to the root of 2.
  const shift = shifted('shr_s', node('i32x4.sub', bits, singles(Math.SQRT1_2)), FRACTION_BITS);
  const near = bitsOf(node('i32x4.sub', bits, shifted('shl', shift, FRACTION_BITS)));
  const raised = select(isTiny, constant(FRACTION_BITS), constant(0));
  const exponent = subtract(float(fromInt(shift, FLOAT)), raised);
  const [above, excess] = [subtract(near, constant(1)), excessOf(given)];
  const ratio = divide(excess ? add(above, multiply(near, excess)) : above, add(near, constant(1)));
  const small = multiply(
    ratio,
    series(multiply(ratio, ratio), 5, (n) => 2 / (2 * n + 1)),
  );
  const value = add(small, multiply(exponent, constant(Math.LN2)));
  const isUsual = and(compare('lt', constant(0), x), compare('lt', x, constant(Infinity)));
  // The root is NaN below 0, and Infinity for Infinity.
  const unusual = select(compare('eq', x, constant(0)), constant(-Infinity), squareRoot(x));
  return select(isUsual, value, unusual);
}

/** Up to this, a whole power is a product. */
const MAX_PRODUCT = 4;

function pow(base: Numbers, exponent: Numbers): Doubtful {
  const [x, count] = [float(base), exponent.constant ?? 0];
  if (Number.isInteger(count) && count > 0 && count <= MAX_PRODUCT) {
    const factor = base.precision === FLOAT ? x : exact(base);
    return [float(Array.from({ length: count }, () => factor).reduce(multiply)), NONE];
  }
  const value = exp(multiply(log(base), float(exponent)));
  return [
    select(compare('eq', exponent, constant(0)), constant(1), value),
    and(signOf(x), compare('eq', x, x)),
  ];
}

function tanh(given: Numbers): Numbers {
  // Past 10, the result is 1 as a float32.
  const x = between(float(given), -10, 10);
  const square = multiply(x, x);
  const ratio = divide(
    series(square, 5, (n) => 1 / factorial(2 * n + 1)),
    series(square, 5, (n) => 1 / factorial(2 * n)),
  );
  const size = absolute(x);
  const far = subtract(constant(1), divide(constant(2), add(exp(add(size, size)), constant(1))));
  const signed = bitsOf(node('v128.or', far.single!, node('v128.and', x.single!, singles(-0))));
  return select(compare('lt', size, constant(0.75)), multiply(x, ratio), signed);
}

/** The squares of float32s cannot overflow in float64. */
function hypot(...sides: Numbers[]): Numbers {
  const values = sides.map((side) => (excessOf(side) ? exact(side) : float(side)));
  const squares = values.map((side) => multiply(exact(side), side)).reduce(add);
  const isInfinite = values
    .map((side) => compare('eq', absolute(side), constant(Infinity)))
    .reduce(or);
  return select(isInfinite, constant(Infinity), float(squareRoot(squares)));
}

export const FAST_FUNCTIONS: Readonly<Record<string, (...args: Numbers[]) => Doubtful>> = {
  sin: (x) => sine(x, 0),
  cos: (x) => sine(x, 0.5),
  exp: (x) => [exp(x), NONE],
  log: (x) => [log(x), NONE],
  pow,
  tanh: (x) => [tanh(x), NONE],
  hypot: (...sides) => [hypot(...sides), NONE],
};

/**
 * A function of `fastMath`. Unless its arguments are float32 data, a record is left to JavaScript
 * where float32 cannot hold one of them or the result, and what follows is computed in float64.
 */
export function fastFunction(name: string, args: readonly Numbers[]): Doubtful {
  const [value, doubt] = FAST_FUNCTIONS[name]!(...args);
  const precision = precisionOf(...args);
  if (precision === FLOAT) return [value, doubt];
  const isTooLarge = (one: Numbers): Mask =>
    compare('lt', constant(2 ** 127), absolute(exact(one)));
  const isTooSmall = (one: Numbers): Mask =>
    and(truthOf(one), compare('lt', absolute(exact(one)), constant(2 ** -126)));
  const wide = args.filter((one) => !fitsSingle(one) && !one.range && one.constant === undefined);
  const doubts = [doubt, isTooLarge(value), ...wide.map(isTooLarge), ...wide.map(isTooSmall)];
  return [{ ...value, precision: FRACTION | (precision & NARROW) }, doubts.reduce(or)];
}
