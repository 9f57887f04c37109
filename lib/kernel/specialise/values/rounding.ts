import { holdsBigInts } from '../../../typed/dtypes.ts';
import type { DType } from '../../../typed/types.ts';
import { binary, conditional, constant, math, rounded, unary } from '../../tree/build.ts';
import type { Expression } from '../../tree/tree.ts';

// What a typed array would make of a value, for a tuple that is only variables.

export const canRound = (dtype: DType): boolean => !holdsBigInts(dtype) && dtype !== 'float16';

/** A half goes to the even neighbour. */
function clamped(value: Expression): Expression {
  const near = math('floor', binary('+', value, constant(0.5)));
  const isHalf = binary('===', binary('-', near, value), constant(0.5));
  const even = conditional(isHalf, binary('&', near, constant(-2)), near);
  const inside = conditional(binary('<', value, constant(255)), even, constant(255));
  return conditional(binary('>', value, constant(0.5)), inside, constant(0));
}

/** The value is stable and numeric. */
export function storedAs(dtype: DType, given: Expression): Expression {
  const value = given.kind === 'number' ? given : unary('+', given);
  if (dtype === 'float64') return value;
  if (dtype === 'float32') return rounded(value);
  if (dtype === 'uint8c') return clamped(value);
  const spare = constant(32 - Number(dtype.match(/\d+/)));
  return binary(dtype[0] === 'u' ? '>>>' : '>>', binary('<<', value, spare), spare);
}
