import { canCompile } from '../support/codegen.ts';
import { invalid } from '../support/errors.ts';
import { familyOf } from '../typed/constructor.ts';
import { isSizeAlone } from '../typed/sources.ts';
import { compiledMath } from './compiled.ts';
import { vectorFormulas } from './formulas.ts';
import { generalMath } from './general.ts';
import { inlinables, makerOf } from './inlinable.ts';
import type { HasOwnProduct, NumberFactory, VectorMath, WithFieldProduct } from './types.ts';

/** Past this, a statement for each field is more than engines optimise. */
const MAX_COMPILED_FIELDS = 64;

const known = new WeakMap<object, object>();

/**
 * Vector functions for a factory of numbers. They take its tuples, its refs and plain objects, all
 * by name. An optional last `out` takes the result, and may be one of the inputs.
 *
 * @example
 * const v3 = vectorMath(Vec3);
 * const p = Vec3.of(1, 2, 3);
 * v3.addScaled(p, { x: 0, y: 10, z: 0 }, 0.5, p).y; // => 7
 */
export function vectorMath<P extends NumberFactory>(
  factory: P & HasOwnProduct<P>,
): WithFieldProduct<P>;
export function vectorMath<P extends NumberFactory>(factory: P): VectorMath<P>;
export function vectorMath<P extends NumberFactory>(factory: P): VectorMath<P> {
  const family = familyOf(factory);
  if (!family) throw invalid('vectorMath: factory', 'a tuple factory', factory);
  const { fields, dtype, bigints, compiled } = family.own;
  if (bigints) throw invalid("vectorMath: the factory's dtype", 'one of numbers', dtype);
  if (!known.has(factory)) {
    const maker = makerOf(factory as object, family);
    const general = generalMath(fields, maker.create);
    const unrolled =
      fields.length > 0 && fields.length <= MAX_COMPILED_FIELDS && !isSizeAlone(fields);
    let functions = general;
    if (unrolled && compiled && canCompile()) {
      const math = { ...maker, makers: { Own: maker }, general, formulas: vectorFormulas(fields) };
      functions = compiledMath(family.own, math);
      inlinables.set(functions, math);
    }
    known.set(factory, Object.freeze(functions));
  }
  return known.get(factory) as VectorMath<P>;
}
