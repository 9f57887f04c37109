import type { Mask, Numbers, Range } from './lanes.ts';
import {
  constant,
  doubleOf,
  FLOAT,
  FRACTION,
  fitsSingle,
  fromDouble,
  fromInt,
  fromSingle,
  INT32,
  intOf,
  isWithin,
  mayBeMinusZero,
  mostOf,
  NARROW,
  pairOf,
  precisionOf,
  singleOf,
} from './lanes.ts';
import { compare, select, sharedType } from './masks.ts';
import type { Node } from './wasm/graph.ts';
import { doubles, integerIn, ints, node, shifted, singles } from './wasm/graph.ts';

// Operators and the exact functions of `Math`, with just the results that JavaScript gives. Each is
// done in the narrowest form in which it has those.

/** A result that is wrong in the lanes of `doubt`, whose records must be left to JavaScript. */
export type Doubtful = readonly [value: Numbers, doubt: Mask];

const SAFE: Range = [Number.MIN_SAFE_INTEGER, Number.MAX_SAFE_INTEGER];

type Basic = 'add' | 'sub' | 'mul' | 'div';

function rangeOf(op: Basic, left: Numbers, right: Numbers): Range | undefined {
  const [a, b] = [left.range, right.range];
  if (!a || !b || op === 'div') return undefined;
  const ends = a.flatMap((x) =>
    b.map((y) => (op === 'add' ? x + y : op === 'sub' ? x - y : x * y)),
  );
  const range: Range = [op === 'mul' && left === right ? 0 : Math.min(...ends), Math.max(...ends)];
  return isWithin(range, SAFE) ? range : undefined;
}

/** For whole numbers. */
function givesMinusZero(op: Basic, a: Numbers, b: Numbers): boolean {
  if (op === 'add') return mayBeMinusZero(a) && mayBeMinusZero(b);
  if (op === 'sub') return mayBeMinusZero(a);
  const byZero = (x: Numbers, { range }: Numbers): boolean =>
    mayBeMinusZero(x) || (x.range![0] <= 0 && x.range![1] >= 0 && range![0] < 0);
  return a !== b && (byZero(a, b) || byZero(b, a));
}

/** In 32 bits. Tables of weights are full of zeros, ones and twos. */
export function wrapping(op: 'add' | 'sub' | 'mul', a: Node, b: Node): Node {
  if (op !== 'sub' && integerIn(b) === undefined && integerIn(a) !== undefined)
    return wrapping(op, b, a);
  const number = integerIn(b);
  if (number === 0) return op === 'mul' ? b : a;
  if (op !== 'mul' || number === undefined) return node(`i32x4.${op}`, a, b);
  const bits = Math.log2(Math.abs(number));
  if (!Number.isInteger(bits)) return node('i32x4.mul', a, b);
  return number > 0 ? shifted('shl', a, bits) : node('i32x4.sub', ints(0), shifted('shl', a, bits));
}

/** Bytes are added before they are widened from 16 bits, which saves a step for each. */
function smallSum(
  op: Basic,
  { int: a }: Numbers,
  { int: b }: Numbers,
  range: Range,
): Node | undefined {
  const widen = 'i32x4.extend_low_i16x8_u';
  if (op !== 'add' || a?.op !== widen || b?.op !== widen || range[1] >= 2 ** 16) return undefined;
  return node(widen, node('i16x8.add', a.operands[0]!, b.operands[0]!));
}

/** A little more than the result can be, for its rounding. */
function mostAfter(op: Basic, a: Numbers, b: Numbers): number | undefined {
  const factor = op === 'div' ? 1 / (mostOf(b) && b.constant!) : mostOf(b);
  const most = op === 'add' ? mostOf(a) + factor : mostOf(a) * factor;
  return op !== 'sub' && most < 2 ** 64 && factor < 2 ** 64 ? most * (1 + 2 ** -20) : undefined;
}

function basic(op: Basic, a: Numbers, b: Numbers): Numbers {
  const precision = precisionOf(a, b);
  const [range, most] = [rangeOf(op, a, b), mostAfter(op, a, b)];
  const int = range && (smallSum(op, a, b, range) ?? wrapping(op as 'add', intOf(a), intOf(b)));
  if (a.int && b.int && isWithin(range, INT32) && !givesMinusZero(op, a, b))
    return fromInt(int!, precision, range);
  const areSingles = fitsSingle(a) && fitsSingle(b);
  const areInts = [a, b].every((one) => one.type === 'int');
  const isFraction = op === 'div' && precision === NARROW && areInts && areSingles;
  const isHalving = op === 'div' && isPowerOfTwo(b);
  const [quick, other] = isHalving ? (['mul', constant(1 / b.constant!)] as const) : [op, b];
  const single = node(`f32x4.${quick}`, singleOf(a), singleOf(other));
  if (precision === FLOAT || isFraction) return { ...fromSingle(single, FLOAT), most };
  // Times a power of two, a small integer is still a float32.
  if (op === 'mul' && a.type === 'int' && areSingles && !range && isPowerOfTwo(b))
    return { ...fromSingle(single, precision), most };
  const [left, right] = [doubleOf(a), doubleOf(other)];
  const double = pairOf((half) => node(`f64x2.${quick}`, left[half], right[half]));
  // One operation on float32s rounds to the same float32 by way of a float64.
  return {
    type: 'double',
    precision,
    double,
    int,
    range,
    most,
    single: areSingles ? single : undefined,
  };
}

export const isPowerOfTwo = ({ constant: value = 0 }: Numbers): boolean =>
  value > 2 ** -64 && value < 2 ** 64 && value === 2 ** Math.round(Math.log2(value));

export const add = (a: Numbers, b: Numbers): Numbers => basic('add', a, b);
export const subtract = (a: Numbers, b: Numbers): Numbers => basic('sub', a, b);
export const multiply = (a: Numbers, b: Numbers): Numbers => basic('mul', a, b);
export const divide = (a: Numbers, b: Numbers): Numbers => basic('div', a, b);

type Unary = 'neg' | 'abs' | 'ceil' | 'floor' | 'trunc' | 'nearest' | 'sqrt';

function inDouble(op: Unary, value: Numbers): Numbers {
  const double = doubleOf(value);
  return fromDouble(
    pairOf((half) => node(`f64x2.${op}`, double[half])),
    value.precision,
  );
}

/** For an operation whose result is a float32 wherever its operand is. */
function inOwnForm(op: Unary, value: Numbers): Numbers {
  if (!fitsSingle(value)) return inDouble(op, value);
  return fromSingle(node(`f32x4.${op}`, singleOf(value)), value.precision);
}

export function negate(value: Numbers): Numbers {
  const { range } = value;
  if (!range) return inOwnForm('neg', value);
  const int = node('i32x4.sub', ints(0), intOf(value));
  return { ...inOwnForm('neg', value), int, range: [-range[1], -range[0]] };
}

export function absolute(value: Numbers): Numbers {
  const range: Range | undefined = value.range && [0, Math.max(...value.range.map(Math.abs))];
  if (value.int && isWithin(range, INT32))
    return fromInt(node('i32x4.abs', value.int), value.precision, range);
  return { ...inOwnForm('abs', value), range };
}

/** Below this, the root of an integer has the same whole part in float32. */
const MAX_SQUARE = 2 ** 22;

export function squareRoot(value: Numbers): Numbers {
  const most = Math.sqrt(mostOf(value)) + 1 || undefined;
  const near = { ...fromSingle(node('f32x4.sqrt', singleOf(value)), FLOAT), most };
  if (value.precision === FLOAT) return near;
  const int = value.range && mostOf(value) < MAX_SQUARE ? intOf(near) : undefined;
  return {
    ...inDouble('sqrt', value),
    single: fitsSingle(value) ? near.single : undefined,
    int,
    most,
  };
}

/** What is computed from a whole number is integer arithmetic. */
export const asWhole = (value: Numbers): Numbers => ({
  ...value,
  precision: value.precision & ~FRACTION,
});

export function toWhole(op: 'ceil' | 'floor' | 'trunc' | 'nearest', value: Numbers): Numbers {
  if (value.range) return value;
  if ((op === 'floor' || op === 'trunc') && mostOf(value) < INT32[1])
    return asWhole(fromInt(intOf(value), value.precision, [0, Math.floor(mostOf(value))]));
  return asWhole(inOwnForm(op, value));
}

/** `Math.round`, whose halves go up. */
export function round(value: Numbers): Numbers {
  if (value.range) return value;
  const { precision } = value;
  const up = toWhole('ceil', value);
  if (value.type === 'single') {
    const isFar = node('f32x4.lt', value.single!, node('f32x4.sub', up.single!, singles(0.5)));
    const single = node('f32x4.sub', up.single!, node('v128.and', isFar, singles(1)));
    return asWhole(fromSingle(single, precision));
  }
  const double = pairOf((half) => {
    const whole = up.double![half];
    const isFar = node('f64x2.lt', value.double![half], node('f64x2.sub', whole, doubles(0.5)));
    return node('f64x2.sub', whole, node('v128.and', isFar, doubles(1)));
  });
  return asWhole(fromDouble(double, precision));
}

export function sign(value: Numbers): Numbers {
  const zero = constant(0);
  const atMostZero = select(compare('lt', value, zero), constant(-1), value);
  return asWhole(select(compare('lt', zero, value), constant(1), atMostZero));
}

function inSharedForm(op: 'min' | 'max' | 'pmin' | 'pmax', a: Numbers, b: Numbers): Numbers {
  const [precision, type] = [precisionOf(a, b), sharedType(a, b)];
  const isLeast = op.endsWith('min');
  const pick = isLeast ? Math.min : Math.max;
  const range: Range | undefined = a.range &&
    b.range && [pick(a.range[0], b.range[0]), pick(a.range[1], b.range[1])];
  const most = pick(mostOf(a), mostOf(b)) || undefined;
  const isFirst = (x: Numbers, y: Numbers): boolean =>
    isLeast ? x.range![1] <= y.range![0] : x.range![0] >= y.range![1];
  if (type === 'int' && (isFirst(a, b) || isFirst(b, a)))
    return fromInt((isFirst(a, b) ? a : b).int!, precision, range);
  if (type === 'int')
    return fromInt(node(isLeast ? 'i32x4.min_s' : 'i32x4.max_s', a.int!, b.int!), precision, range);
  if (type === 'single')
    return { ...fromSingle(node(`f32x4.${op}`, singleOf(a), singleOf(b)), precision), most };
  const [left, right] = [doubleOf(a), doubleOf(b)];
  const double = pairOf((half) => node(`f64x2.${op}`, left[half], right[half]));
  return { ...fromDouble(double, precision), range, most };
}

/** `b < a ? b : a`. */
export const lesser = (a: Numbers, b: Numbers): Numbers => inSharedForm('pmin', a, b);
/** `b > a ? b : a`. */
export const greater = (a: Numbers, b: Numbers): Numbers => inSharedForm('pmax', a, b);

/** `Math.min` or `Math.max`. Minding NaN and -0 takes eight instructions, but a constant is neither. */
export function extreme(op: 'min' | 'max', a: Numbers, b: Numbers): Numbers {
  const [value, limit] = a.constant === undefined ? [a, b] : [b, a];
  if (limit.constant || mostOf(a) + mostOf(b) >= 0) return inSharedForm(`p${op}`, value, limit);
  if (op === 'min' || !Object.is(limit.constant, 0)) return inSharedForm(op, a, b);
  return absolute(greater(value, limit));
}
