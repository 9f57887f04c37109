import { leafAccess } from '../array/closures/leaves.ts';
import type { Layout } from '../array/layout.ts';
import type { Storage } from '../array/storage.ts';
import { MAX_SAFE_SQUARES, MIN_SAFE_SQUARES, unitOf } from '../math/lengths.ts';
import { readMatrix } from '../math/matrix.ts';
import type { Matrix } from '../math/types.ts';
import { js } from '../support/codegen.ts';
import { outOfRange } from '../support/errors.ts';
import { checkBoolean, checkOptions } from '../support/validate.ts';
import { numbersOf, openToChange } from './arguments.ts';
import { engineFor, forEachBlock, groupedLength, Port, suitsKernels } from './blocks.ts';
import { type Engine, FIRST_TABLE } from './engine.ts';
import {
  canUnroll,
  compileLoop,
  declareNumbers,
  type Loop,
  perLayout,
  read,
  write,
} from './loops.ts';
import type { NumberArray } from './types.ts';

/** A loop that replaces the values of each record with what `change` makes of them. */
function closureLoop(change: (values: number[], numbers: Float64Array) => number[]): Loop {
  return (a, first, numbers) => {
    const leaves = a.layout.leaves.map((_, leaf) => leafAccess(a, leaf));
    const values = leaves.map(() => 0);
    for (let i = first; i < a.length; i++) {
      for (let leaf = 0; leaf < leaves.length; leaf++)
        values[leaf] = leaves[leaf]!.get(i) as number;
      const results = change(values, numbers);
      for (let leaf = 0; leaf < results.length; leaf++) leaves[leaf]!.set(i, results[leaf]!);
    }
  };
}

const declareValues = (layout: Layout, count: number): string[] =>
  Array.from({ length: count }, (_, leaf) => `const v${leaf} = ${read(layout, leaf)};`);

/**
 * `affine` moves the first two or three fields by the last column, `projective` then divides them
 * by w, and `linear` is the plain product for four fields.
 */
type Product = 'affine' | 'projective' | 'linear';

function transformLoop(layout: Layout, product: Product): Loop {
  const count = product === 'linear' ? 4 : Math.min(layout.leaves.length, 3);
  const slots = Array.from({ length: count }, (_, slot) => slot);
  if (!canUnroll(layout)) {
    return closureLoop((values, m) => {
      const row = (index: number): number =>
        slots.reduce((sum, slot) => sum + m[slot * 4 + index]! * values[slot]!, -0) +
        (product === 'linear' ? -0 : m[12 + index]!);
      return slots.map((slot) => (product === 'projective' ? row(slot) / row(3) : row(slot)));
    });
  }
  const row = (index: number): string =>
    slots.map((slot) => `m${slot * 4 + index} * v${slot}`).join(' + ') +
    (product === 'linear' ? '' : ` + m${12 + index}`);
  const projective = product === 'projective';
  return compileLoop('transform', layout, undefined, {
    before: declareNumbers(Array.from({ length: 16 }, (_, index) => `m${index}`)),
    body: [
      ...declareValues(layout, count),
      projective ? `const w = ${row(3)};` : '',
      ...slots.map((slot) => write(layout, slot, projective ? `(${row(slot)}) / w` : row(slot))),
    ],
  });
}

function normalizeLoop(layout: Layout): Loop {
  if (!canUnroll(layout)) return closureLoop(unitOf);
  const each = (code: (leaf: number) => string): string[] =>
    layout.leaves.map((_, leaf) => code(leaf));
  // Only the squares of float64 values can overflow or underflow.
  const rescue = js`
    const safe = squares > ${MIN_SAFE_SQUARES} && squares < ${MAX_SAFE_SQUARES};
    if (!safe && (${each((leaf) => `v${leaf} !== 0`).join(' || ')})) {
      const unit = unitOf([${each((leaf) => `v${leaf}`).join()}]);
      ${each((leaf) => write(layout, leaf, `unit[${leaf}]`))}
      continue;
    }`;
  return compileLoop('normalize', layout, undefined, {
    scope: { unitOf },
    body: [
      ...declareValues(layout, layout.leaves.length),
      `const squares = ${each((leaf) => `v${leaf} * v${leaf}`).join(' + ')};`,
      layout.leaves.some(({ encoding }) => encoding.dtype === 'float64') ? rescue : '',
      'const factor = squares === 0 ? 0 : 1 / Math.sqrt(squares);',
      ...each((leaf) => write(layout, leaf, `v${leaf} * factor`)),
    ],
  });
}

const planOf = perLayout((layout) => ({
  // These compute in float64, so a sample must not pass through float32 on its way back.
  suitsKernels:
    suitsKernels(layout) && layout.leaves.length === 3 && layout.leaves[0]!.encoding.size === 4,
  loops: {} as Partial<Record<Product | 'normalize', Loop>>,
}));

/** Runs a kernel of geometry.wat, and gives the number of records done. */
function runKernel(
  engine: Engine,
  a: Storage,
  name: 'transform' | 'normalize',
  projective = 0,
): number {
  const ports = a.lanes.map((_, lane) => new Port(engine, a, lane, 'change'));
  const [x, y, z] = ports as [Port, Port?, Port?];
  const kernel = engine.kernels[name];
  const length = groupedLength(a);
  forEachBlock(engine, ports, length, () => {
    const { start, end, width } = x;
    kernel(
      start,
      y?.start ?? start + 4,
      z?.start ?? start + 8,
      width * 4,
      end,
      FIRST_TABLE,
      projective,
    );
  });
  return length;
}

const FOUR_BY_FOUR = [4];
const numbers = /* @__PURE__ */ new Float64Array(16);

/**
 * Multiplies every record of `a`, of two to four fields, by a column-major 4 × 4 matrix, and gives
 * `a`. Points are divided by w, unless the matrix is affine.
 *
 * @example
 * const lift = [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 10, 0, 1];
 * transform(Vec3.array([[1, 2, 3]]), lift).at(0).y; // => 12
 */
export function transform<A extends NumberArray>(
  a: A,
  matrix: Matrix,
  options?: {
    /** Whether the records are directions, to which only the upper left 3 × 3 applies. */
    readonly direction?: boolean | undefined;
  },
): A {
  const storage = numbersOf(a, 'transform');
  const { layout } = storage;
  const count = layout.leaves.length;
  if (count < 2 || count > 4)
    throw outOfRange("transform: a's number of fields", 'from 2 to 4', count);
  const m = readMatrix(matrix, FOUR_BY_FOUR, 'transform: matrix');
  const bad = m.findIndex((value) => !Number.isFinite(value));
  if (bad >= 0) throw outOfRange(`transform: matrix[${bad}]`, 'finite', m[bad]);
  const { direction = false } = checkOptions(options, 'transform', ['direction']);
  // Adding -0 changes no number.
  if (checkBoolean(direction, 'transform: direction')) m.fill(-0, 12, 15);
  const affine = m[3] === 0 && m[7] === 0 && m[11] === 0 && m[15] === 1;
  const product = direction ? 'affine' : count === 4 ? 'linear' : affine ? 'affine' : 'projective';

  openToChange(storage, 'transform');
  const { suitsKernels: suited, loops } = planOf(layout);
  const engine = suited && engineFor(storage);
  let done = 0;
  if (engine) {
    for (let index = 0; index < 32; index++)
      engine.float64[FIRST_TABLE / 8 + index] = m[index >> 1]!;
    done = runKernel(engine, storage, 'transform', +(product === 'projective'));
  }
  if (done < storage.length) {
    for (let index = 0; index < 16; index++) numbers[index] = m[index]!;
    loops[product] ??= transformLoop(layout, product);
    loops[product](storage, done, numbers, storage);
  }
  return a;
}

/**
 * Gives every record of `a` the length 1, and gives `a`. A zero vector stays zero.
 *
 * @example
 * normalize(Point.array([[0, 5]])).at(0).y; // => 1
 */
export function normalize<A extends NumberArray>(a: A): A {
  const storage = numbersOf(a, 'normalize');
  openToChange(storage, 'normalize');
  const { suitsKernels: suited, loops } = planOf(storage.layout);
  const engine = suited && engineFor(storage);
  const done = engine ? runKernel(engine, storage, 'normalize') : 0;
  if (done < storage.length) {
    loops.normalize ??= normalizeLoop(storage.layout);
    loops.normalize(storage, done, numbers, storage);
  }
  return a;
}
