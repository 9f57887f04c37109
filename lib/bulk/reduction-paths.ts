import { leafAccess } from '../array/closures/leaves.ts';
import type { Layout } from '../array/layout.ts';
import type { Storage } from '../array/storage.ts';
import { js } from '../support/codegen.ts';
import { forEachBlock, groupedLength, Port } from './blocks.ts';
import { type Engine, FIRST_TABLE, SECOND_TABLE } from './engine.ts';
import { canUnroll, compileLoop, declareNumbers, type Loop, read } from './loops.ts';

// Both paths add what they find to `numbers`: each field's sum, or its least value and, after all
// of those, its greatest.

export type Reduction = 'extremes' | 'sums' | 'squares';

/** The records in a row of the kernels of reductions.wat. */
const ROW = 8;

function closureLoop(reduction: Reduction): Loop {
  return (a, first, numbers) => {
    const count = a.layout.leaves.length;
    for (let leaf = 0; leaf < count; leaf++) {
      const { get } = leafAccess(a, leaf);
      for (let i = first; i < a.length; i++) {
        const value = get(i) as number;
        if (reduction !== 'extremes') {
          numbers[leaf]! += reduction === 'squares' ? value * value : value;
          continue;
        }
        if (value < numbers[leaf]!) numbers[leaf] = value;
        if (value > numbers[count + leaf]!) numbers[count + leaf] = value;
      }
    }
  };
}

export function reductionLoop(reduction: Reduction, layout: Layout): Loop {
  if (!canUnroll(layout)) return closureLoop(reduction);
  const names = (reduction === 'extremes' ? ['min', 'max'] : ['sum']).flatMap((name) =>
    layout.leaves.map((_, leaf) => `${name}${leaf}`),
  );
  const step = (leaf: number): string =>
    reduction === 'extremes'
      ? js`
        if (value${leaf} < min${leaf}) min${leaf} = value${leaf};
        if (value${leaf} > max${leaf}) max${leaf} = value${leaf};`
      : `sum${leaf} += value${leaf}${reduction === 'squares' ? ` * value${leaf}` : ''};`;
  return compileLoop(reduction, layout, undefined, {
    before: declareNumbers(names),
    body: layout.leaves.map(
      (_, leaf) => `const value${leaf} = ${read(layout, leaf)}; ${step(leaf)}`,
    ),
    after: names.map((name, index) => `numbers[${index}] = ${name};`),
  });
}

function findExtremes(
  engine: Engine,
  port: Port,
  length: number,
  numbers: Float64Array,
  lane: number,
): void {
  const { float32, kernels } = engine;
  const columns = ROW * port.width;
  const [mins, maxes] = [FIRST_TABLE / 4, SECOND_TABLE / 4];
  for (let column = 0; column < columns; column++) {
    float32[mins + column] = Infinity;
    float32[maxes + column] = -Infinity;
  }
  const run = (): void =>
    kernels.extremes(port.start, port.end, columns * 4, FIRST_TABLE, SECOND_TABLE);
  forEachBlock(engine, [port], length, run, true);
  for (let column = 0, count = numbers.length / 2; column < columns; column++) {
    const leaf = lane + (column % port.width);
    numbers[leaf] = Math.min(numbers[leaf]!, float32[mins + column]!);
    numbers[count + leaf] = Math.max(numbers[count + leaf]!, float32[maxes + column]!);
  }
}

function findSums(
  engine: Engine,
  port: Port,
  length: number,
  numbers: Float64Array,
  lane: number,
  squared: number,
): void {
  const { float64, kernels } = engine;
  const columns = ROW * port.width;
  const sums = FIRST_TABLE / 8;
  for (let column = 0; column < columns; column++) float64[sums + column] = 0;
  const run = (): void => kernels.sums(port.start, port.end, columns * 4, FIRST_TABLE, squared);
  forEachBlock(engine, [port], length, run, true);
  for (let column = 0; column < columns; column++) {
    numbers[lane + (column % port.width)]! += float64[sums + column]!;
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
  for (let lane = 0; lane < a.lanes.length; lane++) {
    const port = new Port(engine, a, lane, 'read');
    if (reduction === 'extremes') findExtremes(engine, port, length, numbers, lane);
    else findSums(engine, port, length, numbers, lane, +(reduction === 'squares'));
  }
  return length;
}
