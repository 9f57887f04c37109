import type { Doubtful } from '../arithmetic.ts';
import { absolute, add, divide, multiply, negate, subtract } from '../arithmetic.ts';
import type { Mask, Numbers } from '../lanes.ts';
import { constant, doubleOf, FLOAT, fromSingle, lowWords } from '../lanes.ts';
import { compare, select } from '../masks.ts';
import { shifted } from '../wasm/graph.ts';
import { nearestWhole, onBits, shiftBits, timesSignOf } from './bits.ts';
import { HALF_PI, partsOf } from './constants.ts';
import { factorial, series } from './series.ts';
import type { Width } from './width.ts';
import { asDouble, asSingle, between, DOUBLE, inWidth, SINGLE } from './width.ts';

// `sin`, `cos` and `tan`. In both widths, the turns are taken off an angle in float64.

/** A count of quarter turns has at most so many bits, or its products would not be exact. */
const COUNT_BITS = 24;

const isHuge = (angle: Numbers): Mask => compare('lt', constant(2 ** COUNT_BITS), absolute(angle));

/** `1 + square * (…)`, from every second factorial from `first` on. It is just 1 at 0. */
function alternating(width: Width, x: Numbers, maxSize: number, first: 2 | 3): Numbers {
  const [square, maxSquare] = [multiply(x, x), maxSize ** 2];
  const term = (n: number): number => (-1) ** n / factorial(2 * n + first);
  const curve = series(square, [0, maxSquare], width.epsilon / (4 * maxSquare), term);
  return subtract(constant(1), multiply(square, curve));
}

const smallSine = (width: Width, x: Numbers, maxSize: number): Numbers =>
  multiply(x, alternating(width, x, maxSize, 3));

/** A float32 sine of an angle plus so many half turns. One series does, since its error is absolute. */
function singleSine(angle: Numbers, halfTurns: 0 | 0.5): Numbers {
  const counted = add(multiply(angle, constant(1 / Math.PI)), constant(halfTurns));
  const { whole, marked } = nearestWhole(DOUBLE, counted);
  const count = subtract(whole, constant(halfTurns));
  const rest = asSingle(subtract(angle, multiply(count, constant(Math.PI))));
  const sign = fromSingle(shifted('shl', lowWords(doubleOf(marked)), 31), FLOAT);
  return onBits(SINGLE, 'xor', between(smallSine(SINGLE, rest, Math.PI / 2), -1, 1), sign);
}

/** An angle as quarter turns and a rest. The functions of one angle share all of this. */
interface Quartered {
  /** The count is in its lowest bits. */
  readonly marked: Numbers;
  readonly isOdd: Mask;
  readonly sineOfRest: Numbers;
  readonly cosineOfRest: Numbers;
}

function quartered(width: Width, angle: Numbers): Quartered {
  const { whole, marked } = nearestWhole(DOUBLE, multiply(angle, constant(2 / Math.PI)));
  // A float64 can be within 2 ** -60 of a quarter turn, and then the rest needs 140 bits of π.
  const parts = partsOf(HALF_PI, width === DOUBLE ? 4 : 2, DOUBLE.fractionBits + 1 - COUNT_BITS);
  const rest = inWidth(
    width,
    parts.reduce((left, part) => subtract(left, multiply(whole, constant(part))), angle),
  );
  const signedOne = onBits(DOUBLE, 'or', shiftBits(DOUBLE, 'shl', marked, 63), constant(1));
  return {
    marked,
    isOdd: compare('lt', signedOne, constant(0)),
    sineOfRest: smallSine(width, rest, Math.PI / 4),
    cosineOfRest: alternating(width, rest, Math.PI / 4, 2),
  };
}

/** The same in float64, where the error is relative. */
function doubleSine(angle: Numbers, halfTurns: 0 | 0.5): Numbers {
  const { marked, isOdd, sineOfRest, cosineOfRest } = quartered(DOUBLE, angle);
  const [value, quarters] = halfTurns
    ? [select(isOdd, sineOfRest, cosineOfRest), add(marked, constant(1))]
    : [select(isOdd, cosineOfRest, sineOfRest), marked];
  // The count's second bit says in which half of the circle the angle is.
  return timesSignOf(DOUBLE, value, shiftBits(DOUBLE, 'shl', quarters, 62));
}

function sine(width: Width, given: Numbers, halfTurns: 0 | 0.5): Doubtful {
  const angle = asDouble(given);
  return [(width === DOUBLE ? doubleSine : singleSine)(angle, halfTurns), isHuge(angle)];
}

export const sin = (width: Width, angle: Numbers): Doubtful => sine(width, angle, 0);
export const cos = (width: Width, angle: Numbers): Doubtful => sine(width, angle, 0.5);

export function tan(width: Width, given: Numbers): Doubtful {
  const angle = asDouble(given);
  const { isOdd, sineOfRest, cosineOfRest } = quartered(width, angle);
  const rise = select(isOdd, cosineOfRest, sineOfRest);
  return [divide(rise, select(isOdd, negate(sineOfRest), cosineOfRest)), isHuge(angle)];
}
