import type { Node } from './graph.ts';
import { joinHalves, node, withImmediate } from './graph.ts';

/** The engine's own functions that a loop may call, each with the number of its arguments. */
export const MATH_FUNCTIONS: Readonly<Record<string, 1 | 2>> = {
  sin: 1,
  cos: 1,
  tan: 1,
  asin: 1,
  acos: 1,
  atan: 1,
  sinh: 1,
  cosh: 1,
  tanh: 1,
  asinh: 1,
  acosh: 1,
  atanh: 1,
  exp: 1,
  expm1: 1,
  log: 1,
  log1p: 1,
  log2: 1,
  log10: 1,
  cbrt: 1,
  atan2: 2,
  pow: 2,
  hypot: 2,
};

/** Calls one for both lanes of some float64 vectors. */
export function calledForLanes(name: string, args: readonly Node[]): Node {
  const number = Object.keys(MATH_FUNCTIONS).indexOf(name);
  const [first, second] = [0, 1].map((lane) => {
    const own = args.map((lanes) => withImmediate('f64x2.extract_lane', [lane], lanes));
    return node('f64x2.splat', withImmediate('call', [number], ...own));
  }) as [Node, Node];
  return joinHalves(first, second);
}
