import type { Mask } from '../../simd/lanes.ts';
import { INDEX } from '../../simd/lanes.ts';
import type { Loop } from '../../simd/loop.ts';
import { isTooLarge } from '../../simd/loop.ts';
import { NONE } from '../../simd/masks.ts';
import { node } from '../../simd/wasm/graph.ts';
import type { Names } from '../names.ts';
import type { KernelReason } from '../reasons.ts';
import { Declined, orDeclined } from '../reasons.ts';
import { constant, constantNamed } from '../tree/build.ts';
import type { Expression, LoopStatement, Statement, Tree, Variable } from '../tree/tree.ts';
import { isLoop, subtrees } from '../tree/walk.ts';
import type { Walk } from './expressions.ts';
import { boundsOf, liftRound } from './inner-loops.ts';
import type { Surroundings } from './lifter.ts';
import { Lifter, nameOf } from './lifter.ts';
import type { Feed } from './memory.ts';
import { Memory } from './memory.ts';
import type { Total } from './running.ts';
import { totalOf } from './running.ts';
import { liftStatement } from './statements.ts';
import { exactSources, usesOf } from './uses.ts';
import type { InLanes } from './values.ts';
import { STOP } from './values.ts';

// The fourth stage: from the loops of a tree to the intermediate form of lib/simd.

const MAX_PASSES = 32;

/** A loop in the intermediate form, and what JavaScript must do around it. */
export interface Lifted
  extends Pick<
    Lifter,
    'prelude' | 'conditions' | 'parameters' | 'cost' | 'mayLeave' | 'innerBounds'
  > {
  readonly loop: Loop;
  /** What the counter stays below. It needs the first `boundLength` values of the prelude. */
  readonly bound: Expression;
  readonly boundLength: number;
  /** Past any of these, an array has no record. */
  readonly ends: readonly Expression[];
  readonly feeds: readonly Feed[];
  readonly totals: readonly Total[];
}

/** `kept` are the variables that the loop changes, and that are read after it. */
function onePass(lifter: Lifter, kept: readonly Variable[], outer: readonly Variable[]): Lifted {
  const { statement, loop } = lifter;
  const memory = new Memory(lifter);
  const walk: Walk = { lifter, memory, statement: (inner) => liftStatement(walk, inner) };
  const zero = lifter.outer(constant(0));
  const index = { is: 'index', lanes: loop.index(INDEX), shift: zero } as const;
  if (statement.counter) lifter.cells.set(statement.counter.variable, index);
  for (const variable of outer) {
    lifter.cells.set(variable, { is: 'running', variable, fold: undefined, terms: [] });
  }
  const [, bound] = boundsOf(walk, statement, zero);
  const boundLength = lifter.prelude.length;
  liftRound(walk, statement, index);

  lifter.line = statement.line;
  const totals = kept.flatMap((variable) => {
    const value = lifter.cells.get(variable);
    if (value?.is !== 'running' || value.variable !== variable)
      return lifter.decline(
        `it leaves ${nameOf(variable)} as neither a sum, a minimum nor a maximum`,
      );
    return value.fold ? [totalOf(lifter, value)] : [];
  });
  if (!loop.streams.some(({ use }) => use === 'lanes'))
    lifter.decline('it reaches no field or element at its index');
  memory.finish();
  if (isTooLarge(loop)) lifter.decline('it uses too many arrays or numbers');
  const stop = (lifter.cells.get(STOP) as InLanes).lanes as Mask;
  if (stop !== NONE) loop.main.stop = node('v128.any_true', stop.narrow);
  const { prelude, conditions, parameters, cost, mayLeave, innerBounds } = lifter;
  const around = { bound: bound.value, boundLength, ends: [...memory.ends], feeds: memory.feeds };
  return { loop, prelude, conditions, parameters, cost, mayLeave, innerBounds, totals, ...around };
}

export function whyNotSimd(
  { line }: LoopStatement,
  why: string,
  where: number = line,
): KernelReason {
  const subject = where === line ? 'This loop' : `The loop of line ${line}`;
  return { line: where, message: `${subject} does not take SIMD, since ${why}.` };
}

/** Gives the function that lifts a loop of this body, or throws a `Declined`. */
export function loopLifter(
  body: Statement,
  names: Names,
  { fastMath, isProof }: Pick<Surroundings, 'fastMath' | 'isProof'>,
): (statement: LoopStatement) => Lifted {
  const all = usesOf(body);
  const isExact = fastMath ? exactSources(all) : () => false;
  const variables: Variable[] = [];
  const variableFor = (number: number): Variable => {
    variables[number] ??= constantNamed(names.fresh(`given${number}`));
    return variables[number];
  };

  return (statement) => {
    if (!statement.quiet)
      throw new Declined(statement.line, 'other code may run in it, or a list change its length');
    const own = usesOf(statement.body);
    const outer = [...own.values.keys()].filter((variable) => !own.declared.has(variable));
    const kept = outer.filter(
      (variable) =>
        variable.pinned || (all.reads.get(variable) ?? 0) > (own.reads.get(variable) ?? 0),
    );
    const assigned = new Set([...own.values.keys(), ...own.declared]);
    const around: Surroundings = {
      fastMath,
      isProof,
      assigned,
      carried: new Map(),
      variableFor,
      isExact,
    };
    for (let pass = 0; pass < MAX_PASSES; pass++) {
      const lifter = new Lifter(statement, around);
      const result = orDeclined(() => onePass(lifter, kept, outer));
      if (lifter.changed) continue;
      if (result instanceof Declined) throw result;
      return result;
    }
    throw new Declined(statement.line, 'its inner loops are nested too deeply');
  };
}

/** Lifts the outermost loops that can be, and says what stopped each of the others. */
export function liftLoops(
  body: Statement,
  names: Names,
  fastMath: boolean,
): { lifted: Map<LoopStatement, Lifted>; reasons: KernelReason[] } {
  const [lifted, reasons] = [new Map<LoopStatement, Lifted>(), [] as KernelReason[]];
  const liftLoop = loopLifter(body, names, { fastMath, isProof: false });
  const visit = (tree: Tree): void => {
    if (isLoop(tree)) {
      const result = orDeclined(() => liftLoop(tree));
      if (!(result instanceof Declined)) return void lifted.set(tree, result);
      reasons.push(whyNotSimd(tree, result.message, result.line));
    }
    subtrees(tree).forEach(visit);
  };
  visit(body);
  return { lifted, reasons };
}
