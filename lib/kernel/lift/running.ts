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
  rounded,
} from '../../simd/lanes.ts';
import { ALL, and, compare, not, select, signOf } from '../../simd/masks.ts';
import { MAX_RECORDS_IN_A_CALL } from '../../simd/runner.ts';
import { node, shuffle } from '../../simd/wasm/graph.ts';
import { binary, constant as given, isOfType, logical, read } from '../tree/build.ts';
import type { Expression, Variable } from '../tree/tree.ts';
import type { Lifter } from './lifter.ts';
import { nameOf } from './lifter.ts';
import type { Fold, Running, Term } from './values.ts';

// Sums, counts, minima and maxima. Each lane keeps its own, and JavaScript folds those at the end.

const MAX_TERMS = 256;

/** A running variable, whose lanes are the four numbers from `index` on. */
export interface Total {
  readonly variable: Variable;
  /** With `in order`, the first lane takes every term. */
  readonly fold: Fold | 'in order';
  readonly index: number;
}

export function withTerm(lifter: Lifter, running: Running, fold: Fold, value: Numbers): Running {
  if ((running.fold ?? fold) !== fold)
    lifter.decline(`it changes ${nameOf(running.variable)} in two ways`);
  return { ...running, fold, terms: [...running.terms, { value, mask: ALL }] };
}

export function chosenRunning(
  lifter: Lifter,
  mask: Mask,
  yes: Running,
  no: Running,
): Running | undefined {
  const fold = yes.fold ?? no.fold;
  if (yes.variable !== no.variable || fold !== (no.fold ?? fold)) return undefined;
  let shared = 0;
  while (shared < yes.terms.length && yes.terms[shared] === no.terms[shared]) shared++;
  const own = ({ terms }: Running, where: Mask): Term[] =>
    terms.slice(shared).map((term) => ({ value: term.value, mask: and(term.mask, where) }));
  const terms = [...yes.terms.slice(0, shared), ...own(yes, mask), ...own(no, not(mask))];
  if (terms.length > MAX_TERMS)
    lifter.decline(`${nameOf(yes.variable)} has over ${MAX_TERMS} terms`);
  return { ...yes, fold, terms };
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

function sum(lifter: Lifter, { variable, terms }: Running, index: number): Total['fold'] {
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
    return '+';
  }
  // Adding -0 changes no number.
  const values = valuesOf(terms, -0);
  if (around.fastMath) {
    loop.accumulate(index, asSaved, (total) => values.reduce(add, total));
    return '+';
  }
  loop.leastCost = Math.max(loop.leastCost, WAITING_COST * terms.length);
  loop.accumulate(index, asSaved, ({ double }) => {
    let total = double![0];
    for (let lane = 0; lane < 4; lane++) {
      for (const value of values) {
        const half = doubleOf(value)[lane >> 1]!;
        total = node('f64x2.add', total, lane % 2 ? shuffle(half, half, [1, 1]) : half);
      }
    }
    return fromDouble([total, double![1]], EXACT);
  });
  return 'in order';
}

const keepsLeast = (fold: Total['fold']): boolean => fold === 'min' || fold[0] === '<';

export const isSum = (fold: Total['fold']): boolean => fold === '+' || fold === 'in order';

/** The number that changes nothing when it is folded in. */
export const neutralOf = (fold: Total['fold']): number =>
  isSum(fold) ? -0 : keepsLeast(fold) ? Infinity : -Infinity;

function extremum(lifter: Lifter, { fold, terms }: Running, index: number): void {
  const values = valuesOf(terms, neutralOf(fold!));
  const isCall = fold === 'min' || fold === 'max';
  const step = (best: Numbers, value: Numbers): Numbers => {
    const exact = { ...value, precision: EXACT };
    return isCall
      ? extreme(fold, best, exact)
      : (keepsLeast(fold!) ? lesser : greater)(best, exact);
  };
  lifter.loop.accumulate(
    index,
    (saved) => (values.every(fitsSingle) ? rounded(saved) : saved),
    (best) => values.reduce(step, best),
  );
  if (isCall) return;
  // Which of 0 and -0 is kept depends on their order.
  for (const { value, mask } of terms.filter((term) => term.value.type !== 'int')) {
    lifter.stopAt(and(mask, and(compare('eq', value, constant(0)), signOf(value))));
  }
}

export function totalOf(lifter: Lifter, running: Running): Total {
  const { variable, fold } = running;
  const index = lifter.loop.reserve(4);
  if (variable.kind !== 'number') lifter.require(isOfType(read(variable), 'number'));
  if (fold === '+') return { variable, index, fold: sum(lifter, running, index) };
  extremum(lifter, running, index);
  return { variable, index, fold: fold! };
}
