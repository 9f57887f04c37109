import { readWhole } from '../access/items.ts';
import type { Mover } from '../array/moves/mover.ts';
import { regionsCorrespond } from '../array/moves/mover.ts';
import type { Layout } from '../layout/layout.ts';
import { invalid, outOfRange, quote } from '../support/errors.ts';
import { isObject } from '../support/validate.ts';
import { apartFrom } from './aliasing.ts';
import { type ArrayStorage, checkPair, isArray, numbersOf, openToChange } from './arguments.ts';
import { engineFor, isGapless, isSingle, suitsKernels } from './blocks.ts';
import { runElementwise } from './elementwise-kernels.ts';
import { elementwiseLoop } from './elementwise-loops.ts';
import { ADD, ADD_SCALED, CLAMP, type Formula, MULTIPLY } from './formulas.ts';
import type { Loop } from './loops.ts';
import type { NumberArray, Operand } from './types.ts';

/** A number for all fields, or one for each. */
type Constant = number | readonly number[];

/** One formula on one layout, or on one mover of two. */
interface State {
  readonly loop: Loop;
  readonly single: boolean;
  readonly suitsKernels: boolean;
  readonly numbers: Float64Array;
  /** For each region, the parts of `numbers` that hold its two operands. */
  readonly regionOperands: readonly (readonly [Float64Array, Float64Array])[];
}

const states = new WeakMap<Layout | Mover, Partial<Record<Formula['name'], State>>>();

function createState(formula: Formula, layout: Layout, mover: Mover | undefined): State {
  const count = layout.leaves.length;
  const numbers = new Float64Array(2 * count);
  const width = layout.planar ? 1 : count;
  const part = (start: number): Float64Array => numbers.subarray(start, start + width);
  const paired = !mover || (suitsKernels(mover.source) && regionsCorrespond(mover));
  return {
    loop: elementwiseLoop(formula, layout, mover),
    single: isSingle(layout),
    suitsKernels: paired && suitsKernels(layout),
    numbers,
    regionOperands: layout.widths.map((_, region) => [part(region), part(count + region)]),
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
  const engine = state.suitsKernels && (!b || isGapless(b)) && engineFor(a);
  const done = engine
    ? runElementwise(engine, formula, a, state.regionOperands, b, mover?.pairs)
    : 0;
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
