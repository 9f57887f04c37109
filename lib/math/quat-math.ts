import { remembered } from '../support/cache.ts';
import { familyOf } from '../typed/constructor.ts';
import { checkFactory, formulaMath } from './formula-math.ts';
import { XYZW } from './formulas.ts';
import { quaternionFormulas } from './rotations.ts';
import type { FloatFactory, QuatMath } from './spatial-types.ts';

const mathOf = /* @__PURE__ */ remembered((factory: object) =>
  formulaMath(factory, familyOf(factory)!, quaternionFormulas()),
);

/**
 * Rotations, for `Quat` or another factory of floats with its fields. Operands are tuples, refs or
 * objects, read by name. An optional last `out` takes the result, and may be one of the inputs.
 *
 * @example
 * const quat = quatMath(shapes().Quat);
 * quat.fromAxisAngle({ x: 0, y: 0, z: 1 }, Math.PI).z; // => 1
 */
export function quatMath<P extends FloatFactory<['x', 'y', 'z', 'w']>>(factory: P): QuatMath<P> {
  checkFactory(factory, 'quatMath', [XYZW], 'Quat');
  return mathOf(factory) as QuatMath<P>;
}
