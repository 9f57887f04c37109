import type { CounterState, Limit, LoopFacts } from '../analyse/facts.ts';
import { MAX_INDEX } from '../analyse/facts.ts';
import type { LookUp } from '../call/check.ts';
import type { Expression } from '../tree/tree.ts';

// Where a loop's counters are after so many rounds. Integers are multiplied. Fractions are added up
// one round at a time, so that they round as they do in the loop.

export interface Counter extends CounterState {
  /** Its value as the loop begins. */
  readonly first: Expression;
}

const COMPARISONS: Record<Limit['operator'], (a: number, b: number) => boolean> = {
  '<': (a, b) => a < b,
  '<=': (a, b) => a <= b,
  '>': (a, b) => a > b,
  '>=': (a, b) => a >= b,
};

/** NaN if they cannot be told. */
export function roundsOf(
  { rounds, limit }: LoopFacts,
  counters: readonly Counter[],
  lookUp: LookUp,
): number {
  const exact = lookUp(rounds!) as number;
  if (!Number.isNaN(exact) || !limit?.counter.isOneStep)
    return exact < MAX_INDEX ? exact : Number.NaN;
  const { first, step } = counters.find(({ variable }) => variable === limit.counter.variable)!;
  const [start, stride, end] = [first, step, limit.value].map(lookUp) as [number, number, number];
  // The analysis has allowed for one round more than the quotient.
  const most = Math.ceil((end - start) / stride) + 1;
  if (!(most < MAX_INDEX) || typeof start !== 'number') return Number.NaN;
  const goesOn = COMPARISONS[limit.operator];
  let count = 0;
  for (let value = start; goesOn(value, end) && count <= most; value += stride) count++;
  return count <= most ? count : Number.NaN;
}

/** Its value as each part begins, and last at the end; `undefined` if that cannot be told. */
export function startsOf(
  { first, step, size, isOneStep }: Counter,
  count: number,
  partLength: number,
  lookUp: LookUp,
): Float64Array | undefined {
  const [start, stride] = [lookUp(first), lookUp(step) as number];
  const isWhole = (lookUp(size) as number) < MAX_INDEX;
  if (typeof start !== 'number' || !(isWhole || isOneStep)) return undefined;
  // `| 0` may make this 0, which adding would not.
  if (!isOneStep && Object.is(start + stride, -0)) return undefined;
  const starts = new Float64Array(Math.ceil(count / partLength) + 1).fill(start);
  let value = start;
  for (let part = 1; part < starts.length; part++) {
    const rounds = Math.min(partLength, count - (part - 1) * partLength);
    if (isWhole) value += rounds * stride;
    else for (let round = 0; round < rounds; round++) value += stride;
    starts[part] = value;
  }
  return starts;
}
