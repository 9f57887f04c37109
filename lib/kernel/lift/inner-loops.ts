import { toWhole } from '../../simd/arithmetic.ts';
import type { Form, Lanes, Mask } from '../../simd/lanes.ts';
import { fromInt, INDEX, INT32, intOf } from '../../simd/lanes.ts';
import { carry } from '../../simd/loop.ts';
import { ALL, maskOf, NONE } from '../../simd/masks.ts';
import { USUAL_ROUNDS } from '../../simd/module.ts';
import type { Node } from '../../simd/wasm/graph.ts';
import { firstLane, ints, node, Repeat } from '../../simd/wasm/graph.ts';
import { binary, constant } from '../tree/build.ts';
import type { Expression, Label, LoopStatement } from '../tree/tree.ts';
import { chooserOf, jumpCount, merged, skippable } from './branches.ts';
import type { Walk } from './expressions.ts';
import { lift } from './expressions.ts';
import type { Exit, Lifter } from './lifter.ts';
import type { Cell, Index, Outer, State, Value } from './values.ts';
import { inLanes } from './values.ts';

// Loops inside the lifted one. All four records go through their rounds together.

const ROUND_COST = 3;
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

/** The first number that a loop counts, and the one that it stays below. */
export function boundsOf(walk: Walk, loop: LoopStatement, from: Value | undefined): [Outer, Outer] {
  const { lifter, memory } = walk;
  if (loop.step === 'each')
    return [lifter.outer(constant(loop.first)), memory.lengthOf(loop.input)];
  const subject = loop === lifter.statement ? 'it' : 'an inner loop';
  if (!loop.counter)
    lifter.decline(`${subject} does not count as \`for (let i = 0; i < n; i++)\` does`);
  const before = new Map(lifter.cells);
  const to = lift(walk, loop.counter!.bound!);
  const isPure = [...lifter.cells].every(([cell, value]) => before.get(cell) === value);
  if (from?.is !== 'outer' || to.is !== 'outer' || lifter.typeOf(to) !== 'number' || !isPure)
    lifter.decline(`${subject} has bounds that are not the same for every record`);
  return [from as Outer, to as Outer];
}

/** One round, for the records at an index. */
export function liftRound(walk: Walk, loop: LoopStatement, index: Index | Outer): void {
  const { lifter } = walk;
  lifter.spend(ROUND_COST);
  lifter.cells.set(loop.counter!.variable, index);
  if (loop.step === 'each')
    lifter.cells.set(loop.at, {
      is: 'position',
      input: loop.input,
      index: index as Index,
      elements: [],
    });
  withExit(lifter, loop.label, 'continue', () => walk.statement(loop.body));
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

/** A round that leaves the bound as it is, since JavaScript tests that before every round. */
function innerRound(
  walk: Walk,
  loop: LoopStatement,
  index: Index | Outer,
  from: Outer,
  to: Outer,
): void {
  liftRound(walk, loop, index);
  if (walk.lifter.state && !isSameOuter(boundsOf(walk, loop, from)[1], to))
    walk.lifter.decline('an inner loop changes its own bound');
}

/** Which cells it changes is learnt by going over it, so that takes more than one pass. */
function repeated(walk: Walk, loop: LoopStatement, from: Outer, to: Outer): void {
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
  let depth = 0;
  for (let outer = repeat.outer!; outer !== lifter.loop.main; outer = outer.outer!) depth++;
  lifter.innerBounds[depth] = [...(lifter.innerBounds[depth] ?? []), to.value];
  lifter.share *= USUAL_ROUNDS;
  const index: Index = {
    is: 'index',
    lanes: fromInt(node('i32x4.splat', repeat.counter), INDEX, [0, INT32[1] - 1]),
    shift: lifter.outer(constant(0)),
    inner: { counter: repeat.counter, from, to },
  };
  const broken = jumpsOf(lifter, loop.label, 'break', () =>
    innerRound(walk, loop, index, from, to),
  );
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
    const either = next && cell !== loop.counter!.variable ? choose(next, first) : undefined;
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
  after.delete(loop.counter!.variable);
  lifter.state = { mask: before.mask, cells: after };
}

function isSameOuter({ value: a }: Outer, { value: b }: Outer): boolean {
  if (a.op === 'variable') return b.op === 'variable' && a.variable === b.variable;
  return a.op === 'constant' && b.op === 'constant' && Object.is(a.value, b.value);
}

export function liftInnerLoop(walk: Walk, loop: LoopStatement): void {
  const { lifter } = walk;
  const counter = loop.counter?.variable;
  const [from, to] = boundsOf(walk, loop, lifter.cells.get(counter!));
  const [first, end] = [from.value, to.value].map((bound) =>
    bound.op === 'constant' ? (bound.value as number) : Number.NaN,
  ) as [number, number];
  if (!(end - first <= MAX_UNROLLED)) {
    repeated(walk, loop, from, to);
    return;
  }
  // Written out, its counter is a constant, which can index a fixed array.
  withExit(lifter, loop.label, 'break', () => {
    for (let index = first; index < end && lifter.state; index++) {
      innerRound(walk, loop, lifter.outer(constant(index)), from, to);
    }
  });
  lifter.state?.cells.delete(counter!);
}
