import { add } from '../../simd/arithmetic.ts';
import type { Numbers } from '../../simd/lanes.ts';
import { EXACT, fromDouble, fromInt, INDEX, pairOf } from '../../simd/lanes.ts';
import { joinHalves } from '../../simd/wasm/graph.ts';
import type { CounterState } from '../analyse/facts.ts';
import { MAX_INDEX } from '../analyse/facts.ts';
import { numberIn } from '../analyse/prelude.ts';
import { nameOf } from '../names.ts';
import { binary, constant, isOfType } from '../tree/build.ts';
import type { Expression, Variable } from '../tree/tree.ts';
import { MAX_COUNT } from './carried-cells.ts';
import type { Lifter } from './lifter.ts';
import type { Stretch } from './stretch.ts';
import { inLanes } from './values.ts';

// The counters of the lifted loop itself.

/** JavaScript adds a whole `step` for each round that lanes have done. Any other counter is the four numbers from `index` on. */
export type LiftedCounter = { readonly variable: Variable } & (
  | { readonly step: number }
  | { readonly index: number }
);

/** Its step may be a fraction, so each lane adds it to the one before, as the rounds do. */
function inTurn(
  lifter: Lifter,
  { variable, step }: CounterState,
  first: Expression,
): LiftedCounter {
  const index = lifter.loop.reserve(4);
  const each = lifter.numbersOf(lifter.outer(step));
  const precision = INDEX | each.precision | (lifter.outer(first).exact ? EXACT : 0);
  lifter.loop.accumulate(
    index,
    (saved) => ({ ...saved, precision }),
    (running) => {
      const all: Numbers[] = [running];
      while (all.length <= 4) all.push(add(all.at(-1)!, each));
      const double = pairOf((half) =>
        joinHalves(all[2 * half]!.double![0], all[2 * half + 1]!.double![0]),
      );
      lifter.cells.set(variable, inLanes(fromDouble(double, precision)));
      const [next] = all[4]!.double!;
      return fromDouble([next, next], precision);
    },
  );
  return { variable, index };
}

/** Gives a counter its lanes. */
export function beginCounter(lifter: Lifter, stretch: Stretch, state: CounterState): LiftedCounter {
  const { prelude, facts } = lifter;
  const { variable, isOneStep } = state;
  const first: Expression = { op: 'variable', variable, kind: 'number' };
  const step = numberIn(state.step)!;
  if (variable.kind !== 'number') lifter.require(isOfType(first, 'number'));
  if (!Number.isInteger(step) || Math.abs(step) > MAX_COUNT / 8) {
    if (!isOneStep)
      lifter.decline(`${nameOf(variable)} takes several steps in a round, which may be fractions`);
    return inTurn(lifter, state, first);
  }
  const most = 2 * MAX_COUNT;
  lifter.requireInteger(first);
  // Where a round takes several steps, those must not round.
  if (!isOneStep) lifter.require(binary('<', state.size, constant(MAX_INDEX)));
  stretch.most.add(
    prelude.over(
      prelude.minus(constant(most), prelude.call('abs', first)),
      constant(Math.abs(step)),
    ),
  );
  const least = variable === facts.loop.counter?.variable ? 0 : -most;
  lifter.cells.set(
    variable,
    inLanes(fromInt(lifter.loop.counting(lifter.integerOf(first), step), INDEX, [least, most])),
  );
  return { variable, step };
}
