import type { TupleLayout } from '../array/tuple-array.ts';
import type { NamedTypedTuple } from '../typed/types.ts';
import { type ArrayStorage, numbersOf } from './arguments.ts';
import { engineFor, suitsKernels } from './blocks.ts';
import { type Loop, perLayout } from './loops.ts';
import { findsExtremes, type Reduction, reductionLoop, runReduction } from './reduction-paths.ts';
import type { NumberArray } from './types.ts';

const planOf = perLayout((layout) => ({
  suitsKernels: suitsKernels(layout),
  loops: {} as Partial<Record<Reduction, Loop>>,
  numbers: new Float64Array(2 * layout.leaves.length),
  resultType: (layout as TupleLayout).family.typeIn('float64'),
}));

type Plan = ReturnType<typeof planOf>;

/** Leaves the results in the plan's `numbers`. */
function reduce(reduction: Reduction, storage: ArrayStorage): Plan {
  const plan = planOf(storage.open().layout);
  const { numbers, loops } = plan;
  for (let leaf = 0, count = numbers.length / 2; leaf < count; leaf++) {
    numbers[leaf] = findsExtremes(reduction) ? Infinity : 0;
    numbers[count + leaf] = -Infinity;
  }
  const engine = plan.suitsKernels && engineFor(storage);
  const done = engine ? runReduction(engine, reduction, storage, numbers) : 0;
  if (done < storage.length) {
    loops[reduction] ??= reductionLoop(reduction, storage.layout);
    loops[reduction](storage, done, numbers, storage);
  }
  return plan;
}

// Results are spelled as `NamedTypedTuple`: users' declarations could not name an alias of our own.

/** A tuple of what `finish` makes of each field's first and second result, and of the length. */
function summarize<A extends NumberArray>(
  { numbers, resultType: { Class, write } }: Plan,
  finish: (first: number, second: number, length: number) => number,
  length = 0,
): NamedTypedTuple<[...A['fields']]> {
  const count = numbers.length / 2;
  const tuple = new Class(count);
  // Adding 0 turns -0 into 0: which of the two is met first depends on the path.
  for (let leaf = 0; leaf < count; leaf++) {
    write(tuple, leaf, finish(numbers[leaf]!, numbers[count + leaf]!, length) + 0);
  }
  return tuple as unknown as NamedTypedTuple<[...A['fields']]>;
}

/**
 * The least and the greatest value of each field. NaN is skipped; with no other value, `min` is
 * Infinity and `max` is -Infinity.
 *
 * @example
 * bounds(Point.array([[1, 9], [3, 4]])).max.toJSON(); // => { x: 3, y: 9 }
 */
export function bounds<A extends NumberArray>(
  a: A,
): { min: NamedTypedTuple<[...A['fields']]>; max: NamedTypedTuple<[...A['fields']]> } {
  const plan = reduce('extremes', numbersOf(a, 'bounds'));
  return { min: summarize<A>(plan, (min) => min), max: summarize<A>(plan, (_, max) => max) };
}

/**
 * The greatest absolute value of each field. NaN is skipped; with no other value, it is 0.
 *
 * @example
 * peak(Point.array([[1, -9], [3, 4]])).y; // => 9
 */
export function peak<A extends NumberArray>(a: A): NamedTypedTuple<[...A['fields']]> {
  return summarize<A>(reduce('peaks', numbersOf(a, 'peak')), (min, max) => Math.max(-min, max, 0));
}

/**
 * The sum of each field, accumulated in float64.
 *
 * @example
 * sum(Point.array([[1, 9], [3, 4]])).y; // => 13
 */
export function sum<A extends NumberArray>(a: A): NamedTypedTuple<[...A['fields']]> {
  return summarize<A>(reduce('sums', numbersOf(a, 'sum')), (total) => total);
}

/**
 * The mean of each field; NaN if there are no records.
 *
 * @example
 * mean(Point.array([[1, 9], [3, 4]])).x; // => 2
 */
export function mean<A extends NumberArray>(a: A): NamedTypedTuple<[...A['fields']]> {
  const storage = numbersOf(a, 'mean');
  return summarize<A>(
    reduce('sums', storage),
    (total, _, length) => total / length,
    storage.length,
  );
}

/**
 * The root mean square of each field; NaN if there are no records.
 *
 * @example
 * rms(Point.array([[1, 7], [1, -1]])).y; // => 5
 */
export function rms<A extends NumberArray>(a: A): NamedTypedTuple<[...A['fields']]> {
  const storage = numbersOf(a, 'rms');
  const plan = reduce('squares', storage);
  return summarize<A>(plan, (squares, _, length) => Math.sqrt(squares / length), storage.length);
}
