import type { Doubtful } from '../arithmetic.ts';
import { absolute } from '../arithmetic.ts';
import type { Mask, Numbers } from '../lanes.ts';
import { constant, EXACT, FLOAT, FRACTION, fitsSingle, NARROW, precisionOf } from '../lanes.ts';
import { and, compare, NONE, or, truthOf } from '../masks.ts';
import { acos, asin, atan, atan2 } from './arcs.ts';
import { cos, sin, tan } from './circular.ts';
import { exp, tanh } from './exponential.ts';
import { log, log2, log10 } from './logarithm.ts';
import { pow } from './power.ts';
import { cbrt, hypot } from './roots.ts';
import type { Width } from './width.ts';
import { asDouble, DOUBLE, hasExcess, SINGLE } from './width.ts';

// The functions of `fastMath`, and the width in which a call is computed. docs/simd.md states their errors.

type Form<Result> = (width: Width, ...args: Numbers[]) => Result;

const FUNCTIONS: Readonly<Record<string, Form<Numbers | Doubtful>>> = {
  sin,
  cos,
  tan,
  asin,
  acos,
  atan,
  atan2,
  exp,
  log,
  log2,
  log10,
  pow,
  tanh,
  hypot,
  cbrt,
};

/** Their float32 forms keep their bounds for an argument that is no float32. */
const TAKE_EXCESS: readonly string[] = ['sin', 'cos', 'exp', 'log', 'pow', 'tanh', 'hypot'];

/** Only these can give a float32 Infinity where JavaScript has a finite result. */
const MAY_OVERFLOW: readonly string[] = ['exp', 'pow', 'hypot'];

export const isFastFunction = (name: string): boolean => Object.hasOwn(FUNCTIONS, name);

function computed(name: string, width: Width, args: readonly Numbers[]): Doubtful {
  const result = FUNCTIONS[name]!(width, ...args);
  return 'type' in result ? [result, NONE] : result;
}

/** Where float32 cannot hold one of the results or arguments. */
function isBeyondSingle(results: readonly Numbers[], args: readonly Numbers[]): Mask {
  const sizeOf = (one: Numbers): Numbers => absolute({ ...one, precision: EXACT });
  const isTooLarge = (one: Numbers): Mask => compare('lt', constant(2 ** SINGLE.bias), sizeOf(one));
  const isTooSmall = (one: Numbers): Mask =>
    and(truthOf(one), compare('lt', sizeOf(one), constant(SINGLE.leastNormal)));
  const wide = args.filter((one) => !fitsSingle(one) && !one.range && one.constant === undefined);
  return [...[...results, ...wide].map(isTooLarge), ...wide.map(isTooSmall)].reduce(or, NONE);
}

/**
 * A function of `fastMath`: in float64 for exact data, and else in float32. Unless its arguments are
 * float32 data, a record is then left to JavaScript where float32 cannot hold one of them or the
 * result, and what follows is computed in float64.
 */
export function fastFunction(name: string, args: readonly Numbers[]): Doubtful {
  const precision = precisionOf(...args);
  if (precision === FLOAT) return computed(name, SINGLE, args);
  const following = precision & EXACT ? EXACT : FRACTION | (precision & NARROW);
  if (precision & EXACT || (args.some(hasExcess) && !TAKE_EXCESS.includes(name))) {
    const [value, doubt] = computed(name, DOUBLE, args);
    return [{ ...asDouble(value), precision: following }, doubt];
  }
  const [value, doubt] = computed(name, SINGLE, args);
  const isBeyond = isBeyondSingle(MAY_OVERFLOW.includes(name) ? [value] : [], args);
  return [{ ...value, precision: following }, or(doubt, isBeyond)];
}
