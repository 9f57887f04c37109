import type { Lanes, Mask, Numbers, Pair, Range } from './lanes.ts';
import {
  doubleOf,
  FLOAT,
  FREE,
  fitsInt,
  fitsSingle,
  fromInt,
  lowWords,
  pairOf,
  precisionOf,
  singleOf,
} from './lanes.ts';
import type { Node } from './wasm/graph.ts';
import { doubles, integerIn, ints, node, shifted, shuffle, singles } from './wasm/graph.ts';

// Comparisons and choices. A branch is taken by every lane, and a mask picks the results.

export const maskOf = (narrow: Node): Mask => ({ type: 'mask', narrow });
const fromWide = (wide: Pair): Mask => ({ type: 'mask', narrow: lowWords(wide), wide });

export const ALL: Mask = /* @__PURE__ */ maskOf(/* @__PURE__ */ ints(-1));
export const NONE: Mask = /* @__PURE__ */ maskOf(/* @__PURE__ */ ints(0));

function wideOf({ narrow, wide }: Mask): Pair {
  if (wide) return wide;
  if (narrow.uniform) return [narrow, narrow];
  return [shuffle(narrow, narrow, [0, 0, 1, 1]), shuffle(narrow, narrow, [2, 2, 3, 3])];
}

const inverseOf = ({ op, operands }: Node): Node | undefined =>
  op === 'v128.not' ? operands[0] : undefined;
const inverse = (lanes: Node): Node => inverseOf(lanes) ?? node('v128.not', lanes);

type Combination = 'v128.and' | 'v128.or' | 'v128.xor';

function bitsOf(op: Combination, a: Node, b: Node): Node {
  const [notA, notB] = [inverseOf(a), inverseOf(b)];
  if (op === 'v128.xor' || !(notA ?? notB)) return node(op, a, b);
  if (notA && notB) return inverse(node(op === 'v128.or' ? 'v128.and' : 'v128.or', notA, notB));
  return op === 'v128.or' ? node(op, a, b) : node('v128.andnot', notA ? b : a, (notA ?? notB)!);
}

function combined(op: Combination, a: Mask, b: Mask): Mask {
  if (a.wide && b.wide) return fromWide(pairOf((half) => bitsOf(op, a.wide![half], b.wide![half])));
  return maskOf(bitsOf(op, a.narrow, b.narrow));
}

export function and(a: Mask, b: Mask): Mask {
  if (a === ALL || b === NONE) return b;
  return b === ALL || a === NONE ? a : combined('v128.and', a, b);
}

export function or(a: Mask, b: Mask): Mask {
  if (a === NONE || b === ALL) return b;
  return b === NONE || a === ALL ? a : combined('v128.or', a, b);
}

export const differ = (a: Mask, b: Mask): Mask => combined('v128.xor', a, b);

export function not(mask: Mask): Mask {
  if (mask === ALL || mask === NONE) return mask === ALL ? NONE : ALL;
  const { narrow, wide } = mask;
  return {
    type: 'mask',
    narrow: inverse(narrow),
    wide: wide && pairOf((half) => inverse(wide[half])),
  };
}

/** The narrowest form in which these can be compared or chosen between. */
export function sharedType(a: Numbers, b: Numbers): Numbers['type'] {
  if (a.type === 'int' && b.type === 'int') return 'int';
  return precisionOf(a, b) === FLOAT || (fitsSingle(a) && fitsSingle(b)) ? 'single' : 'double';
}

export function compare(relation: 'eq' | 'ne' | 'lt' | 'le', a: Numbers, b: Numbers): Mask {
  switch (fitsInt(a) && fitsInt(b) ? 'int' : sharedType(a, b)) {
    case 'int': {
      const op = relation === 'lt' || relation === 'le' ? (`${relation}_s` as const) : relation;
      return maskOf(node(`i32x4.${op}`, a.int!, b.int!));
    }
    case 'single':
      return maskOf(node(`f32x4.${relation}`, singleOf(a), singleOf(b)));
    default: {
      const [left, right] = [doubleOf(a), doubleOf(b)];
      return fromWide(pairOf((half) => node(`f64x2.${relation}`, left[half], right[half])));
    }
  }
}

/** Whether any lane has it, as an i32. */
export const anyOf = ({ narrow }: Mask): Node => node('v128.any_true', narrow);

/** `!!x`. */
export function truthOf(value: Lanes): Mask {
  if (value.type === 'mask') return value;
  if (value.type === 'int') return maskOf(node('i32x4.ne', value.int!, ints(0)));
  if (value.type === 'single')
    return maskOf(node('f32x4.lt', singles(0), node('f32x4.abs', value.single!)));
  return fromWide(
    pairOf((half) => node('f64x2.lt', doubles(0), node('f64x2.abs', value.double![half]))),
  );
}

/** `+x`. */
export function numbersOf(value: Lanes): Numbers {
  if (value.type !== 'mask') return value;
  return fromInt(shifted('shr_u', value.narrow, 31), FREE, [0, 1]);
}

/** The lanes whose sign bit is set. */
export function signOf(value: Numbers): Mask {
  const words =
    value.type === 'double' ? shuffle(...value.double!, [1, 3, 5, 7]) : value[value.type]!;
  return maskOf(shifted('shr_s', words, 31));
}

const isZero = (lanes: Node): boolean => integerIn(lanes) === 0;

function pick(mask: Node, yes: Node, no: Node): Node {
  // A count, since a lane of a mask is -1.
  if (yes.op === 'i32x4.add' && yes.operands[0] === no && integerIn(yes.operands[1]!) === 1)
    return node('i32x4.sub', no, mask);
  if (inverseOf(mask)) return pick(inverseOf(mask)!, no, yes);
  if (isZero(no)) return node('v128.and', yes, mask);
  return isZero(yes) ? node('v128.andnot', no, mask) : node('v128.bitselect', yes, no, mask);
}

export function selectMask(mask: Mask, yes: Mask, no: Mask): Mask {
  if (yes === no) return yes;
  if (yes === ALL || yes === NONE) return yes === ALL ? or(mask, no) : and(not(mask), no);
  if (no === ALL) return or(not(mask), yes);
  return no === NONE ? and(mask, yes) : maskOf(pick(mask.narrow, yes.narrow, no.narrow));
}

/** `mask ? yes : no`. */
export function select(mask: Mask, yes: Numbers, no: Numbers): Numbers {
  if (mask === ALL || mask === NONE) return mask === ALL ? yes : no;
  const type = sharedType(yes, no);
  const range: Range | undefined = yes.range &&
    no.range && [Math.min(yes.range[0], no.range[0]), Math.max(yes.range[1], no.range[1])];
  const precision = precisionOf(yes, no);
  const int = yes.int && no.int && pick(mask.narrow, yes.int, no.int);
  if (type === 'int') return { type, precision, int, range };
  // Rounding each side first is the quicker way to a float32, if either comes as one.
  const single = yes.single || no.single || type === 'single' ? singleOf : undefined;
  const chosen = single && pick(mask.narrow, single(yes), single(no));
  if (type === 'single') return { type, precision, single: chosen };
  const [wide, first, second] = [wideOf(mask), doubleOf(yes), doubleOf(no)];
  const double = pairOf((half) => pick(wide[half], first[half], second[half]));
  return { type, precision, int, single: chosen, double, range };
}
