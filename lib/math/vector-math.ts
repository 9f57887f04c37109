import { canCompile } from '../support/codegen.ts';
import { invalid } from '../support/errors.ts';
import { blankTuple, familyOf } from '../typed/constructor.ts';
import { isSizeAlone } from '../typed/sources.ts';
import type { TupleClass } from '../typed/subclass.ts';
import { compiledMath } from './compiled.ts';
import { generalMath } from './general.ts';
import { inlinables } from './inlinable.ts';
import type { NumberFactory, VectorMath } from './types.ts';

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
export function vectorMath<P extends NumberFactory>(factory: P): VectorMath<P> {
  const family = familyOf(factory);
  if (!family) throw invalid('vectorMath: factory', 'a tuple factory', factory);
  const { name, fields, dtype, bigints, compiled } = family.own;
  if (bigints) throw invalid("vectorMath: the factory's dtype", 'one of numbers', dtype);
  if (!known.has(factory)) {
    const create = (): object => blankTuple(family, factory as unknown as TupleClass);
    const general = generalMath(fields, create);
    const unrolled =
      fields.length > 0 && fields.length <= MAX_COMPILED_FIELDS && !isSizeAlone(fields);
    const functions =
      unrolled && compiled && canCompile() ? compiledMath(name, fields, create, general) : general;
    const isSubclass = factory !== (family.Factory as unknown);
    if (functions !== general)
      inlinables.set(functions, { fields, dtype, isSubclass, create, general });
    known.set(factory, Object.freeze(functions));
  }
  return known.get(factory) as VectorMath<P>;
}
