import { divide, greater, lesser, subtract } from '../arithmetic.ts';
import type { Mask, Numbers, Precision } from '../lanes.ts';
import { constant, EXACT, FLOAT, fitsSingle, fromNodes, nodesAs } from '../lanes.ts';
import { compare, select } from '../masks.ts';

// The two forms of number, so that a function can be written once for both.

export interface Width {
  readonly type: 'single' | 'double';
  /** It keeps arithmetic on such a number in this width. */
  readonly precision: Precision;
  /** The integer lanes of the same size. */
  readonly integers: 'i32x4' | 'i64x2';
  readonly fractionBits: number;
  readonly exponentBits: number;
  readonly bias: number;
  /** The step from 1 to the next number. */
  readonly epsilon: number;
  readonly leastNormal: number;
}

export const SINGLE: Width = {
  type: 'single',
  precision: FLOAT,
  integers: 'i32x4',
  fractionBits: 23,
  exponentBits: 8,
  bias: 127,
  epsilon: 2 ** -23,
  leastNormal: 2 ** -126,
};

export const DOUBLE: Width = {
  type: 'double',
  precision: EXACT,
  integers: 'i64x2',
  fractionBits: 52,
  exponentBits: 11,
  bias: 1023,
  epsilon: 2 ** -52,
  leastNormal: 2 ** -1022,
};

export const inWidth = (width: Width, value: Numbers): Numbers =>
  fromNodes(width, nodesAs(width, value)) as Numbers;

export const asSingle = (value: Numbers): Numbers => inWidth(SINGLE, value);
export const asDouble = (value: Numbers): Numbers => inWidth(DOUBLE, value);

/** `mask ? value : 0`, which is one instruction where a choice is three. */
export const onlyWhere = (width: Width, mask: Mask, value: Numbers): Numbers =>
  inWidth(width, select(mask, inWidth(width, value), constant(0)));

/** It keeps NaN. */
export const between = (x: Numbers, min: number, max: number): Numbers =>
  lesser(greater(x, constant(min)), constant(max));

/** Whether it has bits beyond float32 that count, as a number from the index may. */
export const hasExcess = (value: Numbers): boolean =>
  value.precision !== FLOAT && !fitsSingle(value);

/** What a number has beyond a width, as a share of it. Near 1, it is all that a logarithm has. */
export function excessOf(width: Width, value: Numbers): Numbers | undefined {
  if (width === DOUBLE || !hasExcess(value)) return undefined;
  const near = asDouble(asSingle(value));
  const share = asSingle(divide(subtract(asDouble(value), near), near));
  return onlyWhere(SINGLE, compare('eq', share, share), share);
}
