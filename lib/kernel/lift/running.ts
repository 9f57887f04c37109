import { add, extreme, greater, lesser } from '../../simd/arithmetic.ts';
import type { Mask, Numbers } from '../../simd/lanes.ts';
import {
  constant,
  doubleOf,
  EXACT,
  FREE,
  fitsSingle,
  fromDouble,
  fromInt,
  intOf,
  rounded,
} from '../../simd/lanes.ts';
import { ALL, and, compare, NONE, not, select, signOf } from '../../simd/masks.ts';
import { MAX_RECORDS_IN_A_CALL } from '../../simd/runner.ts';
import { node, shuffle } from '../../simd/wasm/graph.ts';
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
import type { Running, Term, Value } from './values.ts';
import { inLanes } from './values.ts';

// Sums, counts, minima, maxima and last values. Each lane keeps its own, and JavaScript folds those at the end.

const MAX_TERMS = 256;

/** A running variable, whose lanes are the four numbers from `index` on. */
export interface Total {
  readonly variable: Variable;
  readonly fold: Fold;
  readonly index: number;
}

/** What a total holds as a round begins. An extreme begins anew in each, and is then any value in lanes. */
export function beginTotal(lifter: Lifter, { variable, fold }: TotalState): void {
  const first: Value =
    fold === '+'
      ? { is: 'running', variable, terms: [] }
      : inLanes(fold === '=' ? constant(0) : constant(neutralOf(fold) as number, EXACT));
  lifter.cells.set(variable, first);
  if (fold === '=') lifter.cells.set(assignedCell(variable), inLanes(NONE));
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

/** An addition must wait for the one before. */
const WAITING_COST = 12;

function sum(lifter: Lifter, { variable, terms }: Running, index: number): void {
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
  if (around.fastMath) {
    loop.accumulate(index, asSaved, (total) => values.reduce(add, total));
    return;
  }
  // The first lane takes every term, in order.
  loop.leastCost = Math.max(loop.leastCost, WAITING_COST * terms.length);
  const inOrder = ({ double }: Numbers): Numbers => {
    let total = double![0];
    for (let lane = 0; lane < 4; lane++) {
      for (const value of values) {
        const half = doubleOf(value)[lane >> 1]!;
        total = node('f64x2.add', total, lane % 2 ? shuffle(half, half, [1, 1]) : half);
      }
    }
    return fromDouble([total, double![1]], EXACT);
  };
  loop.accumulate(index, asSaved, inOrder, (total, { double: saved }) =>
    fromDouble([shuffle(total.double![0], saved![0], [0, 3]), saved![1]], EXACT),
  );
}

function extremum(lifter: Lifter, fold: Fold, found: Numbers, index: number): void {
  const value = { ...found, precision: EXACT };
  const isCall = fold === 'min' || fold === 'max';
  lifter.loop.accumulate(
    index,
    (saved) => (fitsSingle(value) ? rounded(saved) : saved),
    (best) =>
      isCall ? extreme(fold, best, value) : (fold[0] === '<' ? lesser : greater)(best, value),
  );
  // Which of 0 and -0 is kept depends on their order.
  if (!isCall) lifter.stopAt(and(compare('eq', value, constant(0)), signOf(value)));
}

/** Each lane keeps its latest value, and then the index of the record that gave it. */
function lastValue(lifter: Lifter, variable: Variable): number {
  const { loop, cells } = lifter;
  if (lifter.typeOf(cells.get(variable)) !== 'number')
    lifter.decline(`${nameOf(variable)} may be given something that is no number`);
  const index = loop.reserve(8);
  const value = { ...lifter.numbersOf(cells.get(variable)!), precision: EXACT };
  const isGiven = lifter.lanesOf(cells.get(assignedCell(variable))!) as Mask;
  const asKept = (saved: Numbers): Numbers =>
    value.type === 'int'
      ? fromInt(intOf(saved), EXACT)
      : value.type === 'single'
        ? rounded(saved)
        : saved;
  loop.accumulate(index, asKept, (kept) => select(isGiven, value, kept));
  loop.accumulate(
    index + 4,
    (saved) => fromInt(intOf(saved), EXACT),
    (kept) => select(isGiven, loop.index(EXACT), kept),
  );
  return index;
}

export function totalOf(lifter: Lifter, { variable, fold }: TotalState): Total {
  if (fold === '=') return { variable, fold, index: lastValue(lifter, variable) };
  const index = lifter.loop.reserve(4);
  const value = lifter.cells.get(variable);
  if (variable.kind !== 'number') lifter.require(isOfType(read(variable), 'number'));
  if (value?.is === 'running') sum(lifter, value, index);
  else if (fold !== '+' && lifter.typeOf(value) === 'number')
    extremum(lifter, fold, lifter.numbersOf(value!), index);
  else if (lifter.changedWithin.has(variable)) lifter.decline(changedWithin(variable));
  else lifter.decline(`${nameOf(variable)} may be given something that is no number`);
  return { variable, index, fold };
}

export const changedWithin = (variable: Variable): string =>
  `an inner loop changes ${nameOf(variable)} for all records; let it change a variable of each record's own, and add that afterwards`;
