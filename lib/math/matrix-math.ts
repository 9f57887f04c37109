import { remembered } from '../support/cache.ts';
import { familyOf } from '../typed/constructor.ts';
import { matrixFields } from '../typed/matrices.ts';
import { checkFactory, formulaMath } from './formula-math.ts';
import type { MatrixFields } from './matrix.ts';
import { matrixFormulas } from './matrix-formulas.ts';
import type { FloatFactory, MatrixMath } from './spatial-types.ts';

const mathOf = /* @__PURE__ */ remembered((factory: object) => {
  const family = familyOf(factory)!;
  return formulaMath(factory, family, matrixFormulas(Math.sqrt(family.own.fields.length)));
});

/**
 * Matrix functions, for `Mat2`, `Mat3` or `Mat4`. They take any kind of matrix. An optional last `out`
 * takes the result, and may be one of the inputs.
 *
 * @example
 * const m4 = matrixMath(shapes().Mat4);
 * m4.invert(m4.translation({ x: 0, y: 5, z: 0 })).m42; // => -5
 */
export function matrixMath<M extends FloatFactory<MatrixFields<2 | 3 | 4>>>(
  factory: M,
): MatrixMath<M> {
  checkFactory(factory, 'matrixMath', [2, 3, 4].map(matrixFields), 'Mat2, Mat3 or Mat4');
  return mathOf(factory) as MatrixMath<M>;
}
