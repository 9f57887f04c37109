import { absolute, add, divide, greater, multiply, squareRoot, subtract } from '../arithmetic.ts';
import type { Numbers } from '../lanes.ts';
import { constant } from '../lanes.ts';
import { compare, or, select } from '../masks.ts';
import { factorsOf, leadingBits, nearestWhole, onBits, powerOfTwo, timesSignOf } from './bits.ts';
import { binomial, polynomial, series } from './series.ts';
import type { Width } from './width.ts';
import { asDouble, asSingle, between, DOUBLE, hasExcess, inWidth } from './width.ts';

// `cbrt` and `hypot`.

const cubeRootTerm = (n: number): number => binomial(1 / 3, n);

/** `base ** n`, for an `n` of -1, 0 or 1: the parabola through those three points. */
const smallPower = (base: number, n: Numbers): Numbers =>
  polynomial(n, [1, (base - 1 / base) / 2, (base + 1 / base) / 2 - 1]);

/** It corrects a guess so short that its cube is exact. Only the last sum rounds by much, so a perfect cube gives its root. */
export function cbrt(width: Width, given: Numbers): Numbers {
  const x = inWidth(width, given);
  const { exponent, nearOne } = factorsOf(width, x);
  const third = nearestWhole(width, multiply(exponent, constant(1 / 3)), width.bias);
  const leftOver = subtract(exponent, multiply(third.whole, constant(3)));

  const guessBits = Math.floor((width.fractionBits + 1) / 3);
  const above = subtract(nearOne, constant(1));
  const rough = series(above, [Math.SQRT1_2 - 1, Math.SQRT2 - 1], 2 ** -guessBits, cubeRootTerm);
  const guess = leadingBits(width, multiply(rough, smallPower(Math.cbrt(2), leftOver)), guessBits);
  const cube = multiply(multiply(guess, guess), guess);
  const miss = divide(subtract(multiply(nearOne, smallPower(2, leftOver)), cube), cube);
  const root = add(
    guess,
    multiply(multiply(guess, miss), polynomial(miss, [1, 2, 3].map(cubeRootTerm))),
  );

  const size = absolute(x);
  // The zeros, the infinities and NaN are their own roots.
  const isUsual = compare('lt', size, add(size, size));
  return select(isUsual, multiply(root, timesSignOf(width, powerOfTwo(width, third.marked), x)), x);
}

const lengthOf = (sides: readonly Numbers[]): Numbers =>
  squareRoot(sides.map((side) => multiply(side, side)).reduce(add));

/** Brings the longest side near 1 by a power of two, so that its square is in range. */
function scaledLengthOf(sizes: readonly Numbers[]): Numbers {
  const power = onBits(DOUBLE, 'and', sizes.reduce(greater), constant(Infinity));
  const unit = between(power, DOUBLE.leastNormal, 1 / DOUBLE.leastNormal);
  // The exponents of a power of two and its inverse add up to twice the bias.
  const inverse = onBits(DOUBLE, 'sub', constant(2 ** DOUBLE.bias), unit);
  return multiply(lengthOf(sizes.map((size) => multiply(size, inverse))), unit);
}

export function hypot(width: Width, ...sides: Numbers[]): Numbers {
  const values = sides.map((side) => inWidth(hasExcess(side) ? DOUBLE : width, side));
  const sizes = values.map(absolute);
  // The squares of float32s cannot overflow in float64.
  const length =
    width === DOUBLE ? scaledLengthOf(sizes) : asSingle(lengthOf(values.map(asDouble)));
  const isInfinite = sizes.map((size) => compare('eq', size, constant(Infinity))).reduce(or);
  return select(isInfinite, constant(Infinity), length);
}
