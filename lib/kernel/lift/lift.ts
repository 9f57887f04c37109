import { USUAL_ROUNDS } from '../../simd/costs.ts';
import type { Mask } from '../../simd/lanes.ts';
import type { Loop } from '../../simd/loop.ts';
import { isTooLarge } from '../../simd/loop.ts';
import { anyOf, NONE } from '../../simd/masks.ts';
import type { Analysis } from '../analyse/analyse.ts';
import type { LoopFacts } from '../analyse/facts.ts';
import { assignedIn } from '../analyse/flow.ts';
import type { Prelude } from '../analyse/prelude.ts';
import { ONE } from '../analyse/prelude.ts';
import { Declined, orDeclined } from '../reasons.ts';
import { constant } from '../tree/build.ts';
import type { Expression, LoopStatement, Statement, Tree } from '../tree/tree.ts';
import { isLoop, subtrees } from '../tree/walk.ts';
import type { LiftedCounter } from './counters.ts';
import { beginCounter } from './counters.ts';
import type { Walk } from './expressions.ts';
import { liftEffect } from './expressions.ts';
import { checkInnerLoops, liftRound } from './inner-loops.ts';
import type { Surroundings } from './lifter.ts';
import { Lifter } from './lifter.ts';
import { Memory } from './memory.ts';
import type { Total } from './running.ts';
import { beginTotal, countOf, totalsOf } from './running.ts';
import { liftStatement } from './statements.ts';
import type { Feed } from './streams.ts';
import type { InLanes } from './values.ts';
import { STOP } from './values.ts';

// From the independent loops of a tree to the intermediate form of lib/simd. What is declined here is
// only what lanes cannot do.

const MAX_PASSES = 32;

/** A loop in the intermediate form, and what JavaScript must do around it. */
export interface Lifted
  extends Pick<Lifter, 'conditions' | 'parameters' | 'cost' | 'isAwkward' | 'advice'> {
  readonly facts: LoopFacts;
  readonly prelude: Prelude;
  readonly fastMath: boolean;
  readonly loop: Loop;
  readonly counters: readonly LiftedCounter[];
  /** How many times its `cost` a record takes, for the length of its inner loops. */
  readonly weight: Expression;
  /** JavaScript does the rounds at an edge first, as many as the greatest of these. */
  readonly leads: readonly Expression[];
  /** It does no more rounds than any of these, after which the loop ends or comes to an edge. */
  readonly most: readonly Expression[];
  readonly feeds: readonly Feed[];
  /** A branch that is much of its work: what JavaScript takes for it, and where its records are counted. */
  readonly branch: { readonly cost: number; readonly index: number } | undefined;
  readonly totals: readonly Total[];
}

function weightOf({ prelude, weights, cost }: Lifter): Expression {
  const all = Math.max(
    weights.reduce((sum, [own]) => sum + own, 0),
    cost,
  );
  return weights.reduce(
    (sum, [own, rounds]) =>
      prelude.plus(
        sum,
        prelude.times(
          prelude.minus(rounds, constant(USUAL_ROUNDS)),
          constant(own / all / USUAL_ROUNDS),
        ),
      ),
    ONE,
  );
}

function onePass(lifter: Lifter): Lifted {
  const { loop, facts, prelude } = lifter;
  const memory = new Memory(lifter);
  const { stretch } = memory;
  const walk: Walk = { lifter, memory, statement: (inner) => liftStatement(walk, inner) };
  const states = facts.carried.filter((state) => state.as === 'total');
  const counters = facts.carried.flatMap((state) =>
    state.as === 'counter' ? [beginCounter(lifter, stretch, state)] : [],
  );
  for (const total of states) beginTotal(lifter, total);
  const test = facts.loop.step === 'loop' && facts.loop.test;
  if (test && assignedIn(test).size > 0) liftEffect(walk, test);
  liftRound(walk, facts.loop);

  lifter.line = facts.loop.line;
  const totals = totalsOf(lifter, states);
  if (loop.streams.every(({ byteStride }) => byteStride === 0))
    lifter.decline('it reaches no field or element at its index');
  const feeds = memory.finish();
  if (lifter.gathers && !lifter.computes)
    lifter.decline('it only looks up tables, which lanes do no quicker');
  const heavy = lifter.branch && lifter.branch.cost > lifter.cost ? lifter.branch : undefined;
  const branch = heavy && { cost: heavy.cost, index: countOf(lifter, heavy.mask) };
  if (isTooLarge(loop)) lifter.decline('it uses too many arrays or numbers');
  const stop = (lifter.cells.get(STOP) as InLanes).lanes as Mask;
  if (stop !== NONE) loop.main.stop = anyOf(stop);
  const { conditions, parameters, cost, advice } = lifter;
  // Two indexes of one array are likely to meet.
  const isAwkward =
    lifter.isAwkward ||
    facts.memory.pairs.some(({ written, other }) => written.area === other.area);
  const mayLeave = facts.exits.some(({ way }) => way === 'jump');
  return {
    ...{
      facts,
      prelude,
      loop,
      counters,
      conditions,
      parameters,
      cost,
      feeds,
      totals,
      isAwkward,
      advice,
    },
    branch,
    fastMath: lifter.around.fastMath,
    weight: weightOf(lifter),
    // A `break` in those rounds would not end the loop.
    leads: mayLeave ? [] : [...stretch.leads],
    most: [facts.rounds!, ...stretch.most],
  };
}

function liftLoop(facts: LoopFacts, around: Surroundings): Lifted {
  checkInnerLoops(facts);
  for (let pass = 0; pass < MAX_PASSES; pass++) {
    const lifter = new Lifter(facts, around);
    const result = orDeclined(() => onePass(lifter));
    if (lifter.changed) continue;
    if (result instanceof Declined) throw result;
    if (lifter.around.carried.size > 0) result.loop.widen();
    return result;
  }
  throw new Declined(facts.loop.line, 'its inner loops are nested too deeply');
}

/**
 * Lifts the outermost loops that can be, with those inside an awkward one, and says what stopped each of the others. With `fastMath`,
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
      if (result instanceof Declined) unlifted.set(tree, result);
      else if (lifted.push(result) && !result.isAwkward) return;
    }
    subtrees(tree).forEach(visit);
  };
  visit(body);
  return { lifted, unlifted };
}
