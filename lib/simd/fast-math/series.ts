import { add, multiply } from '../arithmetic.ts';
import type { Numbers, Range } from '../lanes.ts';
import { constant } from '../lanes.ts';

// Taylor series, shortened to the fewest terms that do for a range.

type Coefficient = (power: number) => number;

export const factorial = (n: number): number => (n < 2 ? 1 : n * factorial(n - 1));

/** The coefficient of `x ** n` in `(1 + x) ** exponent`. */
export const binomial = (exponent: number, n: number): number =>
  n === 0 ? 1 : (binomial(exponent, n - 1) * (exponent - n + 1)) / n;

/** Beyond these, none of our series has a term that float64 would notice. */
const TAYLOR_TERMS = 30;

/** Of all polynomials of a degree that lead with 1, Chebyshev's stays nearest to 0 in a range. */
function chebyshevPolynomials([min, max]: Range): number[][] {
  const middle = (min + max) / 2;
  const all = [[1], [-middle, 1]];
  while (all.length < TAYLOR_TERMS) {
    const [before, last] = all.slice(-2) as [number[], number[]];
    const weight = (max - min) ** 2 / (all.length === 2 ? 8 : 16);
    all.push(
      [0, ...last].map((raised, n) => raised - middle * (last[n] ?? 0) - weight * (before[n] ?? 0)),
    );
  }
  return all;
}

/** Trades the highest term for lower ones, for as long as the error allows. */
function economised(coefficient: Coefficient, range: Range, tolerance: number): number[] {
  const polynomials = chebyshevPolynomials(range);
  let terms = Array.from({ length: TAYLOR_TERMS }, (_, power) => coefficient(power));
  let error = 0;
  for (let degree = TAYLOR_TERMS - 1; degree > 0; degree--) {
    const highest = terms[degree]!;
    error += 2 * Math.abs(highest) * ((range[1] - range[0]) / 4) ** degree;
    if (error > tolerance) break;
    terms = terms.slice(0, degree).map((term, n) => term - highest * polynomials[degree]![n]!);
  }
  return terms;
}

/** Estrin's scheme, whose pairs of terms need not wait for each other as Horner's steps do. */
function inPairs(x: Numbers, terms: readonly Numbers[]): Numbers {
  if (terms.length === 1) return terms[0]!;
  const pairs = Array.from({ length: Math.ceil(terms.length / 2) }, (_, index) => {
    const [lower, higher] = [terms[2 * index]!, terms[2 * index + 1]];
    return higher ? add(lower, multiply(higher, x)) : lower;
  });
  return inPairs(multiply(x, x), pairs);
}

export const polynomial = (x: Numbers, coefficients: readonly number[]): Numbers =>
  inPairs(
    x,
    coefficients.map((value) => constant(value)),
  );

/** The sum of a series to within `tolerance`, rounding aside, for an `x` in `range`. */
export const series = (
  x: Numbers,
  range: Range,
  tolerance: number,
  coefficient: Coefficient,
): Numbers => polynomial(x, economised(coefficient, range, tolerance));
