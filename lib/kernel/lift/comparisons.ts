import type { Mask, Numbers } from '../../simd/lanes.ts';
import { FREE, fitsInt, fromInt, INT32, isWithin } from '../../simd/lanes.ts';
import { and, compare, differ, NONE, not, or } from '../../simd/masks.ts';
import { node } from '../../simd/wasm/graph.ts';
import { ZERO } from '../analyse/prelude.ts';
import { binary, constant as given } from '../tree/build.ts';
import type { Lifter } from './lifter.ts';
import type { Value } from './values.ts';
import { inLanes } from './values.ts';

type Relation = 'eq' | 'lt' | 'le';

/**
 * The numbers of one side. An outer number beside integers becomes the integer that they compare with
 * in the same way, so that they can stay in their lanes.
 */
function sideOf(
  lifter: Lifter,
  own: Value,
  other: Value,
  relation: Relation,
  isUpper: boolean,
): Numbers {
  const ints = other.is === 'lanes' && lifter.numbersOf(other);
  const isBesideInts = ints && fitsInt(ints) && isWithin(ints.range, [1 - INT32[1], INT32[1] - 1]);
  if (
    !isBesideInts ||
    own.is !== 'outer' ||
    own.value.op === 'constant' ||
    own.value.kind !== 'number'
  )
    return lifter.numbersOf(own);
  const [{ prelude }, { value }] = [lifter, own];
  // No integer is equal to this, or on the right side of it.
  const never = given(isUpper ? -INT32[1] : INT32[1]);
  const whole = prelude.call((relation === 'lt') === isUpper ? 'ceil' : 'floor', value);
  const integer =
    relation === 'eq'
      ? prelude.choice(binary('===', binary('|', value, ZERO), value), value, never)
      : prelude.choice(
          binary(isUpper ? '<' : '>', never, value),
          prelude.call(isUpper ? 'min' : 'max', whole, prelude.minus(ZERO, never)),
          never,
        );
  return fromInt(node('i32x4.splat', lifter.integerOf(integer)), FREE);
}

const related = (lifter: Lifter, relation: Relation, low: Value, high: Value): Mask =>
  compare(
    relation,
    sideOf(lifter, low, high, relation, false),
    sideOf(lifter, high, low, relation, true),
  );

function areEqual(lifter: Lifter, left: Value, right: Value, isStrict: boolean): Mask {
  const types = [left, right].map((value) => lifter.lanesOf(value) && lifter.typeOf(value));
  let isSame = NONE;
  if (types.every((type) => type === 'boolean'))
    isSame = not(differ(lifter.truthOf(left), lifter.truthOf(right)));
  else if (!types.includes('blank') && (!isStrict || types[0] === types[1]))
    isSame = related(lifter, 'eq', left, right);
  const [first, second] = [lifter.isBlank(left), lifter.isBlank(right)];
  let areBlank = and(first, second);
  if (isStrict && areBlank !== NONE) {
    const [a, b] = [lifter.blankOf(left)!, lifter.blankOf(right)!];
    const isEqual = compare('eq', a, b);
    areBlank = types.includes('blank') ? isEqual : and(first, isEqual);
  }
  return or(and(isSame, not(or(first, second))), areBlank);
}

export function liftComparison(lifter: Lifter, operator: string, left: Value, right: Value): Value {
  if (/^[=!]/.test(operator)) {
    const isEqual = areEqual(lifter, left, right, operator.length === 3);
    return inLanes(operator[0] === '=' ? isEqual : not(isEqual));
  }
  const [low, high] = operator[0] === '<' ? [left, right] : [right, left];
  return inLanes(related(lifter, operator.length === 1 ? 'lt' : 'le', low, high));
}
