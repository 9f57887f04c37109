import { add, extreme, greater, lesser, multiply } from '../../simd/arithmetic.ts';
import { COSTS } from '../../simd/costs.ts';
import type { Mask, Numbers } from '../../simd/lanes.ts';
import {
  constant,
  doubleOf,
  EXACT,
  FREE,
  fitsSingle,
  fromDouble,
  fromInt,
  fromNodes,
  INT32,
  intOf,
  nodesAs,
  nodesOf,
  rounded,
} from '../../simd/lanes.ts';
import {
  ALL,
  and,
  anyOf,
  compare,
  maskOf,
  NONE,
  not,
  or,
  select,
  signOf,
} from '../../simd/masks.ts';
import { MAX_RECORDS_IN_A_CALL } from '../../simd/room.ts';
import type { Node } from '../../simd/wasm/graph.ts';
import { integer, isSame, node, shuffle, when } from '../../simd/wasm/graph.ts';
import { remembered } from '../../support/cache.ts';
import type { Fold, TotalState } from '../analyse/facts.ts';
import { neutralOf } from '../analyse/facts.ts';
import { nameOf } from '../names.ts';
import {
  binary,
  constantNamed,
  constant as given,
  isOfType,
  logical,
  read,
} from '../tree/build.ts';
import type { Expression, Variable } from '../tree/tree.ts';
import type { Lifter } from './lifter.ts';
import type { Running, Term } from './values.ts';
import { inLanes } from './values.ts';

// Sums, counts, minima, maxima and last values. Each lane keeps its own, and JavaScript folds those at the end.

const MAX_TERMS = 256;

/** A running variable, whose lanes are the four numbers from `index` on. */
export interface Total {
  readonly variable: Variable;
  readonly fold: Fold;
  readonly index: number;
  /** Of a last value: the index of the rounds that have given those. */
  readonly rounds?: number;
  readonly isBoolean?: boolean;
  readonly leader?: Total | undefined;
}

/** What a total holds as a round begins. An extreme begins anew in each, and is then any value in lanes. */
export function beginTotal(lifter: Lifter, { variable, fold }: TotalState): void {
  if (fold === '=') lifter.cells.set(assignedCell(variable), inLanes(NONE));
  else if (fold === '+') lifter.cells.set(variable, { is: 'running', variable, terms: [] });
  else lifter.cells.set(variable, inLanes(constant(neutralOf(fold) as number, EXACT)));
}

/** For a last value: the cell with the records that have given it one. */
export const assignedCell: (variable: Variable) => Variable = /* @__PURE__ */ remembered(
  ({ name }: Variable) => constantNamed(name),
);

export function withTerm(running: Running, value: Numbers): Running {
  return { ...running, terms: [...running.terms, { value, mask: ALL }] };
}

export function chosenRunning(
  lifter: Lifter,
  mask: Mask,
  yes: Running,
  no: Running,
): Running | undefined {
  if (yes.variable !== no.variable) return undefined;
  let shared = 0;
  while (shared < yes.terms.length && yes.terms[shared] === no.terms[shared]) shared++;
  const own = ({ terms }: Running, where: Mask): Term[] =>
    terms.slice(shared).map((term) => ({ value: term.value, mask: and(term.mask, where) }));
  const terms = [...yes.terms.slice(0, shared), ...own(yes, mask), ...own(no, not(mask))];
  if (terms.length > MAX_TERMS)
    lifter.decline(`${nameOf(yes.variable)} has over ${MAX_TERMS} terms`);
  return { ...yes, terms };
}

const valuesOf = (terms: readonly Term[], none: number): Numbers[] =>
  terms.map(({ value, mask }) => select(mask, value, constant(none)));

/** So that a lane's int32 cannot overflow in one call. */
const MAX_INTEGER_TERMS = 2 ** 31 / (MAX_RECORDS_IN_A_CALL / 4) - 1;

function areSmallIntegers(terms: readonly Term[]): boolean {
  const sizeOf = ({ value: { type, range } }: Term): number =>
    type === 'int' ? Math.max(-range![0], range![1]) : Infinity;
  return terms.reduce((sum, term) => sum + sizeOf(term), 0) <= MAX_INTEGER_TERMS;
}

/** Whether sums of small integers from this start are exact, and so the same in any order. */
function isWholeStart(start: Expression): Expression {
  const call = (name: string): Expression => ({ op: 'math', name, args: [start], kind: 'number' });
  return [
    binary('===', call('trunc'), start),
    binary('<', call('abs'), given(2 ** 52)),
    binary('!==', binary('/', given(1), start), given(-Infinity)),
  ].reduce((all, test) => logical('&&', all, test));
}

/**
 * The test of whether any lane has a term, unless each has one. Sums behind one test share it, and so
 * share the branch in which they are added.
 */
function anyTerm(terms: readonly Term[], tests: Node[]): Node | undefined {
  const mask = terms.reduce((all, term) => or(all, term.mask), NONE);
  if (mask === ALL || mask === NONE) return undefined;
  const test = anyOf(mask);
  return tests.find((other) => isSame(other, test)) ?? tests[tests.push(test) - 1];
}

function sum(lifter: Lifter, { variable, terms }: Running, index: number, tests: Node[]): void {
  const { loop, around } = lifter;
  const asSaved = (saved: Numbers): Numbers => ({ ...saved, precision: EXACT });
  if (areSmallIntegers(terms)) {
    if (!around.fastMath) lifter.require(isWholeStart(read(variable)));
    const plus = (total: Numbers, term: Numbers): Numbers =>
      fromInt(node('i32x4.add', total.int!, term.int!), FREE);
    loop.accumulate(
      index,
      () => constant(0),
      (total) => valuesOf(terms, 0).reduce(plus, total),
      (total, saved) => add(asSaved(saved), total),
    );
    return;
  }
  // Adding -0 changes no number.
  const values = valuesOf(terms, -0);
  const test = anyTerm(terms, tests);
  const unlessNone = (next: Node, total: Node): Node =>
    test?.repeat === loop.main ? when(test, next, total) : next;
  if (around.fastMath) {
    loop.accumulate(
      index,
      asSaved,
      (total) => {
        if (!test) return values.reduce(add, total);
        // In one vector, so that many sums fit the registers.
        const [own, other] = total.double!;
        const next = values
          .flatMap((value) => doubleOf(value))
          .reduce((all, half) => node('f64x2.add', all, half), own);
        return fromDouble([unlessNone(next, own), other], EXACT);
      },
      (total, saved) => (test ? fromDouble([total.double![0], saved.double![1]], EXACT) : total),
    );
    return;
  }
  // The first lane takes every term, in order.
  if (!test) loop.leastCost = Math.max(loop.leastCost, COSTS.waiting * terms.length);
  const inOrder = ({ double }: Numbers): Numbers => {
    let total = double![0];
    for (let lane = 0; lane < 4; lane++) {
      for (const value of values) {
        const half = doubleOf(value)[lane >> 1]!;
        total = node('f64x2.add', total, lane % 2 ? shuffle(half, half, [1, 1]) : half);
      }
    }
    return fromDouble([unlessNone(total, double![0]), double![1]], EXACT);
  };
  loop.accumulate(index, asSaved, inOrder, (total, { double: saved }) =>
    fromDouble([shuffle(total.double![0], saved![0], [0, 3]), saved![1]], EXACT),
  );
}

/** The lanes whose round counts for a total, and the test of whether there are any, if that is seldom. */
interface Winners {
  readonly mask: Mask;
  readonly test?: Node | undefined;
}

const EVERY: Winners = { mask: ALL };

function ifAny({ test }: Winners, next: Numbers, kept: Numbers): Numbers {
  if (!test) return next;
  const old = nodesOf(kept);
  return fromNodes(
    kept,
    nodesAs(kept, next).map((lanes, part) => when(test, lanes, old[part])),
  ) as Numbers;
}

function stopAt(lifter: Lifter, { test }: Winners, mask: Mask): void {
  lifter.stopAt(test && mask !== NONE ? maskOf(when(test, mask.narrow)) : mask);
}

/** What a variable holds at the end of a round. */
function numbersIn(lifter: Lifter, variable: Variable): Numbers {
  const value = lifter.cells.get(variable);
  if (value?.is === 'position' && value.elements.length === 0)
    return multiply(
      { ...lifter.numbersOf(value.index), precision: EXACT },
      constant(value.input.stride),
    );
  if (lifter.changedWithin.has(variable)) lifter.decline(changedWithin(variable));
  if (!value || !lifter.typeOf(value))
    return lifter.decline(`${nameOf(variable)} may be given something that is no number`);
  return { ...lifter.numbersOf(value), precision: EXACT };
}

/** Gives the lanes in which the round has beaten those before it. With `leads`, other variables follow it. */
function extremum(
  lifter: Lifter,
  { variable, fold }: TotalState,
  index: number,
  leads: boolean,
): Winners {
  if (lifter.typeOf(lifter.cells.get(variable)) === 'boolean')
    lifter.decline(`${nameOf(variable)} may be given something that is no number`);
  const [value, isBlank] = [
    numbersIn(lifter, variable),
    lifter.isBlank(lifter.cells.get(variable)!),
  ];
  let winners = EVERY;
  lifter.loop.accumulate(
    index,
    (saved) => (fitsSingle(value) ? rounded(saved) : saved),
    (best) => {
      if (fold === 'min' || fold === 'max') return extreme(fold, best, value);
      const [low, high] = fold[0] === '<' ? [value, best] : [best, value];
      const mask = compare(fold.length === 1 ? 'lt' : 'le', low, high);
      winners = { mask, test: leads ? anyOf(mask) : undefined };
      // Which of 0 and -0 is kept depends on their order.
      stopAt(lifter, winners, and(compare('eq', value, constant(0)), signOf(value)));
      return ifAny(winners, (fold[0] === '<' ? lesser : greater)(best, value), best);
    },
  );
  stopAt(lifter, winners, isBlank);
  return winners;
}

/** Each lane keeps its latest value, and the round that gave it, which may be `known` from another. */
function lastValue(
  lifter: Lifter,
  variable: Variable,
  winners: Winners,
  known: Map<Mask, number>,
): [index: number, rounds: number] {
  const { loop, cells } = lifter;
  const index = loop.reserve(4);
  const value = numbersIn(lifter, variable);
  const isGiven = and(winners.mask, lifter.lanesOf(cells.get(assignedCell(variable))!) as Mask);
  stopAt(lifter, winners, and(isGiven, lifter.isBlank(cells.get(variable)!)));
  const asInt = (saved: Numbers): Numbers => fromInt(intOf({ ...saved, range: INT32 }), EXACT);
  const asKept = (saved: Numbers): Numbers =>
    value.type === 'int' ? asInt(saved) : value.type === 'single' ? rounded(saved) : saved;
  const keep =
    (given: Numbers) =>
    (kept: Numbers): Numbers =>
      ifAny(winners, select(isGiven, given, kept), kept);
  loop.accumulate(index, asKept, keep(value));
  if (!known.has(isGiven)) {
    known.set(isGiven, loop.reserve(4));
    loop.accumulate(known.get(isGiven)!, asInt, keep(fromInt(loop.counting(integer(0), 1), EXACT)));
  }
  return [index, known.get(isGiven)!];
}

/** Those that follow an extreme come first, as they are folded before it. */
export function totalsOf(lifter: Lifter, states: readonly TotalState[]): Total[] {
  const others = new Map<Variable, [Total, Winners]>();
  const tests: Node[] = [];
  for (const state of states.filter(({ fold }) => fold !== '=')) {
    const { variable, fold } = state;
    const [index, value] = [lifter.loop.reserve(4), lifter.cells.get(variable)];
    if (variable.kind !== 'number') lifter.require(isOfType(read(variable), 'number'));
    if (value?.is === 'running') sum(lifter, value, index, tests);
    else if (fold === '+') lifter.decline(changedWithin(variable));
    others.set(variable, [
      { variable, fold, index },
      fold === '+'
        ? EVERY
        : extremum(
            lifter,
            state,
            index,
            states.some(({ leader }) => leader?.variable === variable),
          ),
    ]);
  }
  const known = new Map<Mask, number>();
  const lasts = states.flatMap(({ variable, fold, leader: own }): Total[] => {
    if (fold !== '=') return [];
    const [leader, winners = EVERY] = (own && others.get(own.variable)) ?? [];
    const isBoolean = lifter.typeOf(lifter.cells.get(variable)) === 'boolean';
    const [index, rounds] = lastValue(lifter, variable, winners, known);
    return [{ variable, fold, index, rounds, isBoolean, leader }];
  });
  return [...lasts, ...[...others.values()].map(([total]) => total)];
}

/** Counts the records of a mask. Gives the index of the four numbers that have that. */
export function countOf({ loop }: Lifter, mask: Mask): number {
  const index = loop.reserve(4);
  loop.accumulate(
    index,
    () => constant(0),
    (count) => fromInt(node('i32x4.sub', count.int!, mask.narrow), FREE),
    (count, saved) => add({ ...saved, precision: EXACT }, count),
  );
  return index;
}

export const changedWithin = (variable: Variable): string =>
  `an inner loop changes ${nameOf(variable)} for all records; let it change a variable of each record's own, and add that afterwards`;
