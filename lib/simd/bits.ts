import { asWhole, wrapping } from './arithmetic.ts';
import type { Numbers, Range } from './lanes.ts';
import {
  FREE,
  fromInt,
  fromUnsigned,
  INT32,
  intOf,
  isWithin,
  mostOf,
  precisionOf,
} from './lanes.ts';
import { maskOf, select } from './masks.ts';
import { ints, laneOf, node, shifted } from './wasm/graph.ts';

// The operators that work on 32 bits.

/** The range of `x | 0`. */
function intRangeOf(value: Numbers): Range {
  if (isWithin(value.range, INT32)) return value.range!;
  return mostOf(value) < INT32[1] ? [0, Math.floor(mostOf(value))] : INT32;
}

export function bitwise(op: 'and' | 'or' | 'xor', a: Numbers, b: Numbers): Numbers {
  const ranges = [a, b].map(intRangeOf);
  const tops = ranges.filter(([min]) => min >= 0).map(([, max]) => max);
  let range = b.constant === 0 && op !== 'and' ? ranges[0]! : INT32;
  if (op === 'and' && tops.length > 0) range = [0, Math.min(...tops)];
  else if (tops.length === 2) range = [0, 2 ** (32 - Math.clz32(Math.max(...tops))) - 1];
  return asWhole(fromInt(node(`v128.${op}`, intOf(a), intOf(b)), precisionOf(a, b), range));
}

export function shift(op: 'shl' | 'shr_s' | 'shr_u', a: Numbers, b: Numbers): Numbers {
  const [counts, precision] = [intOf(b), precisionOf(a, b)];
  let int = intOf(a);
  if (b.constant !== undefined) int = shifted(op, int, b.constant & 31);
  else if (counts.uniform) int = node(`i32x4.${op}`, int, laneOf(counts, 0));
  else {
    // All lanes of a shift share one count, so it takes a step for each bit of theirs.
    for (let bits = 1; bits < 32; bits *= 2) {
      const hasBit = maskOf(node('i32x4.ne', node('v128.and', counts, ints(bits)), ints(0)));
      int = select(hasBit, fromInt(shifted(op, int, bits), FREE), fromInt(int, FREE)).int!;
    }
  }
  let [min, max] = intRangeOf(a);
  if (op === 'shr_u' && min < 0) [min, max] = [0, 2 ** 32 - 1];
  const factor = 2 ** ((b.constant ?? 0) & 31);
  let range: Range = [Math.min(min, 0), Math.max(max, 0)];
  if (op !== 'shl') range = [Math.floor(range[0] / factor), Math.floor(range[1] / factor)];
  else range = b.constant === undefined ? INT32 : [min * factor, max * factor];
  if (isWithin(range, INT32)) return asWhole(fromInt(int, precision, range));
  return asWhole((op === 'shr_u' ? fromUnsigned : fromInt)(int, precision));
}

export function imul(a: Numbers, b: Numbers): Numbers {
  return asWhole(fromInt(wrapping('mul', intOf(a), intOf(b)), precisionOf(a, b)));
}
