import type { Doubtful } from '../arithmetic.ts';
import {
  absolute,
  add,
  divide,
  greater,
  lesser,
  multiply,
  squareRoot,
  subtract,
} from '../arithmetic.ts';
import type { Mask, Numbers } from '../lanes.ts';
import { constant } from '../lanes.ts';
import { and, compare, select, signOf } from '../masks.ts';
import { timesSignOf } from './bits.ts';
import { binomial, series } from './series.ts';
import type { Width } from './width.ts';
import { inWidth, onlyWhere } from './width.ts';

// `asin`, `acos`, `atan` and `atan2`. Each uses a symmetry to bring its argument within ±1/2.

/** `x + x³ term(1) + x⁵ term(2) + …`. */
function oddSeries(
  width: Width,
  x: Numbers,
  square: Numbers,
  term: (n: number) => number,
): Numbers {
  const curve = series(square, [0, 1 / 4], width.epsilon, (n) => term(n + 1));
  return add(x, multiply(multiply(x, square), curve));
}

/** The arcsine of a size, or past 1/2, half of its arccosine. */
function foldedArcsine(width: Width, size: Numbers): [angle: Numbers, isFolded: Mask] {
  const isFolded = compare('lt', constant(0.5), size);
  const folded = multiply(subtract(constant(1), size), constant(0.5));
  const sine = select(isFolded, squareRoot(folded), size);
  const term = (n: number): number => Math.abs(binomial(-0.5, n)) / (2 * n + 1);
  return [oddSeries(width, sine, lesser(multiply(size, size), folded), term), isFolded];
}

export function asin(width: Width, given: Numbers): Numbers {
  const x = inWidth(width, given);
  const [angle, isFolded] = foldedArcsine(width, absolute(x));
  const unfolded = subtract(constant(Math.PI / 2), add(angle, angle));
  return timesSignOf(width, select(isFolded, unfolded, angle), x);
}

export function acos(width: Width, given: Numbers): Numbers {
  const x = inWidth(width, given);
  const [angle, isFolded] = foldedArcsine(width, absolute(x));
  const signed = timesSignOf(width, angle, x);
  const nearestEnd = onlyWhere(width, compare('lt', x, constant(0)), constant(Math.PI));
  return select(
    isFolded,
    add(nearestEnd, add(signed, signed)),
    subtract(constant(Math.PI / 2), signed),
  );
}

/** The angle of a point whose coordinates are not negative. */
function firstQuadrantAngle(width: Width, y: Numbers, x: Numbers): Numbers {
  // In these orders, one of the two keeps a NaN.
  const [short, long] = [lesser(y, x), greater(x, y)];
  // Near the diagonal, the point is turned back by 45°.
  const isDiagonal = compare('lt', long, add(short, short));
  const rise = subtract(short, onlyWhere(width, isDiagonal, long));
  const run = add(long, onlyWhere(width, isDiagonal, short));
  // The least number above 0 gives the origin a slope of 0.
  const slope = divide(rise, greater(run, constant(width.leastNormal * width.epsilon)));
  const angle = add(
    onlyWhere(width, isDiagonal, constant(Math.PI / 4)),
    oddSeries(width, slope, multiply(slope, slope), (n) => (-1) ** n / (2 * n + 1)),
  );
  return select(compare('lt', x, y), subtract(constant(Math.PI / 2), angle), angle);
}

export function atan(width: Width, given: Numbers): Numbers {
  const x = inWidth(width, given);
  return timesSignOf(width, firstQuadrantAngle(width, absolute(x), constant(1)), x);
}

export function atan2(width: Width, givenY: Numbers, givenX: Numbers): Doubtful {
  const [y, x] = [inWidth(width, givenY), inWidth(width, givenX)];
  const [height, breadth] = [absolute(y), absolute(x)];
  const angle = firstQuadrantAngle(width, height, breadth);
  const mirrored = select(signOf(x), subtract(constant(Math.PI), angle), angle);
  // The sum of two such sizes may overflow.
  const isHuge = (size: Numbers): Mask => compare('lt', constant(2 ** (width.bias - 1)), size);
  return [timesSignOf(width, mirrored, y), and(isHuge(height), isHuge(breadth))];
}
