import type { Node } from './wasm/graph.ts';
import { doubles, halvesOf, ints, joinHalves, node, shuffle, singles } from './wasm/graph.ts';

// JavaScript's numbers and booleans, for four records at once.

/** Two vectors of two float64 lanes. */
export type Pair = readonly [Node, Node];

/**
 * Where a number comes from, as bits. A result has those of all its operands, and is computed in
 * float32 only if they are just FLOAT. Without `fastMath`, all data is EXACT.
 */
export type Precision = number;
/** A number from outside the loop, or a whole constant. */
export const FREE = 0;
/** It is no integer arithmetic. */
export const FRACTION = 1;
/** From data that is float32 or narrower. */
export const NARROW = 2;
export const FLOAT: Precision = FRACTION | NARROW;
/** From an index: arithmetic stays exact, but our own `Math` functions may take it. */
export const INDEX = 4;
export const EXACT = 8;

export type Range = readonly [min: number, max: number];

export interface Numbers {
  /** The form that holds it exactly. It may have the others too, where they come cheap. */
  readonly type: 'int' | 'single' | 'double';
  readonly precision: Precision;
  /** As `x | 0` gives it. */
  readonly int?: Node | undefined;
  /** As `Math.fround(x)` gives it. */
  readonly single?: Node | undefined;
  readonly double?: Pair | undefined;
  /** Only if it is sure to be a safe integer, or -0. An `int` has one. */
  readonly range?: Range | undefined;
  /** Only if it is sure to be from +0 up to this, where it has no range that says so. */
  readonly most?: number | undefined;
  readonly constant?: number;
}

/** A lane is all ones or all zeros. */
export interface Mask {
  readonly type: 'mask';
  readonly narrow: Node;
  /** The same for float64 lanes, if it came from those. */
  readonly wide?: Pair | undefined;
}

export type Lanes = Numbers | Mask;

export const INT32: Range = [-(2 ** 31), 2 ** 31 - 1];

export const isWithin = (range: Range | undefined, [min, max]: Range): boolean =>
  !!range && range[0] >= min && range[1] <= max;

export const pairOf = (half: (index: 0 | 1) => Node): Pair => [half(0), half(1)];

export const precisionOf = (...values: readonly Numbers[]): Precision =>
  values.reduce((bits, { precision }) => bits | precision, FREE);

export function fromInt(int: Node, precision: Precision, range: Range = INT32): Numbers {
  return { type: 'int', precision, int, range };
}

export function fromSingle(single: Node, precision: Precision): Numbers {
  return { type: 'single', precision, single };
}

export function fromDouble(double: Pair, precision: Precision): Numbers {
  return { type: 'double', precision, double };
}

/** As `x >>> 0` gives it. */
export function fromUnsigned(int: Node, precision: Precision): Numbers {
  const lowered = doubleOf(fromInt(node('v128.xor', int, ints(INT32[0])), precision));
  const double = pairOf((half) => node('f64x2.add', lowered[half], doubles(2 ** 31)));
  return { type: 'double', precision, double, int, range: [0, 2 ** 32 - 1] };
}

export function constant(value: number, precision: Precision = FREE): Numbers {
  const isSingle = Object.is(Math.fround(value), value);
  return {
    type: Object.is(value | 0, value) ? 'int' : isSingle ? 'single' : 'double',
    precision,
    int: ints(value),
    single: singles(value),
    double: pairOf(() => doubles(value)),
    range: Number.isSafeInteger(value) ? [value, value] : undefined,
    constant: value,
  };
}

/** Of one that has a range. */
export const mayBeMinusZero = ({ type, range, constant: value }: Numbers): boolean =>
  value === undefined ? type !== 'int' && range![0] <= 0 && range![1] >= 0 : Object.is(value, -0);

/** What it stays below, if it is sure to be no NaN, no -0 and nothing negative. Else NaN. */
export function mostOf(value: Numbers): number {
  const { range, most, constant: own = 0 } = value;
  if (range) return range[0] >= 0 && !mayBeMinusZero(value) ? range[1] : Number.NaN;
  return most ?? (own > 0 ? own : Number.NaN);
}

/** Whether its `int` is all of it, but for the sign of a zero. */
export const fitsInt = ({ int, range }: Numbers): boolean => !!int && isWithin(range, INT32);

/** Whether float32 holds it exactly. */
export const fitsSingle = ({ type, range }: Numbers): boolean =>
  type === 'single' || isWithin(range, [-(2 ** 24), 2 ** 24]);

const upperHalf = (lanes: Node): Node => (lanes.uniform ? lanes : shuffle(lanes, lanes, [1, 1]));

/** The lower 32 bits of each float64 lane. */
export const lowWords = ([lower, upper]: Pair): Node => shuffle(lower, upper, [0, 2, 4, 6]);

export function doubleOf({ type, int, single, double }: Numbers): Pair {
  if (double) return double;
  const [op, lanes] =
    type === 'int'
      ? (['f64x2.convert_low_i32x4_s', int!] as const)
      : (['f64x2.promote_low_f32x4', single!] as const);
  const halves = halvesOf(lanes) ?? [lanes, upperHalf(lanes)];
  return pairOf((half) => node(op, halves[half]!));
}

export function singleOf({ type, int, single, double }: Numbers): Node {
  if (single) return single;
  if (type === 'int') return node('f32x4.convert_i32x4_s', int!);
  return joinHalves(...pairOf((half) => node('f32x4.demote_f64x2_zero', double![half])));
}

/** Added to a float64 below 2 ** 51, it rounds that to an integer, and leaves this in its low bits. */
export const DOUBLE_MAGIC: number = 1.5 * 2 ** 52;
/** The same for a float32 below 2 ** 22. */
export const SINGLE_MAGIC: number = 1.5 * 2 ** 23;

/** The integer in a float32 to which the magic number has been added. */
export const withoutMagic = (sum: Node): Node => node('i32x4.sub', sum, singles(SINGLE_MAGIC));

const wholePart = (op: 'f32x4.trunc' | 'f64x2.trunc', lanes: Node): Node =>
  lanes.op.startsWith(op.slice(0, 5)) && /floor|ceil|trunc|nearest/.test(lanes.op)
    ? lanes
    : node(op, lanes);

/** `x | 0`. WebAssembly's own conversions saturate, where this must wrap. */
export function intOf(value: Numbers): Node {
  if (value.int) return value.int;
  const size = value.range ? Math.max(-value.range[0], value.range[1]) : mostOf(value);
  if (value.type === 'single') {
    if (size < 2 ** 22)
      return withoutMagic(
        node('f32x4.add', wholePart('f32x4.trunc', value.single!), singles(SINGLE_MAGIC)),
      );
    // In two parts of 16 bits, each of which the magic number can take.
    const whole = wholePart('f32x4.trunc', value.single!);
    const partOf = (rest: Node, unit: number): [Node, Node] => {
      const count = node('f32x4.nearest', node('f32x4.mul', rest, singles(1 / unit)));
      return [count, node('f32x4.sub', rest, node('f32x4.mul', count, singles(unit)))];
    };
    const [high, low] = partOf(partOf(whole, 2 ** 32)[1], 2 ** 16);
    const bitsOf = (part: Node): Node =>
      withoutMagic(node('f32x4.add', part, singles(SINGLE_MAGIC)));
    const bits = node('i32x4.add', node('i32x4.mul', bitsOf(high), ints(2 ** 16)), bitsOf(low));
    return node('v128.and', bits, node('f32x4.eq', low, low));
  }
  return lowWords(
    pairOf((half) => {
      const whole = wholePart('f64x2.trunc', value.double![half]);
      if (size < 2 ** 51) return node('f64x2.add', whole, doubles(DOUBLE_MAGIC));
      const turns = node('f64x2.floor', node('f64x2.mul', whole, doubles(2 ** -32)));
      const rest = node('f64x2.sub', whole, node('f64x2.mul', turns, doubles(2 ** 32)));
      const bits = node('f64x2.add', rest, doubles(DOUBLE_MAGIC));
      return node('v128.and', bits, node('f64x2.eq', rest, rest));
    }),
  );
}

/** `Math.fround(x)`. */
export const rounded = (value: Numbers): Numbers => fromSingle(singleOf(value), value.precision);

/** The vectors that hold a value. */
export function nodesOf(value: Lanes): readonly Node[] {
  if (value.type === 'mask') return [value.narrow];
  return value.type === 'double' ? value.double! : [value[value.type]!];
}

/** What a value is like, whichever records it is of. */
export type Form = Pick<Mask, 'type'> | Pick<Numbers, 'type' | 'precision' | 'range'>;

/** The vectors of a value in a form that holds it. */
export function nodesAs({ type }: Form, value: Lanes): readonly Node[] {
  if (value.type === 'mask') return [value.narrow];
  return type === 'double' ? doubleOf(value) : [type === 'int' ? intOf(value) : singleOf(value)];
}

export function fromNodes(form: Form, nodes: readonly Node[]): Lanes {
  if (form.type === 'mask') return { type: 'mask', narrow: nodes[0]! };
  if (form.type === 'double') return fromDouble(nodes as Pair, form.precision);
  if (form.type === 'single') return fromSingle(nodes[0]!, form.precision);
  return fromInt(nodes[0]!, form.precision, form.range);
}

/** The same with each of its vectors changed. */
export function mapNodes<Value extends Lanes>(value: Value, change: (lanes: Node) => Node): Value {
  const ofPair = (pair: Pair | undefined): Pair | undefined =>
    pair && pairOf((half) => change(pair[half]));
  if (value.type === 'mask') {
    const narrow = change(value.narrow);
    return narrow === value.narrow ? value : { ...value, narrow, wide: ofPair(value.wide) };
  }
  const { int, single, double } = value;
  return {
    ...value,
    int: int && change(int),
    single: single && change(single),
    double: ofPair(double),
  };
}
