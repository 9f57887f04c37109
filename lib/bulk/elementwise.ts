import { readWhole } from '../access/items.ts';
import type { Mover } from '../array/moves/mover.ts';
import type { Layout } from '../layout/layout.ts';
import type { Storage } from '../memory/storage.ts';
import { copyNumbers } from '../simd/runner.ts';
import { invalid, outOfRange, quote } from '../support/errors.ts';
import { isObject } from '../support/validate.ts';
import { apartFrom } from './aliasing.ts';
import { type ArrayStorage, checkPair, isArray, numbersOf, openToChange } from './arguments.ts';
import { elementwiseLoop } from './elementwise-loops.ts';
import { ADD, ADD_SCALED, CLAMP, type Formula, isSingle, MULTIPLY } from './formulas.ts';
import type { Loop } from './loops.ts';
import { isDense, isLong, ownLoops, pairLoop, runSimd } from './simd.ts';
import { elementwise } from './simd-loops.ts';
import type { NumberArray, Operand } from './types.ts';

/** A number for all fields, or one for each. */
type Constant = number | readonly number[];

/** One formula on one layout, or on one mover of two. */
interface State {
  readonly loop: Loop;
  readonly single: boolean;
  readonly numbers: Float64Array;
}

const states = new WeakMap<Layout | Mover, Partial<Record<Formula['name'], State>>>();

function createState(formula: Formula, layout: Layout, mover: Mover | undefined): State {
  return {
    loop: elementwiseLoop(formula, layout, mover),
    single: isSingle(layout),
    numbers: new Float64Array(2 * layout.leaves.length),
  };
}

function stateOf(formula: Formula, layout: Layout, mover: Mover | undefined): State {
  let known = states.get(mover ?? layout);
  if (!known) {
    known = { multiply: undefined, add: undefined, addScaled: undefined, clamp: undefined };
    states.set(mover ?? layout, known);
  }
  known[formula.name] ??= createState(formula, layout, mover);
  return known[formula.name]!;
}

function readConstant({ layout }: ArrayStorage, operand: unknown, subject: string): Constant {
  if (typeof operand === 'number') return operand;
  if (!isObject(operand) || isArray(operand)) {
    const arrays = subject.endsWith(': b') ? ' or a tuple array' : '';
    throw invalid(subject, `a number or one record${arrays}`, operand);
  }
  return readWhole(layout.record, operand, subject) as number[];
}

const valueIn = (constant: Constant, leaf: number): number =>
  typeof constant === 'number' ? constant : constant[leaf]!;

/** What JavaScript takes for a value, in the units of lib/simd/costs.ts. */
const VALUE_COST = 5;
const NORMALIZED_VALUE_COST = 30;

/** Gives the number of records done. */
function inSimd(
  formula: Formula,
  a: Storage,
  numbers: Float64Array,
  b?: Storage,
  mover?: Mover,
): number {
  const runner =
    b && mover
      ? pairLoop(formula.name, mover, a, b, (to, from) => elementwise(formula, to, from, mover))
      : ownLoops(a)?.runners[formula === MULTIPLY ? 'scale' : (formula.name as 'add' | 'clamp')];
  if (runner) copyNumbers(runner.numbers, numbers, numbers.length);
  const { dtype, normalized } = a.layout.leaves[0]!.encoding;
  const cost =
    normalized || dtype === 'uint8c' ? NORMALIZED_VALUE_COST : VALUE_COST * (b ? 1.5 : 1);
  return runSimd(runner, isDense(a) && (!b || isDense(b)) ? Infinity : cost, a, b);
}

/** The first operand is `y`, unless there is an array `given`. */
function run(
  formula: Formula,
  method: string,
  a: ArrayStorage,
  y: Constant,
  z: Constant,
  given?: ArrayStorage,
): void {
  openToChange(a, method);
  let mover = given && checkPair(a, given.open(), method, 'b');
  const b = given && apartFrom(a, given, mover!);
  if (b !== given) mover = checkPair(a, b!, method, 'b');
  const state = stateOf(formula, a.layout, mover);
  const { numbers, single } = state;
  for (let leaf = 0, count = numbers.length / 2; leaf < count; leaf++) {
    numbers[leaf] = single ? Math.fround(valueIn(y, leaf)) : valueIn(y, leaf);
    numbers[count + leaf] = single ? Math.fround(valueIn(z, leaf)) : valueIn(z, leaf);
  }
  const done = isLong(a) ? inSimd(formula, a, numbers, b, mover) : 0;
  if (done < a.length) state.loop(a, done, numbers, b ?? a);
}

/** For a second operand that may be an array. */
function combine(formula: Formula, subject: string, a: unknown, b: unknown): void {
  const target = numbersOf(a, formula.name);
  if (isArray(b)) run(formula, formula.name, target, 0, 0, numbersOf(b, formula.name, 'b'));
  else run(formula, formula.name, target, readConstant(target, b, subject), 0);
}

/**
 * Multiplies every record of `a` by a number or by one record, and gives `a`.
 *
 * @example
 * scale(Point.array([[1, 2]]), 10).at(0).y; // => 20
 */
export function scale<A extends NumberArray>(a: A, k: Operand<A>): A {
  const target = numbersOf(a, 'scale');
  run(MULTIPLY, 'scale', target, readConstant(target, k, 'scale: k'), 0);
  return a;
}

/**
 * Adds a number, one record or an array of equal length to `a`, and gives `a`.
 *
 * @example
 * add(Point.array([[1, 2]]), { x: 0, y: 5 }).at(0).y; // => 7
 */
export function add<A extends NumberArray>(a: A, b: Operand<A> | NumberArray): A {
  combine(ADD, 'add: b', a, b);
  return a;
}

/**
 * Multiplies `a` by a number, one record or an array of equal length, and gives `a`.
 *
 * @example
 * multiply(Point.array([[1, 2]]), Point.array([[3, 4]])).at(0).y; // => 8
 */
export function multiply<A extends NumberArray>(a: A, b: Operand<A> | NumberArray): A {
  combine(MULTIPLY, 'multiply: b', a, b);
  return a;
}

/**
 * Adds `b` times `k` to `a`, and gives `a`.
 *
 * @example
 * addScaled(Point.array([[1, 2]]), Point.array([[0, 10]]), 0.5).at(0).y; // => 7
 */
export function addScaled<A extends NumberArray>(
  a: A,
  b: Operand<A> | NumberArray,
  k: Operand<A>,
): A {
  const target = numbersOf(a, 'addScaled');
  const factor = readConstant(target, k, 'addScaled: k');
  if (isArray(b)) {
    run(ADD_SCALED, 'addScaled', target, 0, factor, numbersOf(b, 'addScaled', 'b'));
    return a;
  }
  // The product is the same for every record.
  const term = readConstant(target, b, 'addScaled: b');
  const round = isSingle(target.layout) ? Math.fround : Number;
  const product = (_: unknown, leaf: number): number =>
    round(valueIn(term, leaf)) * round(valueIn(factor, leaf));
  run(ADD, 'addScaled', target, target.layout.leaves.map(product), 0);
  return a;
}

/**
 * Keeps every value of `a` from `min` to `max`, and gives `a`. NaN stays NaN.
 *
 * @example
 * clamp(Point.array([[-3, 2]]), -1, 1).toJSON(); // => [ { x: -1, y: 1 } ]
 */
export function clamp<A extends NumberArray>(a: A, min: Operand<A>, max: Operand<A>): A {
  const target = numbersOf(a, 'clamp');
  const low = readConstant(target, min, 'clamp: min');
  const high = readConstant(target, max, 'clamp: max');
  const { leaves } = target.layout;
  for (let leaf = 0; leaf < leaves.length; leaf++) {
    if (valueIn(low, leaf) <= valueIn(high, leaf)) continue;
    const subject = `clamp: min of field ${quote(leaves[leaf]!.path[0])}`;
    throw outOfRange(subject, `at most max, which is ${valueIn(high, leaf)}`, valueIn(low, leaf));
  }
  run(CLAMP, 'clamp', target, low, high);
  return a;
}
