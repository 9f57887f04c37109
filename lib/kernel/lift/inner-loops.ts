import { toWhole } from '../../simd/arithmetic.ts';
import type { Form, Lanes, Mask } from '../../simd/lanes.ts';
import { fromInt, INDEX, INT32, intOf } from '../../simd/lanes.ts';
import { carry } from '../../simd/loop.ts';
import { ALL, maskOf, NONE } from '../../simd/masks.ts';
import { USUAL_ROUNDS } from '../../simd/module.ts';
import type { Node } from '../../simd/wasm/graph.ts';
import { firstLane, ints, node, Repeat } from '../../simd/wasm/graph.ts';
import { numberIn, ONE } from '../analyse/prelude.ts';
import { nameOf } from '../names.ts';
import { binary, constant } from '../tree/build.ts';
import type { Expression, Label, LoopStatement, Variable } from '../tree/tree.ts';
import { chooserOf, jumpCount, merged, skippable } from './branches.ts';
import type { Walk } from './expressions.ts';
import { lift, liftEffect } from './expressions.ts';
import type { Exit, InnerRound, Lifter } from './lifter.ts';
import type { Cell, Outer, State, Value } from './values.ts';
import { inLanes } from './values.ts';

// Loops inside the lifted one. All four records go through their rounds together.

/** That of its test. Adding to the counter costs one more. */
const ROUND_COST = 2;
/** A loop of up to so many rounds is written out. */
const MAX_UNROLLED = 16;

/** Among the cells that a loop changes, if it has a `break`. */
const BROKEN = 'broken';

/** Goes over code that a jump may leave. Gives the states that have jumped. */
function jumpsOf(
  lifter: Lifter,
  label: Label,
  keyword: Exit['keyword'],
  walk: () => void,
): State[] {
  lifter.exits.push({ label, keyword, repeat: lifter.repeat, states: [] });
  walk();
  return lifter.exits.pop()!.states;
}

/** The same where they come together again at its end. */
export function withExit(
  lifter: Lifter,
  label: Label,
  keyword: Exit['keyword'],
  walk: () => void,
): void {
  const [{ mask }, jumps] = [lifter.state!, jumpCount(lifter)];
  const states = jumpsOf(lifter, label, keyword, walk);
  const rest = lifter.cost - (states.at(-1)?.cost ?? lifter.cost);
  const state = merged(lifter, [skippable(lifter, lifter.state, states, rest, 1), ...states]);
  lifter.state = state && jumpCount(lifter) === jumps ? { mask, cells: state.cells } : state;
}

/** The counter of a loop that goes up by 1, and the number that it stays below. */
export function limitOf(walk: Walk, loop: LoopStatement): [counter: Variable, to: Outer] {
  const { lifter } = walk;
  const subject = loop === lifter.facts.loop ? 'it' : 'an inner loop';
  const { limit } = lifter.around.analysis.of(loop)!;
  const { test, update } = loop.quotes ?? {};
  const wanted = 'count up by 1, as `for (let i = 0; i < n; i++)` does';
  if (limit && numberIn(limit.counter.step) !== 1) {
    const step = update
      ? `the update ${update}`
      : `steps of ${nameOf(limit.counter.variable)} that are not 1`;
    return lifter.decline(`${subject} has ${step}; ${wanted}`);
  }
  if (limit?.operator[0] !== '<')
    return lifter.decline(
      `${subject} has ${test ? `the test ${test}` : 'no test in its head'}; ${wanted}`,
    );
  const to = lift(walk, limit.source);
  if (to.is !== 'outer' || lifter.typeOf(to) !== 'number')
    return lifter.decline(`${subject} has bounds that are not the same for every record`);
  const { prelude } = lifter;
  const end =
    limit.operator === '<' ? to.value : prelude.plus(prelude.call('floor', to.value), ONE);
  return [limit.counter.variable, lifter.outer(end)];
}

/** One round, with this value of the counter. */
export function liftRound(walk: Walk, loop: LoopStatement, counter: Variable, value: Value): void {
  const { lifter, memory } = walk;
  lifter.spend(ROUND_COST + +(loop.step === 'each'));
  lifter.cells.set(counter, value);
  if (loop.step === 'each') {
    const { input } = loop;
    const inner = lifter.inner.get(loop) as Exclude<InnerRound, number> | undefined;
    const first: Expression = inner?.from ?? { op: 'variable', variable: counter, kind: 'number' };
    const reach = memory.reachFrom(first, memory.lengthOf(input), inner);
    lifter.cells.set(loop.at, { is: 'position', input, reach, elements: [] });
  }
  withExit(lifter, loop.label, 'continue', () => walk.statement(loop.body));
  if (lifter.state && loop.step === 'loop' && loop.update) liftEffect(walk, loop.update);
}

const formOf = (lanes: Lanes): Form =>
  lanes.type === 'mask' ? { type: 'mask' } : { type: lanes.type, precision: lanes.precision };

type Finish = (first: Lanes, next: Lanes) => Lanes;

/** A bound as an i32. */
function scalarOf(lifter: Lifter, bound: Outer): Node {
  const { value } = bound;
  if (value.op !== 'constant' || !(Math.abs(value.value as number) < INT32[1])) {
    const size: Expression = { op: 'math', name: 'abs', args: [value], kind: 'number' };
    lifter.require(binary('<', size, constant(INT32[1])));
  }
  return firstLane(intOf(toWhole('ceil', lifter.numbersOf(bound))));
}

/** Notes that a loop changes a cell. With no form, the cell cannot be used in it or after it. */
function learn(lifter: Lifter, forms: Map<Cell, Form | undefined>, cell: Cell, form?: Form): void {
  const known = forms.get(cell);
  if (forms.has(cell) && (!known || JSON.stringify(known) === JSON.stringify(form))) return;
  forms.set(cell, form);
  lifter.changed = true;
}

/** Which cells it changes is learnt by going over it, so that takes more than one pass. */
function repeated(
  walk: Walk,
  loop: LoopStatement,
  counter: Variable,
  from: Outer,
  to: Outer,
): void {
  const { lifter } = walk;
  const [before, { carried }] = [lifter.state!, lifter.around];
  const repeat = new Repeat(lifter.repeat, scalarOf(lifter, from), scalarOf(lifter, to), 1);
  if (!carried.has(loop)) carried.set(loop, new Map());
  const forms = carried.get(loop)!;

  const cells = new Map(before.cells);
  const finishes = new Map<Cell, Finish>();
  for (const [cell, form] of forms) {
    if (cells.get(cell)?.is === 'running') lifter.changedWithin.add(cell);
    if (form && (typeof cell === 'string' || lifter.typeOf(cells.get(cell)))) {
      const [lanes, finish] = carry(repeat, form);
      cells.set(cell, inLanes(lanes));
      finishes.set(cell, finish);
    } else cells.delete(cell);
  }
  // The records that have not left by a `break`.
  const breaks = forms.has(BROKEN);
  const [going, finishGoing] = breaks ? carry(repeat, { type: 'mask' }) : [before.mask];
  const atStart: State = { mask: going as Mask, cells };
  if (going !== ALL) repeat.stop = node('i32.eqz', node('v128.any_true', atStart.mask.narrow));

  lifter.state = { mask: atStart.mask, cells: new Map(cells) };
  lifter.repeat = repeat;
  lifter.share *= USUAL_ROUNDS;
  lifter.inner.set(loop, { counter: repeat.counter, from: from.value, to: to.value });
  const range = [numberIn(from.value) ?? INT32[0], INT32[1] - 1] as const;
  const index = inLanes(fromInt(node('i32x4.splat', repeat.counter), INDEX, range));
  const broken = jumpsOf(lifter, loop.label, 'break', () => liftRound(walk, loop, counter, index));
  lifter.share /= USUAL_ROUNDS;
  lifter.repeat = repeat.outer!;
  finishGoing?.(before.mask, lifter.state?.mask ?? NONE);
  if (broken.length > 0) learn(lifter, forms, BROKEN);
  const atEnd = merged(lifter, [lifter.state, ...broken])!;

  // Without a `break`, the choice only finds the form that holds both values.
  const choose = chooserOf(lifter, () => (breaks ? atStart.mask : maskOf(ints(-1))));
  const after = new Map(cells);
  for (const cell of new Set([...cells.keys(), ...atEnd.cells.keys()])) {
    const [initial, first, next] = [before, atStart, atEnd].map((state) =>
      lifter.cellOf(state, cell),
    );
    const finish = finishes.get(cell);
    if (!first || (first === next && !finish)) continue;
    const either = next && cell !== counter ? choose(next, first) : undefined;
    const whole = either && initial && choose(either, initial);
    learn(lifter, forms, cell, whole?.is === 'lanes' ? formOf(whole.lanes) : undefined);
    if (!whole || (!finish && !lifter.changed)) {
      if (typeof cell === 'string' && initial) lifter.decline('an inner loop is not understood');
      after.delete(cell);
    } else if (lifter.changed) after.set(cell, whole);
    else
      after.set(
        cell,
        inLanes(finish!(lifter.lanesOf(initial), lifter.lanesOf(breaks ? either : next!))),
      );
  }
  after.delete(counter);
  lifter.state = { mask: before.mask, cells: after };
}

export function liftInnerLoop(walk: Walk, loop: LoopStatement): void {
  const { lifter } = walk;
  const [counter, to] = limitOf(walk, loop);
  const from = lift(
    walk,
    loop.step === 'each'
      ? constant(loop.first)
      : { op: 'variable', variable: counter, kind: 'number' },
  );
  if (from.is !== 'outer' || from.value.kind !== 'number')
    lifter.decline('an inner loop has bounds that are not the same for every record');
  const start = (from as Outer).value;
  lifter.requireInteger(start);
  const [first, end] = [numberIn(start) ?? Number.NaN, numberIn(to.value) ?? Number.NaN];
  if (!(end - first <= MAX_UNROLLED)) {
    repeated(walk, loop, counter, from as Outer, to);
    return;
  }
  // Written out, its counter is a constant, which can index a fixed array.
  withExit(lifter, loop.label, 'break', () => {
    for (let round = 0; first + round < end && lifter.state; round++) {
      lifter.inner.set(loop, round);
      liftRound(walk, loop, counter, lifter.outer(constant(first + round)));
    }
  });
  lifter.state?.cells.delete(counter);
}
