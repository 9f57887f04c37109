import type { Layout } from '../layout/layout.ts';
import { dotOf, MAX_SAFE_SQUARES, MIN_SAFE_SQUARES, unitOf } from '../math/lengths.ts';
import { remembered } from '../support/cache.ts';
import { js } from '../support/codegen.ts';
import { numbersOf, openToChange } from './arguments.ts';
import { isFloat32 } from './formulas.ts';
import { canUnroll, compileLoop, declareValues, type Loop, recordLoop, write } from './loops.ts';
import { isDense, isLong, ownLoops, runSimd } from './simd.ts';
import type { NumberArray } from './types.ts';

const NO_NUMBERS = /* @__PURE__ */ new Float64Array(0);

function unitOfSingles(values: readonly number[]): number[] {
  const squares = dotOf(values, values);
  const factor = 1 / Math.sqrt(squares === 0 ? 1 : squares);
  return values.map((value) => value * factor);
}

function normalizeLoop(layout: Layout): Loop {
  // 49 * (1 / 49) is below 1. Rounding to float32 hides that, and other dtypes divide on an axis.
  const single = isFloat32(layout);
  if (!canUnroll(layout)) return recordLoop(single ? unitOfSingles : unitOf);
  const each = (code: (leaf: number) => string): string[] =>
    layout.leaves.map((_, leaf) => code(leaf));
  // Only the squares of float64 values can overflow or underflow.
  const rescue = js`
    if (!(squares > ${MIN_SAFE_SQUARES} && squares < ${MAX_SAFE_SQUARES})) {
      if (${each((leaf) => `v${leaf} !== 0`).join(' || ')}) {
        const unit = unitOf([${each((leaf) => `v${leaf}`).join()}]);
        ${each((leaf) => write(layout, leaf, `unit[${leaf}]`))}
      }
      continue;
    }`;
  const wide = layout.leaves.some(({ encoding }) => encoding.dtype === 'float64');
  return compileLoop('normalize', layout, undefined, {
    scope: { unitOf },
    body: [
      ...declareValues(layout, layout.leaves.length),
      `const squares = ${each((leaf) => `v${leaf} * v${leaf}`).join(' + ')};`,
      wide ? rescue : 'if (squares === 0) continue;',
      'const length = Math.sqrt(squares), factor = 1 / length;',
      ...each((leaf) => {
        const onAxis = single ? '' : `Math.abs(v${leaf}) === length ? v${leaf} / length : `;
        return write(layout, leaf, `(${onAxis}v${leaf} * factor)`);
      }),
    ],
  });
}

const loopOf = /* @__PURE__ */ remembered(normalizeLoop);

/** What JavaScript takes for a value, in the units of lib/simd/costs.ts. */
const VALUE_COST = 16;

/**
 * Gives every record of `a` the length 1, and gives `a`. A zero vector stays zero.
 *
 * @example
 * normalize(Point.array([[0, 5]])).at(0).y; // => 1
 */
export function normalize<A extends NumberArray>(a: A): A {
  const storage = numbersOf(a, 'normalize');
  openToChange(storage, 'normalize');
  const runner =
    isLong(storage) && isFloat32(storage.layout) ? ownLoops(storage)?.runners.normalize : undefined;
  const done = runner ? runSimd(runner, isDense(storage) ? Infinity : VALUE_COST, storage) : 0;
  loopOf(storage.layout)(storage, done, NO_NUMBERS, storage);
  return a;
}
