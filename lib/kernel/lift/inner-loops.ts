import { COSTS, USUAL_ROUNDS } from '../../simd/costs.ts';
import type { Mask } from '../../simd/lanes.ts';
import { carry } from '../../simd/loop.ts';
import { ALL, and, anyOf, maskOf, NONE } from '../../simd/masks.ts';
import { integer, ints, node, Repeat } from '../../simd/wasm/graph.ts';
import type { InnerLoop, LoopFacts } from '../analyse/facts.ts';
import { assignedIn } from '../analyse/flow.ts';
import { numberIn } from '../analyse/prelude.ts';
import { Declined } from '../reasons.ts';
import { binary, constant } from '../tree/build.ts';
import type { Expression, LoopStatement } from '../tree/tree.ts';
import { forEachIn, isLoop, subtrees } from '../tree/walk.ts';
import { branch, cellOfExit, jump, jumpsOf, merged, withExit } from './branches.ts';
import { CarriedCells, MAX_COUNT } from './carried-cells.ts';
import type { Walk } from './expressions.ts';
import { liftEffect, liftIf, liftTest } from './expressions.ts';
import type { Exit } from './lifter.ts';
import { SPREAD } from './memory.ts';
import { liftBinary } from './operators.ts';
import { changedWithin } from './running.ts';
import type { InLanes, State } from './values.ts';
import { STOP } from './values.ts';

// Loops inside the lifted one. All records of a group go round together, until the last has left.

/** A loop of up to so many rounds is written out, unless those around it make that too many copies. */
const MAX_UNROLLED = 16;
const MAX_COPIES = 64;
/**
 * A loop that does not count its rounds leaves its records to JavaScript after so many. One of them may
 * never end, and come after a record at which JavaScript stops.
 */
const MAX_UNCOUNTED_ROUNDS = 2 ** 20;

/** Whether a test only computes with variables, so that it does nothing, and has no rare cases. */
export function isPlainTest(test: Expression): boolean {
  if (test.op === 'read') return test.key.op === 'constant' && test.object.op === 'variable';
  const isPlain =
    test.op === 'binary'
      ? test.operator !== '%' && (test.operator !== '**' || numberIn(test.right) === 2)
      : test.op === 'math'
        ? /^(abs|min|max|sqrt|floor|ceil)$/.test(test.name)
        : /^(constant|variable|length|unary|conditional)$/.test(test.op);
  return isPlain && (subtrees(test) as Expression[]).every(isPlainTest);
}

/** The body and the update. */
export function liftRound(walk: Walk, loop: LoopStatement): void {
  const { lifter, memory } = walk;
  lifter.spend(COSTS.scalarRound);
  const index = loop.step === 'each' && lifter.cells.get(loop.counter!.variable)!;
  if (index) {
    const { input, at } = loop;
    lifter.cells.set(at, memory.position(loop, input, index));
  }
  withExit(lifter, loop.label, 'continue', () => walk.statement(loop.body));
  if (!lifter.state) return;
  if (index)
    lifter.cells.set(
      loop.counter!.variable,
      liftBinary(lifter, '+', index, lifter.outer(constant(1))),
    );
  else if (loop.step === 'loop' && loop.update) liftEffect(walk, loop.update);
}

const testOf = (loop: LoopStatement): Expression | undefined =>
  loop.step === 'loop' ? loop.test : undefined;

/** Has the records leave for which the loop's test fails. */
function leaveUnless(walk: Walk, loop: LoopStatement, test: Expression): void {
  const { lifter } = walk;
  const exit = lifter.exits.findLast(
    ({ label, keyword }) => label === loop.label && keyword === 'break',
  )!;
  if (lifter.state)
    liftIf(
      walk,
      test,
      () => {},
      () => jump(lifter, exit),
    );
}

function repeated(walk: Walk, loop: LoopStatement, facts: InnerLoop, isCounted: boolean): void {
  const { lifter } = walk;
  const before = lifter.state!;
  const rounds = isCounted ? facts.rounds! : constant(MAX_UNCOUNTED_ROUNDS);
  lifter.require(binary('<', rounds, constant(MAX_COUNT)));
  const repeat = new Repeat(lifter.repeat, integer(0), lifter.integerOf(rounds), 1);
  const test = testOf(loop);
  // A plain test comes first in a round. Any other has been done before the loop, and comes last.
  const [first, last] =
    test && isPlainTest(test) ? [isCounted && facts.isExact ? undefined : test] : [undefined, test];
  const cells = new CarriedCells(lifter, loop, facts, repeat, rounds);
  const mayLeave = !!first || cells.mayBreak || !isCounted;
  const [going, finishGoing] = mayLeave ? carry(repeat, { type: 'mask' }) : [before.mask];

  const startCost = lifter.cost;
  lifter.state = { mask: going as Mask, cells: new Map(cells.atStart) };
  lifter.repeat = repeat;
  const { share } = lifter;
  lifter.share *= USUAL_ROUNDS * (isCounted ? 1 : COSTS.evenness);
  lifter.inner.set(loop, { counter: repeat.counter, facts });
  const mask = first ? and(going as Mask, lifter.truthOf(liftTest(walk, first))) : (going as Mask);
  lifter.state = { mask, cells: lifter.cells };
  const further = new Set<Exit>();
  const broken = jumpsOf(lifter, { label: loop.label, keyword: 'break', further }, () => {
    liftRound(walk, loop);
    if (last) leaveUnless(walk, loop, last);
  });
  lifter.inner.delete(loop);
  lifter.share = share;
  lifter.repeat = repeat.outer!;
  if (isCounted && !mayLeave && repeat.depth === 2)
    lifter.weights.push([lifter.cost - startCost, rounds]);

  const next = lifter.state as State | undefined;
  finishGoing?.(before.mask, next?.mask ?? NONE);
  if (mask !== ALL) repeat.stop = node('i32.eqz', anyOf(mask));
  const stop = (cells.atStart.get(STOP) as InLanes).lanes as Mask;
  // What a record holds once it has been left to JavaScript might keep it going for ever.
  if (!isCounted && stop !== NONE) repeat.stop = node('i32.or', repeat.stop!, anyOf(stop));
  if (broken.length > 0) cells.noteBreak();
  lifter.state = {
    mask: before.mask,
    cells: cells.finish(next, merged(lifter, [next, ...broken])!, mayLeave ? mask : undefined),
  };
  if (!isCounted) {
    const count = node('i32x4.splat', repeat.resultOf(repeat.counter));
    lifter.stopAt(maskOf(node('i32x4.eq', count, ints(MAX_UNCOUNTED_ROUNDS))));
  }
  for (const exit of further) {
    const hasJumped = lifter.cellOf(lifter.state!, cellOfExit(exit))!;
    lifter.cells.delete(cellOfExit(exit));
    branch(
      lifter,
      hasJumped,
      () => void jump(lifter, exit),
      () => undefined,
    );
  }
}

/** Written out, its counters are constants, which can index a fixed array. */
function unrolled(walk: Walk, loop: LoopStatement, { isExact }: InnerLoop, count: number): void {
  const { lifter } = walk;
  const test = testOf(loop);
  const isNeeded = test && !(isExact && isPlainTest(test));
  lifter.copies *= count || 1;
  for (let round = 0; round <= count && lifter.state; round++) {
    lifter.inner.set(loop, round);
    if (isNeeded) leaveUnless(walk, loop, test);
    if (lifter.state && round < count) liftRound(walk, loop);
  }
  lifter.inner.delete(loop);
  lifter.copies /= count || 1;
}

/** Declines, with no pass over the loop, for what only an inner loop that is written out may do. */
export function checkInnerLoops({ loop, innerRounds, carried, memory }: LoopFacts): void {
  forEachIn(loop, (inner) => {
    if (inner === loop || !isLoop(inner) || numberIn(innerRounds.get(inner))! <= MAX_UNROLLED)
      return;
    const sum = carried.find(
      (one) => one.as === 'total' && one.fold === '+' && assignedIn(inner).has(one.variable),
    );
    if (sum) throw new Declined(inner.line, changedWithin(sum.variable));
    if (
      memory.footprints.some(({ index, written }) => written.length > 0 && index!.steps.has(inner))
    )
      throw new Declined(inner.line, SPREAD);
  });
}

export function liftInnerLoop(walk: Walk, loop: LoopStatement): void {
  const { lifter, memory } = walk;
  const facts =
    lifter.facts.inside().loops.get(loop) ?? lifter.decline('an inner loop is not understood');
  const isCounted = !!facts.rounds && facts.isEven && memory.stretch.assume(facts.bounds);
  const [count, test] = [numberIn(facts.rounds)!, testOf(loop)];
  if (loop.step === 'each')
    lifter.cells.set(loop.counter!.variable, lifter.outer(constant(loop.first)));
  withExit(lifter, loop.label, 'break', () => {
    if (isCounted && count <= MAX_UNROLLED && count * lifter.copies <= MAX_COPIES)
      return unrolled(walk, loop, facts, count);
    if (test && !isPlainTest(test)) leaveUnless(walk, loop, test);
    if (lifter.state) repeated(walk, loop, facts, isCounted);
  });
}
