import type { Layout } from '../layout/layout.ts';
import { runnerOf } from '../math/formula-math.ts';
import type { Formula } from '../math/formulas.ts';
import { resultsOf, unitCode } from '../math/formulas.ts';
import { normalFormula } from '../math/matrix-formulas.ts';
import type { Storage } from '../memory/storage.ts';
import { remembered } from '../support/cache.ts';
import { matrixFields } from '../typed/matrices.ts';
import { openToChange } from './arguments.ts';
import type { Loop } from './loops.ts';
import {
  canUnroll,
  compileLoop,
  declareNumbers,
  declareValues,
  recordLoop,
  write,
} from './loops.ts';

// In one pass, since a normalized integer could not hold a normal before that has its length back.

/** The first `size` fields times the matrix `m`, at length 1. */
function unitProduct(size: number): Formula {
  const slots = Array.from({ length: size }, (_, slot) => slot);
  const rows = slots.map(
    (row) => `unit${row} = ${slots.map((slot) => `m${size * slot + row} * v${slot}`).join(' + ')}`,
  );
  const fields = slots.map(String);
  return {
    operands: [
      { name: 'v', fields },
      { name: 'm', fields: matrixFields(size) },
    ],
    outputs: [{ name: 'out', fields, shape: 'Own' }],
    setup: `var ${rows.join()};${unitCode('unit', size)}`,
    result: (slot) => `unit${slot}`,
  };
}

function loopFor(layout: Layout, size: number): Loop {
  const formula = unitProduct(size);
  if (!canUnroll(layout))
    return recordLoop((values, m) => runnerOf(formula)([...values.slice(0, size), ...m]));
  return compileLoop('normals', layout, undefined, {
    before: declareNumbers(matrixFields(size).map((_, cell) => `m${cell}`)),
    body: [
      ...declareValues(layout, size),
      formula.setup!,
      ...resultsOf(formula).map((result, slot) => write(layout, slot, result)),
    ],
  });
}

const stateOf = /* @__PURE__ */ remembered((layout: Layout) => {
  const size = Math.min(layout.leaves.length, 3);
  return { size, invert: runnerOf(normalFormula(size)), loop: loopFor(layout, size) };
});

export function transformNormals(storage: Storage, cells: readonly number[]): void {
  const { size, invert, loop } = stateOf(storage.layout);
  const columns = Math.sqrt(cells.length);
  const corner = cells.filter((_, cell) => cell % columns < size && cell < size * columns);
  const inverse = Float64Array.from(invert(corner));
  openToChange(storage, 'transform');
  loop(storage, 0, inverse, storage);
}
