import { absolute, add, multiply, subtract } from '../arithmetic.ts';
import type { Numbers } from '../lanes.ts';
import { constant, fromNodes, nodesAs } from '../lanes.ts';
import { compare } from '../masks.ts';
import type { Node } from '../wasm/graph.ts';
import { integer, ints, node } from '../wasm/graph.ts';
import type { Width } from './width.ts';
import { onlyWhere } from './width.ts';

// Work on the sign, exponent and fraction of a number. What depends only on constants is done once,
// ahead of the loop.

function eachVector(
  width: Width,
  value: Numbers,
  change: (lanes: Node, index: number) => Node,
): Numbers {
  return fromNodes(width, nodesAs(width, value).map(change)) as Numbers;
}

/** Takes the bits of both numbers for integers, and those of the result for a number. */
export function onBits(
  width: Width,
  op: 'and' | 'or' | 'xor' | 'add' | 'sub',
  a: Numbers,
  b: Numbers,
): Numbers {
  const name =
    op === 'add' || op === 'sub' ? (`${width.integers}.${op}` as const) : (`v128.${op}` as const);
  const others = nodesAs(width, b);
  return eachVector(width, a, (lanes, index) => node(name, lanes, others[index]!));
}

export const shiftBits = (width: Width, op: 'shl' | 'shr_u', x: Numbers, count: number): Numbers =>
  eachVector(width, x, (lanes) => node(`${width.integers}.${op}`, lanes, integer(count)));

/** `value`, negated where the sign bit of `sign` is set. */
export const timesSignOf = (width: Width, value: Numbers, sign: Numbers): Numbers =>
  onBits(width, 'xor', value, onBits(width, 'and', sign, constant(-0)));

/** Cuts a number off after so many bits, so that a product of such numbers is exact. */
export function leadingBits(width: Width, x: Numbers, count: number): Numbers {
  const kept = node(`${width.integers}.shl`, ints(-1), integer(width.fractionBits + 1 - count));
  return eachVector(width, x, (lanes) => node('v128.and', lanes, kept));
}

export interface Rounded {
  readonly whole: Numbers;
  /** Its lowest bits are those of the integer `whole + offset`. */
  readonly marked: Numbers;
}

/** Rounds by adding a number so large that the sum has no bits left for a fraction. */
export function nearestWhole(width: Width, x: Numbers, offset = 0): Rounded {
  const magic = constant(1.5 / width.epsilon + offset);
  const marked = add(x, magic);
  return { whole: subtract(marked, magic), marked };
}

/** The power of two whose exponent, with the bias, is in the lowest bits of `marked`. */
export const powerOfTwo = (width: Width, marked: Numbers): Numbers =>
  shiftBits(width, 'shl', marked, width.fractionBits);

export interface Factors {
  readonly exponent: Numbers;
  /** From the root of a half to the root of 2. */
  readonly nearOne: Numbers;
}

/** A size as `2 ** exponent * nearOne`. Both are finite even for 0, Infinity and NaN. */
export function factorsOf(width: Width, x: Numbers): Factors {
  const { fractionBits, bias, epsilon, leastNormal } = width;
  const size = absolute(x);
  const isSubnormal = compare('lt', size, constant(leastNormal));
  const gain = add(onlyWhere(width, isSubnormal, constant(1 / epsilon - 1)), constant(1));
  const least = constant(Math.SQRT1_2);
  // This carries into the exponent from the root of 2 on.
  const moved = onBits(
    width,
    'add',
    multiply(size, gain),
    onBits(width, 'sub', constant(1), least),
  );
  const fraction = onBits(width, 'and', moved, constant(leastNormal * (1 - epsilon)));
  const marked = onBits(
    width,
    'or',
    shiftBits(width, 'shr_u', moved, fractionBits),
    constant(1 / epsilon),
  );
  const offset = add(
    onlyWhere(width, isSubnormal, constant(fractionBits)),
    constant(1 / epsilon + bias),
  );
  return { exponent: subtract(marked, offset), nearOne: onBits(width, 'add', fraction, least) };
}
