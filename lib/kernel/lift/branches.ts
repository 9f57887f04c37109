import { BRANCH_SHARE, COSTS } from '../../simd/costs.ts';
import type { Mask } from '../../simd/lanes.ts';
import { constant, intOf, mapNodes } from '../../simd/lanes.ts';
import { ALL, and, anyOf, NONE, not, or, select, selectMask } from '../../simd/masks.ts';
import type { Node } from '../../simd/wasm/graph.ts';
import { when } from '../../simd/wasm/graph.ts';
import { conditional } from '../tree/build.ts';
import type { Label } from '../tree/tree.ts';
import { clamped } from './gathers.ts';
import type { Exit, Lifter } from './lifter.ts';
import { chosenRunning } from './running.ts';
import type { Cell, InLanes, Outer, Position, State, Value } from './values.ts';
import { inLanes, LOST } from './values.ts';

// Every record goes down both sides of a branch. Where the sides meet, each cell is chosen by a mask.

/** Gives `undefined` where no one value can stand for the two. */
type Chooser = (yes: Value, no: Value) => Value | undefined;

/** `outer` is the test, if that is the same for all records. */
export function chooserOf(lifter: Lifter, mask: () => Mask, outer?: Outer): Chooser {
  return (yes, no) => {
    if (yes.is === 'outer' && no.is === 'outer') {
      if (lifter.prelude.isSame(yes.value, no.value) && yes.exact === no.exact) return yes;
      const isNever = (value: Value): boolean => lifter.typeOf(value) === 'blank';
      if (outer && [yes, no].every((one) => typeof one.value.kind === 'string' && !isNever(one)))
        return lifter.outer(conditional(outer.value, yes.value, no.value), yes, no);
    }
    if (yes.is === 'running' && no.is === 'running') return chosenRunning(lifter, mask(), yes, no);
    if (yes.is === 'position' && no.is === 'position')
      return chosenPosition(lifter, mask(), yes, no);
    return chosenLanes(lifter, mask(), yes, no);
  };
}

function chosenLanes(lifter: Lifter, mask: Mask, yes: Value, no: Value): InLanes | undefined {
  const types = [yes, no].map((value) => lifter.typeOf(value));
  const type = types.includes('boolean') ? 'boolean' : 'number';
  if (!types.every((own) => own === type || own === 'blank')) return undefined;
  const lanes =
    type === 'boolean'
      ? selectMask(mask, lifter.truthOf(yes), lifter.truthOf(no))
      : select(mask, lifter.numbersOf(yes), lifter.numbersOf(no));
  const [first, second] = [lifter.blankOf(yes), lifter.blankOf(no)];
  return {
    is: 'lanes',
    lanes,
    blank: (first ?? second) && select(mask, first ?? constant(0), second ?? constant(0)),
    keepsOld: [yes, no].some((value) => value.is === 'lanes' && value.keepsOld),
  };
}

/** Each has been checked where it was made. The lanes that made neither get one that is there. */
function chosenPosition(
  lifter: Lifter,
  mask: Mask,
  yes: Position,
  no: Position,
): Position | undefined {
  const index = chosenLanes(lifter, mask, yes.index, no.index);
  if (!index || yes.input !== no.input || `${yes.elements}` !== `${no.elements}`) return undefined;
  const length = lifter.prelude.of({ op: 'length', input: yes.input, kind: 'number' });
  return {
    ...yes,
    index,
    reach: { indexes: clamped(lifter, intOf(lifter.numbersOf(index)), length), offset: 0 },
  };
}

/** A variable that one way has not given a value is not read on that way, as the analysis has shown. */
function mergedCells(lifter: Lifter, yes: State, no: State, choose: Chooser): Map<Cell, Value> {
  const cells = new Map<Cell, Value>();
  for (const cell of new Set([...yes.cells.keys(), ...no.cells.keys()])) {
    const [first, second] = [lifter.cellOf(yes, cell), lifter.cellOf(no, cell)];
    const value = first && second && first !== second ? choose(first, second) : (first ?? second);
    if (!value && typeof cell === 'string')
      lifter.decline('what it writes depends on the records before');
    cells.set(cell, value ?? LOST);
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
  const own = cost / (lifter.share * share);
  if (lifter.repeat === lifter.loop.main && own > (lifter.branch?.cost ?? 0))
    lifter.branch = { mask: state.mask, cost: own };
  const test = anyOf(state.mask);
  const lazily = (lanes: Node): Node =>
    lanes.repeat === lifter.repeat ? when(test, lanes) : lanes;
  const cells = new Map(state.cells);
  for (const [cell, value] of state.cells) {
    const before = others.map((other) => other.cells.get(cell));
    if (before.includes(value)) continue;
    if (value.is === 'lanes') {
      const { lanes, blank } = value;
      cells.set(cell, {
        ...value,
        lanes: mapNodes(lanes, lazily),
        blank: blank && mapNodes(blank, lazily),
      });
    }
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

const jumpCount = ({ exits }: Lifter): number =>
  exits.reduce((count, { states }) => count + states.length, 0);

const NOT_TAKEN = /* @__PURE__ */ inLanes(NONE);

/** The cell with the records that have left a repeat on their way to an exit. */
export const cellOfExit = ({ keyword, label }: Exit): string => `${keyword} ${label.name}`;

/** A jump past the end of a repeat leaves that first, and goes on from there. */
export function jump(lifter: Lifter, exit: Exit): void {
  const isFar = exit.repeat !== lifter.repeat;
  const nearest = isFar ? lifter.exits.findLast(({ further }) => further)! : exit;
  if (isFar) {
    nearest.further!.add(exit);
    lifter.stored.set(cellOfExit(exit), () => NOT_TAKEN);
    lifter.cells.set(cellOfExit(exit), inLanes(ALL));
  }
  nearest.states.push({ ...lifter.state!, cost: lifter.cost });
  lifter.state = undefined;
}

/** Goes over code that a jump may leave. Gives the states that have jumped. */
export function jumpsOf(
  lifter: Lifter,
  exit: Omit<Exit, 'repeat' | 'states'>,
  walk: () => void,
): State[] {
  lifter.exits.push({ ...exit, repeat: lifter.repeat, states: [] });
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
  const states = jumpsOf(lifter, { label, keyword }, walk);
  const staying = [mask];
  for (const { mask: gone } of states) staying.push(and(staying.at(-1)!, not(gone)));
  // From the end, since what follows a jump can be skipped if every record has jumped by then.
  const state = states.reduceRight(
    (rest, jumped, index) => {
      const own = rest && { mask: staying[index + 1]!, cells: rest.cells };
      const cells = skippable(lifter, own, [jumped], lifter.cost - jumped.cost!, 1)?.cells;
      return merged(lifter, [rest && { mask: rest.mask, cells: cells! }, jumped]);
    },
    lifter.state as State | undefined,
  );
  lifter.state = state && jumpCount(lifter) === jumps ? { mask, cells: state.cells } : state;
}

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
  lifter.share /= 2;
  const [first, second] = [yes, no].map((side) => {
    const own = side === yes ? mask : not(mask);
    lifter.state = { mask: and(before.mask, own), cells: new Map(before.cells) };
    const start = lifter.cost;
    const value = side();
    return { value, state: lifter.state as State | undefined, cost: lifter.cost - start };
  }) as [Side, Side];
  lifter.share *= 2;

  // A processor foresees a test that is the same for all records, and few records beat an extreme.
  const beats = (side: Side): boolean =>
    lifter.facts.carried.some(
      (one) =>
        one.as === 'total' &&
        /^[<>]/.test(one.fold) &&
        !!side.state &&
        side.state.cells.get(one.variable) !== before.cells.get(one.variable),
    );
  lifter.spend(test.is === 'outer' || beats(first) ? COSTS.scalarOperator : COSTS.scalarBranch);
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
