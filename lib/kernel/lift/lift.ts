import type { Mask } from '../../simd/lanes.ts';
import { INDEX } from '../../simd/lanes.ts';
import type { Loop } from '../../simd/loop.ts';
import { isTooLarge } from '../../simd/loop.ts';
import { NONE } from '../../simd/masks.ts';
import { node } from '../../simd/wasm/graph.ts';
import type { Analysis } from '../analyse/analyse.ts';
import type { LoopFacts } from '../analyse/facts.ts';
import type { Prelude } from '../analyse/prelude.ts';
import { ZERO } from '../analyse/prelude.ts';
import { nameOf } from '../names.ts';
import { Declined, orDeclined } from '../reasons.ts';
import { binary } from '../tree/build.ts';
import type { Expression, LoopStatement, Statement, Tree, Variable } from '../tree/tree.ts';
import { isLoop, subtrees } from '../tree/walk.ts';
import type { Walk } from './expressions.ts';
import { liftRound, limitOf } from './inner-loops.ts';
import type { Surroundings } from './lifter.ts';
import { Lifter } from './lifter.ts';
import type { Feed } from './memory.ts';
import { Memory } from './memory.ts';
import type { Total } from './running.ts';
import { beginTotal, totalOf } from './running.ts';
import { liftStatement } from './statements.ts';
import type { InLanes } from './values.ts';
import { inLanes, STOP } from './values.ts';

// From the independent loops of a tree to the intermediate form of lib/simd. What is declined here is
// only what lanes cannot do.

const MAX_PASSES = 32;

/** A loop in the intermediate form, and what JavaScript must do around it. */
export interface Lifted extends Pick<Lifter, 'conditions' | 'parameters' | 'cost'> {
  readonly facts: LoopFacts;
  readonly prelude: Prelude;
  readonly fastMath: boolean;
  readonly loop: Loop;
  readonly counter: Variable;
  /** About how many rounds it has, for a quick first test. */
  readonly guess: Expression;
  /** It does no more rounds than any of these, after which the loop ends or an array has no record. */
  readonly most: readonly Expression[];
  readonly feeds: readonly Feed[];
  readonly totals: readonly Total[];
}

function onePass(lifter: Lifter): Lifted {
  const { loop, facts, prelude } = lifter;
  const memory = new Memory(lifter);
  const walk: Walk = { lifter, memory, statement: (inner) => liftStatement(walk, inner) };
  const [counter] = limitOf(walk, facts.loop);
  const first = { op: 'variable', variable: counter, kind: 'number' } as const;
  const totals = facts.carried.flatMap((state) => {
    if (state.as === 'total') return [state];
    return state.variable === counter
      ? []
      : lifter.decline(`it has a second counter, ${nameOf(state.variable)}`);
  });
  for (const total of totals) beginTotal(lifter, total);
  lifter.require(binary('<', ZERO, facts.rounds!));
  lifter.require(binary('<=', ZERO, first));
  lifter.requireInteger(first);
  liftRound(walk, facts.loop, counter, inLanes(loop.index(INDEX)));

  lifter.line = facts.loop.line;
  const ownTotals = totals.map((total) => totalOf(lifter, total));
  if (!loop.streams.some(({ use }) => use === 'lanes'))
    lifter.decline('it reaches no field or element at its index');
  memory.finish();
  if (isTooLarge(loop)) lifter.decline('it uses too many arrays or numbers');
  const stop = (lifter.cells.get(STOP) as InLanes).lanes as Mask;
  if (stop !== NONE) loop.main.stop = node('v128.any_true', stop.narrow);
  const { conditions, parameters, cost } = lifter;
  return {
    ...{ facts, prelude, loop, counter, conditions, parameters, cost },
    fastMath: lifter.around.fastMath,
    guess: prelude.minus(facts.limit!.value, first),
    most: [facts.rounds!, ...memory.most],
    feeds: memory.feeds,
    totals: ownTotals,
  };
}

function liftLoop(facts: LoopFacts, around: Surroundings): Lifted {
  for (let pass = 0; pass < MAX_PASSES; pass++) {
    const lifter = new Lifter(facts, around);
    const result = orDeclined(() => onePass(lifter));
    if (lifter.changed) continue;
    if (result instanceof Declined) throw result;
    return result;
  }
  throw new Declined(facts.loop.line, 'its inner loops are nested too deeply');
}

/**
 * Lifts the outermost loops that can be, and says what stopped each of the others. With `fastMath`,
 * `isExact` tells the values that it must not round.
 */
export function liftLoops(
  body: Statement,
  analysis: Analysis,
  isExact: Surroundings['isExact'] | undefined,
): { lifted: Lifted[]; unlifted: Map<LoopStatement, Declined> } {
  const [lifted, unlifted] = [[] as Lifted[], new Map<LoopStatement, Declined>()];
  const around = { analysis, fastMath: !!isExact, isExact: isExact ?? (() => false) };
  const visit = (tree: Tree): void => {
    if (isLoop(tree)) {
      const result = orDeclined(() =>
        liftLoop(analysis.ofIndependent(tree), { ...around, carried: new Map() }),
      );
      if (!(result instanceof Declined)) return void lifted.push(result);
      unlifted.set(tree, result);
    }
    subtrees(tree).forEach(visit);
  };
  visit(body);
  return { lifted, unlifted };
}
