import type { Layout } from '../layout/layout.ts';
import { matrixSizesFor } from '../math/arguments.ts';
import { readMatrix } from '../math/matrix.ts';
import type { Matrix } from '../math/types.ts';
import { remembered } from '../support/cache.ts';
import { outOfRange } from '../support/errors.ts';
import { checkBoolean, checkOptions } from '../support/validate.ts';
import { numbersOf, openToChange } from './arguments.ts';
import { isFloat32Triple } from './formulas.ts';
import {
  canUnroll,
  compileLoop,
  declareNumbers,
  declareValues,
  type Loop,
  recordLoop,
  write,
} from './loops.ts';
import { transformNormals } from './normals.ts';
import { runTransform } from './transform-simd.ts';
import type { NumberArray } from './types.ts';

/**
 * `affine` moves the first two or three fields by the last column, `projective` then divides them
 * by w, and `linear` is the plain product for four fields.
 */
type Product = 'affine' | 'projective' | 'linear';

function closureLoop(
  slots: readonly number[],
  product: Product,
  round: (value: number) => number,
): Loop {
  return recordLoop((values, m) => {
    const add = (sum: number, term: number): number => round(sum + round(term));
    const row = (index: number): number =>
      add(
        slots.reduce((sum, slot) => add(sum, m[slot * 4 + index]! * values[slot]!), -0),
        product === 'linear' ? -0 : m[12 + index]!,
      );
    return slots.map((slot) => (product === 'projective' ? row(slot) / row(3) : row(slot)));
  });
}

function transformLoop(layout: Layout, product: Product): Loop {
  const count = product === 'linear' ? 4 : Math.min(layout.leaves.length, 3);
  const slots = Array.from({ length: count }, (_, slot) => slot);
  const single = isFloat32Triple(layout);
  if (!canUnroll(layout)) return closureLoop(slots, product, single ? Math.fround : Number);
  const round = (value: string): string => `${single ? 'Math.fround' : ''}(${value})`;
  const row = (index: number): string =>
    slots
      .map((slot) => round(`m${slot * 4 + index} * v${slot}`))
      .concat(product === 'linear' ? [] : `m${12 + index}`)
      .reduce((sum, term) => round(`${sum} + ${term}`));
  const projective = product === 'projective';
  return compileLoop('transform', layout, undefined, {
    before: declareNumbers(Array.from({ length: 16 }, (_, index) => `m${index}`)),
    body: [
      ...declareValues(layout, count),
      projective ? `const w = ${row(3)};` : '',
      ...slots.map((slot) => write(layout, slot, projective ? `${row(slot)} / w` : row(slot))),
    ],
  });
}

const stateOf = remembered((layout: Layout) => ({
  single: isFloat32Triple(layout),
  loops: {} as Partial<Record<Product, Loop>>,
  m: new Float64Array(16),
}));

/** A smaller matrix as the 4 × 4 that does the same to so many fields. */
function enlarged(cells: readonly number[], count: number): readonly number[] {
  const size = Math.sqrt(cells.length);
  if (size === 4) return cells;
  const places = size > count ? [0, 1, 3] : [0, 1, 2];
  // Adding -0 changes no number.
  const large = Array.from({ length: 16 }, (_, cell): number => (cell % 5 === 0 ? 1 : -0));
  for (const [cell, value] of cells.entries())
    large[4 * places[Math.floor(cell / size)]! + places[cell % size]!] = value;
  return large;
}

/**
 * Multiplies every record of `a`, of two to four fields, by a column-major matrix, and gives `a`. If the
 * matrix is larger, the records are points, and are divided by w unless it is affine.
 *
 * @example
 * const lift = [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 10, 0, 1];
 * transform(Vec3.array([[1, 2, 3]]), lift).at(0).y; // => 12
 */
export function transform<A extends NumberArray>(
  a: A,
  matrix: Matrix,
  options?: {
    /** Whether the records are directions, to which only the upper left 3 × 3 applies. That is right for tangents, and wrong for normals under an uneven scale. */
    readonly direction?: boolean | undefined;
    /** Whether they are normals, which take the inverse transpose of that, and end at length 1. */
    readonly normal?: boolean | undefined;
  },
): A {
  const storage = numbersOf(a, 'transform');
  const { layout } = storage;
  const count = layout.leaves.length;
  if (count < 2 || count > 4) {
    throw outOfRange("transform: a's number of fields", 'from 2 to 4', count);
  }
  const { direction = false, normal = false } = checkOptions(options, 'transform', [
    'direction',
    'normal',
  ]);
  checkBoolean(direction, 'transform: direction');
  checkBoolean(normal, 'transform: normal');
  const sizes = matrixSizesFor(direction || normal ? Math.min(count, 3) : count);
  const given = readMatrix(matrix, sizes, 'transform: matrix');
  const { single, loops, m } = stateOf(layout);
  for (let cell = 0; cell < given.length; cell++) {
    if (Number.isFinite(single ? Math.fround(given[cell]!) : given[cell])) continue;
    throw outOfRange(`transform: matrix[${cell}]`, 'finite', given[cell]);
  }
  if (normal) {
    transformNormals(storage, given);
    return a;
  }
  const cells = enlarged(given, count);
  for (let cell = 0; cell < 16; cell++) m[cell] = single ? Math.fround(cells[cell]!) : cells[cell]!;
  // Adding -0 changes no number.
  if (direction) m.fill(-0, 12, 15);
  const affine = m[3] === 0 && m[7] === 0 && m[11] === 0 && m[15] === 1;
  const product = direction ? 'affine' : count === 4 ? 'linear' : affine ? 'affine' : 'projective';

  openToChange(storage, 'transform');
  const done = single ? runTransform(storage, m, product as 'affine' | 'projective') : 0;
  if (done === storage.length) return a;
  loops[product] ??= transformLoop(layout, product);
  loops[product](storage, done, m, storage);
  return a;
}
