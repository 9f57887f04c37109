import type { Mask, Numbers } from '../../simd/lanes.ts';
import {
  DOUBLE_MAGIC,
  doubleOf,
  EXACT,
  fitsInt,
  fromInt,
  INT32,
  lowWords,
  pairOf,
} from '../../simd/lanes.ts';
import { compare, maskOf, NONE, or } from '../../simd/masks.ts';
import type { Node } from '../../simd/wasm/graph.ts';
import { doubles, node } from '../../simd/wasm/graph.ts';
import { binary, constant } from '../tree/build.ts';
import type { Expression } from '../tree/tree.ts';
import type { Lifter } from './lifter.ts';
import type { Gathered, Value } from './values.ts';

// Indexes that each lane has computed for itself. A record with a bad one is left to JavaScript.

/** The last index of an array, less an offset, in every lane. */
function lastOf(lifter: Lifter, length: Expression, offset: number): Node {
  lifter.require(binary('<', constant(offset), length));
  lifter.require(binary('<', length, constant(INT32[1])));
  return node('i32x4.splat', lifter.integerOf(lifter.prelude.minus(length, constant(offset + 1))));
}

/** All lanes load, even those that take another branch. */
export const clamped = (lifter: Lifter, indexes: Node, length: Expression): Node =>
  node('i32x4.min_u', indexes, lastOf(lifter, length, 0));

/** The int32 of a number, and the lanes in which that is another number. */
function wholeOf(index: Numbers): [Node, Mask] {
  if (fitsInt(index)) return [index.int!, NONE];
  const double = doubleOf(index);
  const int =
    index.int ?? lowWords(pairOf((half) => node('f64x2.add', double[half], doubles(DOUBLE_MAGIC))));
  return [int, compare('ne', fromInt(int, EXACT), { ...index, precision: EXACT })];
}

/** Records at several offsets from one index share their loads. */
export function gathered(lifter: Lifter, index: Value, length: Expression, offset = 0): Gathered {
  if (lifter.typeOf(index) !== 'number') lifter.decline('it has an index that may be no number');
  const [int, isOther] = wholeOf(lifter.numbersOf(index));
  const isPast = maskOf(node('i32x4.gt_u', int, lastOf(lifter, length, offset)));
  lifter.stopAt(or(or(isOther, isPast), lifter.isBlank(index)));
  return { indexes: clamped(lifter, int, length), offset };
}
