import { leafAccess } from '../access/value-closures.ts';
import type { TupleLayout } from '../array/array-layout.ts';
import type { Layout } from '../layout/layout.ts';
import { MIN_SAFE_SQUARES } from '../math/lengths.ts';
import { remembered } from '../support/cache.ts';
import type { Tuple } from '../typed/model.ts';
import type { NamedTypedTuple } from '../typed/types.ts';
import { type ArrayStorage, numbersOf } from './arguments.ts';
import type { Loop } from './loops.ts';
import { findsExtremes, type Reduction, reduceInSimd, reductionLoop } from './reduction-loops.ts';
import type { NumberArray } from './types.ts';

const stateOf = remembered((layout: Layout) => ({
  loops: {} as Partial<Record<Reduction, Loop>>,
  numbers: new Float64Array(2 * layout.leaves.length),
  resultType: (layout as TupleLayout).family.typeIn('float64'),
}));

type State = ReturnType<typeof stateOf>;

/** Leaves the results in the state's `numbers`. */
function reduce(reduction: Reduction, storage: ArrayStorage): State {
  const state = stateOf(storage.open().layout);
  const { numbers, loops } = state;
  for (let leaf = 0, count = numbers.length / 2; leaf < count; leaf++) {
    numbers[leaf] = findsExtremes(reduction) ? Infinity : 0;
    numbers[count + leaf] = -Infinity;
  }
  const done = reduceInSimd(reduction, storage, numbers);
  if (done < storage.length) {
    loops[reduction] ??= reductionLoop(reduction, storage.layout);
    loops[reduction](storage, done, numbers, storage);
  }
  return state;
}

/**
 * Sums of float64 values, and of their squares, can overflow or underflow where their mean does not.
 * This finds such fields' results again, from the values divided by their peak.
 */
function rescue(storage: ArrayStorage, results: Tuple, squared: boolean): void {
  if (storage.layout.encoding.dtype !== 'float64' || storage.length === 0) return;
  const isSafe = (result: number): boolean =>
    Number.isFinite(result) && (!squared || result * result > MIN_SAFE_SQUARES);
  const { length, layout } = storage;
  let peaks: Float64Array | undefined;
  for (let leaf = 0, count = layout.leaves.length; leaf < count; leaf++) {
    if (isSafe(results[leaf] as number)) continue;
    peaks ??= reduce('peaks', storage).numbers;
    const largest = Math.max(-peaks[leaf]!, peaks[count + leaf]!);
    if (!(largest > 0 && largest < Infinity)) continue;
    const { get } = leafAccess(storage, leaf);
    let total = 0;
    for (let i = 0; i < length; i++) total += ((get(i) as number) / largest) ** (squared ? 2 : 1);
    results[leaf] = (squared ? Math.sqrt(total / length) : total / length) * largest;
  }
}

// Results are spelled as `NamedTypedTuple`: users' declarations could not name an alias of our own.

/** A tuple of what `finish` makes of each field's first and second result, and of the length. */
function summarize<A extends NumberArray>(
  { numbers, resultType: { Class, write } }: State,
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
  const state = reduce('extremes', numbersOf(a, 'bounds'));
  return { min: summarize<A>(state, (min) => min), max: summarize<A>(state, (_, max) => max) };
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
  const state = reduce('sums', storage);
  const means = summarize<A>(state, (total, _, length) => total / length, storage.length);
  rescue(storage, means as unknown as Tuple, false);
  return means;
}

/**
 * The root mean square of each field; NaN if there are no records.
 *
 * @example
 * rms(Point.array([[1, 7], [1, -1]])).y; // => 5
 */
export function rms<A extends NumberArray>(a: A): NamedTypedTuple<[...A['fields']]> {
  const storage = numbersOf(a, 'rms');
  const state = reduce('squares', storage);
  const roots = summarize<A>(
    state,
    (squares, _, length) => Math.sqrt(squares / length),
    storage.length,
  );
  rescue(storage, roots as unknown as Tuple, true);
  return roots;
}
