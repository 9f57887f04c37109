import type { Doubtful } from '../../simd/arithmetic.ts';
import {
  absolute,
  add,
  divide,
  extreme,
  isPowerOfTwo,
  multiply,
  negate,
  round,
  sign,
  squareRoot,
  subtract,
  toWhole,
} from '../../simd/arithmetic.ts';
import { bitwise, imul, shift } from '../../simd/bits.ts';
import { COSTS } from '../../simd/costs.ts';
import { fastFunction, isFastFunction } from '../../simd/fast-math/functions.ts';
import type { Lanes, Numbers } from '../../simd/lanes.ts';
import {
  constant,
  doubleOf,
  EXACT,
  FRACTION,
  fromDouble,
  INDEX,
  pairOf,
  precisionOf,
  rounded,
} from '../../simd/lanes.ts';
import { compare, not } from '../../simd/masks.ts';
import { remainder } from '../../simd/remainder.ts';
import { calledForLanes, MATH_FUNCTIONS } from '../../simd/wasm/calls.ts';
import { binary, constant as given, unary } from '../tree/build.ts';
import { isNumeric, isPrimitive } from '../tree/kinds.ts';
import type { Expression } from '../tree/tree.ts';
import { liftComparison } from './comparisons.ts';
import type { Lifter } from './lifter.ts';
import { withTerm } from './running.ts';
import type { Outer, Value } from './values.ts';
import { inLanes } from './values.ts';

// Operators and functions of `Math`, once their operands have been lifted. Beside each is how
// many simple operators it costs JavaScript.

type Operation = readonly [cost: number, apply: (a: Numbers, b: Numbers) => Lanes];

const BINARY: Readonly<Record<string, Operation>> = {
  '+': [1, add],
  '-': [1, subtract],
  '*': [1, multiply],
  '/': [1, divide],
  '&': [1, (a, b) => bitwise('and', a, b)],
  '|': [1, (a, b) => bitwise('or', a, b)],
  '^': [1, (a, b) => bitwise('xor', a, b)],
  '<<': [1, (a, b) => shift('shl', a, b)],
  '>>': [1, (a, b) => shift('shr_s', a, b)],
  '>>>': [1, (a, b) => shift('shr_u', a, b)],
};

const MATH: Readonly<Record<string, Operation>> = {
  sqrt: [2, squareRoot],
  abs: [1, absolute],
  floor: [3, (x) => toWhole('floor', x)],
  ceil: [3, (x) => toWhole('ceil', x)],
  trunc: [3, (x) => toWhole('trunc', x)],
  round: [8, round],
  sign: [5, sign],
  fround: [2, rounded],
  imul: [1, imul],
};

const EXTREME_COST = 5;

const spend = (lifter: Lifter, operators: number, divisions = 0): void =>
  lifter.spend(operators * COSTS.scalarOperator + divisions * COSTS.scalarDivision);

const isOuter = (value: Value): value is Outer => value.is === 'outer';

const isData = (value: Value): boolean =>
  value.is === 'lanes' && (value.lanes.type === 'mask' || value.lanes.precision !== INDEX);

function trusted(lifter: Lifter, [value, doubt]: Doubtful): Value {
  lifter.stopAt(doubt);
  return inLanes(value);
}

export function liftUnary(lifter: Lifter, operator: string, operand: Value): Value {
  if (operator === 'void') return lifter.outer(given(undefined));
  if (isOuter(operand) && (/^(!|typeof)$/.test(operator) || isNumeric(operand.value.kind)))
    return lifter.outer(unary(operator, operand.value), operand);
  if (operator === '+' && operand.is === 'running') return operand;
  const lanes = lifter.lanesOf(operand);
  if (operator === 'typeof') {
    if (lifter.blankOf(operand)) lifter.decline('it does more with a `typeof` than compare it');
    return lifter.outer(given(lanes.type === 'mask' ? 'boolean' : 'number'));
  }
  spend(lifter, 1);
  if (operator === '!') return inLanes(not(lifter.truthOf(operand)));
  const value = lifter.numbersOf(operand);
  return inLanes(
    operator === '-'
      ? negate(value)
      : operator === '~'
        ? bitwise('xor', value, constant(-1))
        : value,
  );
}

/** `typeof operand === name`. */
export function liftTypeTest(
  lifter: Lifter,
  operand: Value,
  name: Expression & { op: 'constant' },
): Value {
  if (operand.is !== 'lanes' || !operand.blank)
    return liftBinary(lifter, '===', liftUnary(lifter, 'typeof', operand), lifter.outer(name));
  const code = [lifter.typeOf(operand), 'object', 'undefined'].indexOf(name.value as string);
  return inLanes(compare('eq', operand.blank, constant(code)));
}

/** A step of a sum. */
function onRunning(lifter: Lifter, operator: string, left: Value, right: Value): Value | undefined {
  const [running, other] = left.is === 'running' ? [left, right] : [right, left];
  if (running.is !== 'running') return undefined;
  spend(lifter, 1);
  const term = lifter.numbersOf(other);
  if (operator === '+') return withTerm(running, term);
  if (operator !== '-' || running !== left) return undefined;
  return withTerm(running, term.constant ? constant(-term.constant, term.precision) : negate(term));
}

/** With `isWhole`, both operands are sure to be small integers. */
export function liftBinary(
  lifter: Lifter,
  operator: string,
  left: Value,
  right: Value,
  isWhole = false,
): Value {
  if (isOuter(left) && isOuter(right)) {
    const isSafe = /^([=!]==?|[<>]=?)$/.test(operator) ? isPrimitive : isNumeric;
    if (isSafe(left.value.kind) && isSafe(right.value.kind) && !/^in/.test(operator))
      return lifter.outer(binary(operator, left.value, right.value), left, right);
  }
  const running = onRunning(lifter, operator, left, right);
  if (running) return running;
  lifter.computes ||= [left, right].some(isData);
  if (operator === '**') return liftMath(lifter, 'pow', [left, right]);
  if (/^([=!]==?|[<>]=?)$/.test(operator)) {
    spend(lifter, 1);
    return liftComparison(lifter, operator, left, right);
  }
  const [x, y] = [lifter.numbersOf(left), lifter.numbersOf(right)];
  if (operator === '%') {
    spend(lifter, 3, isWhole || isPowerOfTwo(y) ? 0 : 1);
    return trusted(lifter, remainder(x, y, isWhole));
  }
  const [cost, apply] = BINARY[operator] ?? lifter.decline(`it uses \`${operator}\``);
  spend(lifter, cost, +(operator === '/' && !isPowerOfTwo(y)));
  return inLanes(apply(x, y));
}

/** Our own form of a function where `fastMath` allows that, and else the engine's for each lane. */
function liftFunction(lifter: Lifter, name: string, args: readonly Numbers[]): Value {
  const precision = precisionOf(...args);
  const areWhole = args.every(({ range }) => range) || !(precision & (FRACTION | EXACT));
  const mayBeFast = isFastFunction(name) && !(name === 'pow' && areWhole);
  const isFast = mayBeFast && lifter.around.fastMath;
  // An engine takes about three times as long for a power as for a sine.
  lifter.spend(COSTS.scalarFunction * (isFast && name === 'pow' ? 3 : 1));
  if (isFast) return trusted(lifter, fastFunction(name, args));
  const why = mayBeFast
    ? `\`Math.${name}\` needs the option fastMath`
    : `it calls \`Math.${name}\``;
  if (!Object.hasOwn(MATH_FUNCTIONS, name) || MATH_FUNCTIONS[name] !== args.length)
    lifter.decline(why);
  lifter.advice ??= why;
  lifter.isAwkward = true;
  const double = pairOf((half) =>
    calledForLanes(
      name,
      args.map((value) => doubleOf(value)[half]),
    ),
  );
  return inLanes(fromDouble(double, name === 'pow' ? precision : precision | FRACTION));
}

export function liftMath(lifter: Lifter, name: string, args: readonly Value[]): Value {
  if (args.every((value) => isOuter(value) && isNumeric(value.value.kind))) {
    const outers = args as Outer[];
    return lifter.outer(
      { op: 'math', name, args: outers.map(({ value }) => value), kind: 'number' },
      ...outers,
    );
  }
  lifter.computes = true;
  const values = args.map((value) => lifter.numbersOf(value));
  if (name === 'min' || name === 'max') {
    spend(lifter, EXTREME_COST * (args.length - 1));
    return inLanes(values.reduce((all, value) => extreme(name, all, value)));
  }
  const [x, y = constant(Number.NaN)] = values as [Numbers, Numbers?];
  if (name === 'pow' && y.constant === 2) return liftBinary(lifter, '*', inLanes(x), inLanes(x));
  if (!Object.hasOwn(MATH, name))
    return liftFunction(
      lifter,
      name,
      name === 'hypot' ? values : MATH_FUNCTIONS[name] === 2 ? [x, y] : [x],
    );
  const [cost, apply] = MATH[name]!;
  spend(lifter, cost, +(name === 'sqrt'));
  return inLanes(apply(x, y));
}
