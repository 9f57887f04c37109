import { js } from '../support/codegen.ts';
import { MAX_SAFE_SQUARES, MIN_SAFE_SQUARES } from './lengths.ts';

// The source of each vector function. Its vectors have been read into `a0`, `a1`, `b0` and so on.

export interface Operation {
  /** Parameters that are vectors, and after them those that are numbers. */
  readonly vectors: string;
  readonly numbers?: string;
  /** If it needs `squares`, the sum of the squares of these. */
  readonly measured?: (slot: number) => string;
  /** Statements that come after that. */
  readonly setup?: string;
  /** The value of each field of the result, or else the result itself. */
  readonly result: ((slot: number) => string) | string;
}

export function operationsFor(count: number): Record<string, Operation> {
  const each = (term: (slot: number) => string): string[] =>
    Array.from({ length: count }, (_, slot) => term(slot));
  const sum = (term: (slot: number) => string): string => each(term).join(' + ');
  const next = (slot: number, by: number): number => (slot + by) % 3;
  return {
    add: { vectors: 'ab', result: (i) => `a${i} + b${i}` },
    subtract: { vectors: 'ab', result: (i) => `a${i} - b${i}` },
    multiply: { vectors: 'ab', result: (i) => `a${i} * b${i}` },
    min: { vectors: 'ab', result: (i) => `Math.min(a${i}, b${i})` },
    max: { vectors: 'ab', result: (i) => `Math.max(a${i}, b${i})` },
    scale: { vectors: 'a', numbers: 'k', result: (i) => `a${i} * k` },
    addScaled: { vectors: 'ab', numbers: 'k', result: (i) => `a${i} + b${i} * k` },
    lerp: { vectors: 'ab', numbers: 't', result: (i) => `a${i} + (b${i} - a${i}) * t` },
    negate: { vectors: 'a', result: (i) => `-a${i}` },
    normalize: {
      vectors: 'a',
      measured: (i) => `a${i}`,
      setup: 'var length = squares === 0 ? 1 : Math.sqrt(squares), factor = 1 / length;',
      result: (i) => `Math.abs(a${i}) === length ? a${i} / length : a${i} * factor`,
    },
    dot: { vectors: 'ab', result: sum((i) => `a${i} * b${i}`) },
    length: { vectors: 'a', measured: (i) => `a${i}`, result: 'Math.sqrt(squares)' },
    lengthSquared: { vectors: 'a', result: sum((i) => `a${i} * a${i}`) },
    distance: {
      vectors: 'ab',
      measured: (i) => `(a${i} - b${i})`,
      result: 'Math.sqrt(squares)',
    },
    ...(count === 3 && {
      cross: {
        vectors: 'ab',
        result: (i) => `a${next(i, 1)} * b${next(i, 2)} - a${next(i, 2)} * b${next(i, 1)}`,
      },
    }),
  };
}

/** Declares `squares`, and runs `rescue` if they may have overflowed or underflowed. */
export const squaresCode = (terms: readonly string[], rescue: string): string => js`
  var squares = ${terms.map((term) => `${term} * ${term}`).join(' + ')};
  if (!(squares > ${MIN_SAFE_SQUARES} && squares < ${MAX_SAFE_SQUARES})) {
    if (${terms.map((term) => `${term} !== 0`).join(' || ')}) ${rescue}
  }`;

export const nearCode = (count: number): string =>
  Array.from(
    { length: count },
    (_, i) => `(Math.abs(a${i} - b${i}) <= tolerance || a${i} === b${i})`,
  ).join(' && ');

/** A matrix of this size times the vector `v`. `cell` reads the matrix at a column-major index. */
export function productOf(count: number, size: number, cell: (index: number) => string): Operation {
  const isPoint = size > count;
  const columns = [...Array(count).keys(), ...(isPoint ? [size - 1] : [])];
  const term = (column: number, row: number): string =>
    `${cell(column * size + row)}${column < count ? ` * v${column}` : ''}`;
  const rows = columns.map(
    (row) => `row${row} = ${columns.map((column) => term(column, row)).join(' + ')}`,
  );
  return {
    vectors: 'v',
    setup: `var ${rows.join()};`,
    result: (slot) => `row${slot}${isPoint ? ` / row${size - 1}` : ''}`,
  };
}
