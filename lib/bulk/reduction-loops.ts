import { leafAccess } from '../access/value-closures.ts';
import type { Layout } from '../layout/layout.ts';
import type { Storage } from '../memory/storage.ts';
import { js } from '../support/codegen.ts';
import { canUnroll, compileLoop, declareNumbers, declareValues, type Loop } from './loops.ts';
import { isDense, isLong, ownLoops, runSimd } from './simd.ts';

// Both paths add what they find to `numbers`: each field's sum, or its least value and, after all
// of those, its greatest.

export type Reduction = 'extremes' | 'peaks' | 'sums' | 'squares';

/** Peaks are extremes, of which a loop may find just the greatest absolute value. */
export const findsExtremes = (reduction: Reduction): boolean =>
  reduction === 'extremes' || reduction === 'peaks';

function closureLoop(reduction: Reduction): Loop {
  return (a, first, numbers) => {
    const count = a.layout.leaves.length;
    for (let leaf = 0; leaf < count; leaf++) {
      const { get } = leafAccess(a, leaf);
      for (let i = first; i < a.length; i++) {
        const value = get(i) as number;
        if (!findsExtremes(reduction)) {
          numbers[leaf]! += reduction === 'squares' ? value * value : value;
          continue;
        }
        if (value < numbers[leaf]!) numbers[leaf] = value;
        if (value > numbers[count + leaf]!) numbers[count + leaf] = value;
      }
    }
  };
}

/** What a compiled loop does with a `value`, to the field's two results. */
const STEPS: Record<Reduction, (value: string, low: string, high: string) => string> = {
  extremes: (value, min, max) => js`
    if (${value} < ${min}) ${min} = ${value};
    if (${value} > ${max}) ${max} = ${value};`,
  peaks: (value, _, max) => `if (Math.abs(${value}) > ${max}) ${max} = Math.abs(${value});`,
  sums: (value, sum) => `${sum} += ${value};`,
  squares: (value, sum) => `${sum} += ${value} * ${value};`,
};

export function reductionLoop(reduction: Reduction, layout: Layout): Loop {
  if (!canUnroll(layout)) return closureLoop(reduction);
  const names = ['low', 'high'].flatMap((name) => layout.leaves.map((_, leaf) => name + leaf));
  return compileLoop(reduction, layout, undefined, {
    before: declareNumbers(names),
    body: [
      ...declareValues(layout, layout.leaves.length),
      ...layout.leaves.map((_, leaf) => STEPS[reduction](`v${leaf}`, `low${leaf}`, `high${leaf}`)),
    ],
    after: names.map((name, index) => `numbers[${index}] = ${name};`),
  });
}

/** What JavaScript takes for a value, in the units of lib/simd/costs.ts. */
const VALUE_COST = 8;

/** Whether no order of adding can change a bit, since every sum is a safe integer. */
function addsExactly(reduction: Reduction, { layout }: Storage): boolean {
  const { size, normalized } = layout.leaves[0]!.encoding;
  return normalized !== true && size <= (reduction === 'sums' ? 2 : 1);
}

/** Gives the number of records done. */
export function reduceInSimd(reduction: Reduction, a: Storage, numbers: Float64Array): number {
  const isExtremes = findsExtremes(reduction);
  const loops = isLong(a) && (isExtremes || isDense(a) || addsExactly(reduction, a)) && ownLoops(a);
  if (!loops) return 0;
  const { runners, leaves } = loops;
  const runner = runners[reduction === 'peaks' ? 'extremes' : reduction];
  const found = runner.numbers;
  found.fill(isExtremes ? Infinity : 0).fill(-Infinity, leaves.length);
  const done = runSimd(runner, isDense(a) ? Infinity : VALUE_COST, a);
  for (let lane = 0, count = numbers.length / 2; lane < leaves.length; lane++) {
    const leaf = leaves[lane]!;
    if (isExtremes) {
      numbers[leaf] = Math.min(numbers[leaf]!, found[lane]!);
      numbers[count + leaf] = Math.max(numbers[count + leaf]!, found[leaves.length + lane]!);
    } else numbers[leaf]! += found[lane]!;
  }
  return done;
}
