import type { Doubtful } from '../../simd/arithmetic.ts';
import {
  absolute,
  add,
  bitwise,
  divide,
  extreme,
  imul,
  multiply,
  negate,
  remainder,
  round,
  shift,
  sign,
  squareRoot,
  subtract,
  toWhole,
} from '../../simd/arithmetic.ts';
import { FAST_FUNCTIONS, fastFunction } from '../../simd/fast-math.ts';
import type { Lanes, Mask, Numbers } from '../../simd/lanes.ts';
import { constant, EXACT, FRACTION, precisionOf, rounded } from '../../simd/lanes.ts';
import { compare, differ, not } from '../../simd/masks.ts';
import { binary, constant as given, unary } from '../tree/build.ts';
import { isNumeric, isPrimitive } from '../tree/kinds.ts';
import type { Lifter } from './lifter.ts';
import { withTerm } from './running.ts';
import type { Outer, Value } from './values.ts';
import { inLanes } from './values.ts';

// Operators and functions of `Math`, once their operands have been lifted. Beside each is what it
// costs JavaScript.

type Operation = readonly [cost: number, apply: (a: Numbers, b: Numbers) => Lanes];

const BINARY: Readonly<Record<string, Operation>> = {
  '+': [1, add],
  '-': [1, subtract],
  '*': [1, multiply],
  '/': [12, divide],
  '&': [1, (a, b) => bitwise('and', a, b)],
  '|': [1, (a, b) => bitwise('or', a, b)],
  '^': [1, (a, b) => bitwise('xor', a, b)],
  '<<': [1, (a, b) => shift('shl', a, b)],
  '>>': [1, (a, b) => shift('shr_s', a, b)],
  '>>>': [1, (a, b) => shift('shr_u', a, b)],
  '<': [1, (a, b) => compare('lt', a, b)],
  '<=': [1, (a, b) => compare('le', a, b)],
  '>': [1, (a, b) => compare('lt', b, a)],
  '>=': [1, (a, b) => compare('le', b, a)],
  '==': [1, (a, b) => compare('eq', a, b)],
  '!=': [1, (a, b) => compare('ne', a, b)],
};

const MATH: Readonly<Record<string, Operation>> = {
  sqrt: [14, squareRoot],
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
const REMAINDER_COST = 30;
const FUNCTION_COST = 100;

const isOuter = (value: Value): value is Outer => value.is === 'outer';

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
  if (operator === 'typeof')
    return lifter.outer(given(lanes.type === 'mask' ? 'boolean' : 'number'));
  lifter.spend(1);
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

/** A step of a sum. */
function onRunning(lifter: Lifter, operator: string, left: Value, right: Value): Value | undefined {
  const [running, other] = left.is === 'running' ? [left, right] : [right, left];
  if (running.is !== 'running') return undefined;
  lifter.spend(1);
  const term = lifter.numbersOf(other);
  if (operator === '+') return withTerm(running, term);
  if (operator !== '-' || running !== left) return undefined;
  return withTerm(running, term.constant ? constant(-term.constant, term.precision) : negate(term));
}

export function liftBinary(lifter: Lifter, operator: string, left: Value, right: Value): Value {
  const isStrict = /^[=!]==$/.test(operator);
  if (isOuter(left) && isOuter(right)) {
    const isSafe = /^([=!]==?|[<>]=?)$/.test(operator) ? isPrimitive : isNumeric;
    if (isSafe(left.value.kind) && isSafe(right.value.kind) && !/^in/.test(operator))
      return lifter.outer(binary(operator, left.value, right.value), left, right);
  }
  const running = onRunning(lifter, operator, left, right);
  if (running) return running;
  if (operator === '**') return liftMath(lifter, 'pow', [left, right]);
  const [a, b] = [lifter.lanesOf(left), lifter.lanesOf(right)];
  if (isStrict && (a.type === 'mask' || b.type === 'mask')) {
    if (a.type !== b.type) return lifter.outer(given(operator === '!=='));
    const differs = differ(a as Mask, b as Mask);
    return inLanes(operator === '!==' ? differs : not(differs));
  }
  const [x, y] = [lifter.numbersOf(left), lifter.numbersOf(right)];
  if (operator === '%') {
    lifter.spend(REMAINDER_COST);
    return trusted(lifter, remainder(x, y));
  }
  const [cost, apply] =
    BINARY[isStrict ? operator.slice(0, 2) : operator] ?? lifter.decline(`it uses \`${operator}\``);
  lifter.spend(cost);
  return inLanes(apply(x, y));
}

function approximate(lifter: Lifter, name: string, args: readonly Numbers[]): Value {
  const precision = precisionOf(...args);
  if (!Object.hasOwn(FAST_FUNCTIONS, name)) lifter.decline(`it calls \`Math.${name}\``);
  if (!lifter.around.fastMath) lifter.decline(`\`Math.${name}\` needs the option fastMath`);
  const isInteger = name === 'pow' && !(precision & FRACTION);
  if (precision & EXACT || isInteger)
    lifter.decline(`\`Math.${name}\` is given numbers that must stay exact`);
  lifter.spend(FUNCTION_COST);
  return trusted(lifter, fastFunction(name, args));
}

export function liftMath(lifter: Lifter, name: string, args: readonly Value[]): Value {
  if (args.every((value) => isOuter(value) && isNumeric(value.value.kind))) {
    const outers = args as Outer[];
    return lifter.outer(
      { op: 'math', name, args: outers.map(({ value }) => value), kind: 'number' },
      ...outers,
    );
  }
  const values = args.map((value) => lifter.numbersOf(value));
  if (name === 'min' || name === 'max') {
    lifter.spend(EXTREME_COST * (args.length - 1));
    return inLanes(values.reduce((all, value) => extreme(name, all, value)));
  }
  const [x, y = constant(Number.NaN)] = values as [Numbers, Numbers?];
  if (name === 'pow' && y.constant === 2) return liftBinary(lifter, '*', inLanes(x), inLanes(x));
  if (!Object.hasOwn(MATH, name))
    return approximate(lifter, name, name === 'hypot' ? values : name === 'pow' ? [x, y] : [x]);
  const [cost, apply] = MATH[name]!;
  lifter.spend(cost);
  return inLanes(apply(x, y));
}
