import type { Mask, Numbers } from '../../simd/lanes.ts';
import { mapNodes } from '../../simd/lanes.ts';
import { ALL, and, not, or, select, selectMask } from '../../simd/masks.ts';
import { BRANCH_SHARE } from '../../simd/module.ts';
import type { Node } from '../../simd/wasm/graph.ts';
import { node, when } from '../../simd/wasm/graph.ts';
import { conditional } from '../tree/build.ts';
import type { Lifter } from './lifter.ts';
import { chosenRunning } from './running.ts';
import type { Cell, Outer, State, Value } from './values.ts';
import { inLanes } from './values.ts';

// Every record goes down both sides of a branch. Where the sides meet, each cell is chosen by a mask.

/** Gives `undefined` where no one value can stand for the two. */
type Chooser = (yes: Value, no: Value) => Value | undefined;

/** `outer` is the test, if that is the same for all records. */
export function chooserOf(lifter: Lifter, mask: () => Mask, outer?: Outer): Chooser {
  return (yes, no) => {
    if (
      outer &&
      yes.is === 'outer' &&
      no.is === 'outer' &&
      typeof yes.value.kind === 'string' &&
      typeof no.value.kind === 'string'
    )
      return lifter.outer(conditional(outer.value, yes.value, no.value), yes, no);
    if (yes.is === 'running' && no.is === 'running') return chosenRunning(lifter, mask(), yes, no);
    const type = lifter.typeOf(yes);
    if (!type || type !== lifter.typeOf(no)) return undefined;
    const [first, second] = [lifter.lanesOf(yes), lifter.lanesOf(no)];
    return inLanes(
      type === 'boolean'
        ? selectMask(mask(), first as Mask, second as Mask)
        : select(mask(), first as Numbers, second as Numbers),
    );
  };
}

function mergedCells(lifter: Lifter, yes: State, no: State, choose: Chooser): Map<Cell, Value> {
  const cells = new Map<Cell, Value>();
  for (const cell of new Set([...yes.cells.keys(), ...no.cells.keys()])) {
    const [first, second] = [lifter.cellOf(yes, cell), lifter.cellOf(no, cell)];
    const value = first === second ? first : first && second && choose(first, second);
    if (value) cells.set(cell, value);
    else if (typeof cell === 'string')
      lifter.decline('what it writes depends on the records before');
  }
  return cells;
}

/** What a branch must cost JavaScript, for the test of whether any lane takes it to pay. */
const MIN_SKIPPED_COST = 24;

/**
 * Has what a state holds computed only if some record of the group takes it, should that be much
 * work. `cost` is what it has added for JavaScript, which has counted it as taken `share` of the time.
 */
export function skippable(
  lifter: Lifter,
  state: State | undefined,
  others: readonly State[],
  cost: number,
  share: number,
): State | undefined {
  if (!state || state.mask === ALL || cost < MIN_SKIPPED_COST * lifter.share * share) return state;
  lifter.cost -= cost * (1 - BRANCH_SHARE / share);
  const test = node('v128.any_true', state.mask.narrow);
  const lazily = (lanes: Node): Node =>
    lanes.repeat === lifter.repeat ? when(test, lanes) : lanes;
  const cells = new Map(state.cells);
  for (const [cell, value] of state.cells) {
    const before = others.map((other) => other.cells.get(cell));
    if (before.includes(value)) continue;
    if (value.is === 'lanes') cells.set(cell, inLanes(mapNodes(value.lanes, lazily)));
    if (value.is !== 'running') continue;
    const terms = value.terms.map((term) =>
      before.some((old) => old?.is === 'running' && old.terms.includes(term))
        ? term
        : { value: mapNodes(term.value, lazily), mask: mapNodes(term.mask, lazily) },
    );
    cells.set(cell, { ...value, terms });
  }
  return { mask: state.mask, cells };
}

/** The one state of records that have come by several ways. */
export function merged(lifter: Lifter, states: readonly (State | undefined)[]): State | undefined {
  return states.reduce((rest, state) => {
    if (!rest || !state) return rest ?? state;
    const choose = chooserOf(lifter, () => state.mask);
    return { mask: or(state.mask, rest.mask), cells: mergedCells(lifter, state, rest, choose) };
  }, undefined);
}

export const jumpCount = ({ exits }: Lifter): number =>
  exits.reduce((count, { states }) => count + states.length, 0);

/** What a test that no processor can foresee costs JavaScript. */
const BRANCH_COST = 3;

/** Goes down both sides. Gives the value that they give, if they give one that can be chosen. */
export function branch(
  lifter: Lifter,
  test: Value,
  yes: () => Value | undefined,
  no: () => Value | undefined,
): Value | undefined {
  if (test.is === 'outer' && test.value.op === 'constant') return test.value.value ? yes() : no();
  const [before, jumps] = [lifter.state!, jumpCount(lifter)];
  const mask = lifter.truthOf(test);
  lifter.spend(BRANCH_COST);
  lifter.share /= 2;
  const [first, second] = [yes, no].map((side) => {
    const own = side === yes ? mask : not(mask);
    lifter.state = { mask: and(before.mask, own), cells: new Map(before.cells) };
    const start = lifter.cost;
    const value = side();
    return { value, state: lifter.state as State | undefined, cost: lifter.cost - start };
  }) as [Side, Side];
  lifter.share *= 2;

  const hasJumped = jumpCount(lifter) > jumps;
  if (!first.state || !second.state) {
    lifter.state = first.state ?? second.state;
    return (first.state ? first : second).value;
  }
  const choose = chooserOf(lifter, () => mask, test.is === 'outer' ? test : undefined);
  const [yesState, noState] = [first, second].map(({ state, cost }) =>
    skippable(lifter, state, [before], cost, 1 / 2),
  ) as [State, State];
  lifter.state = {
    mask: hasJumped ? or(first.state.mask, second.state.mask) : before.mask,
    cells: mergedCells(lifter, yesState, noState, choose),
  };
  return first.value && second.value && choose(first.value, second.value);
}

interface Side {
  readonly value: Value | undefined;
  readonly state: State | undefined;
  readonly cost: number;
}
