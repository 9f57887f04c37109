import { leafAccess } from '../access/value-closures.ts';
import type { Layout } from '../layout/layout.ts';
import type { Storage } from '../memory/storage.ts';
import { js } from '../support/codegen.ts';
import { Block, forEachBlock, groupedLength } from './blocks.ts';
import { type Engine, FIRST_TABLE, SECOND_TABLE } from './engine.ts';
import { canUnroll, compileLoop, declareNumbers, declareValues, type Loop } from './loops.ts';

// Both paths add what they find to `numbers`: each field's sum, or its least value and, after all
// of those, its greatest.

export type Reduction = 'extremes' | 'peaks' | 'sums' | 'squares';

/** Peaks are extremes, of which a loop may find just the greatest absolute value. */
export const findsExtremes = (reduction: Reduction): boolean =>
  reduction === 'extremes' || reduction === 'peaks';

/** The records in a row of the kernels of reductions.wat. */
const ROW = 8;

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

function findExtremes(
  engine: Engine,
  block: Block,
  length: number,
  numbers: Float64Array,
  region: number,
): void {
  const { float32, kernels } = engine;
  const columns = ROW * block.width;
  const [mins, maxes] = [FIRST_TABLE / 4, SECOND_TABLE / 4];
  for (let column = 0; column < columns; column++) {
    float32[mins + column] = Infinity;
    float32[maxes + column] = -Infinity;
  }
  const run = (): void =>
    kernels.extremes(block.start, block.end, columns * 4, FIRST_TABLE, SECOND_TABLE);
  forEachBlock(engine, [block], length, run, true);
  for (let column = 0, count = numbers.length / 2; column < columns; column++) {
    const leaf = region + (column % block.width);
    numbers[leaf] = Math.min(numbers[leaf]!, float32[mins + column]!);
    numbers[count + leaf] = Math.max(numbers[count + leaf]!, float32[maxes + column]!);
  }
}

function findSums(
  engine: Engine,
  block: Block,
  length: number,
  numbers: Float64Array,
  region: number,
  squared: number,
): void {
  const { float64, kernels } = engine;
  const columns = ROW * block.width;
  const sums = FIRST_TABLE / 8;
  for (let column = 0; column < columns; column++) float64[sums + column] = 0;
  const run = (): void => kernels.sums(block.start, block.end, columns * 4, FIRST_TABLE, squared);
  forEachBlock(engine, [block], length, run, true);
  for (let column = 0; column < columns; column++) {
    numbers[region + (column % block.width)]! += float64[sums + column]!;
  }
}

/** Gives the number of records done. */
export function runReduction(
  engine: Engine,
  reduction: Reduction,
  a: Storage,
  numbers: Float64Array,
): number {
  const length = groupedLength(a);
  for (let region = 0; region < a.regions.length; region++) {
    const block = new Block(engine, a, region, 'read');
    if (findsExtremes(reduction)) findExtremes(engine, block, length, numbers, region);
    else findSums(engine, block, length, numbers, region, +(reduction === 'squares'));
  }
  return length;
}
