import { createFactory } from './array/factories.ts';
import type { TupleArrayConstructors } from './array/factory-types.ts';
import { invalid } from './support/errors.ts';
import { checkString, isObject } from './support/validate.ts';
import { checkDType } from './typed/dtypes.ts';
import { checkFields } from './typed/field-names.ts';
import { isAnyTuple } from './typed/model.ts';
import type { AnyNamedTypedTuple, DType, FieldNames, TupleConstructor } from './typed/types.ts';

/**
 * What `namedtypedtuple` returns: it makes tuples, with or without `new`.
 *
 * @example
 * const Point: TupleFactory<['x', 'y']> = namedtypedtuple(['x', 'y']);
 */
export interface TupleFactory<F extends FieldNames = FieldNames, D extends DType = 'float64'>
  extends TupleConstructor<F, D>,
    TupleArrayConstructors<F, D> {}

/**
 * Makes a factory of typed arrays whose elements also have names.
 *
 * @example
 * const Point = namedtypedtuple(['x', 'y', 'z'], { name: 'Point' });
 * const p = Point([3, 1, 2]);
 * p.sort(); // p[0] is 1, p.x is still 3
 */
export function namedtypedtuple<const F extends FieldNames, D extends DType = 'float64'>(
  fields: F,
  options: {
    /** The element type; `'float64'` by default. */
    readonly dtype?: D | undefined;
    /** The name that tuples print; `'tuple'` by default. */
    readonly name?: string | undefined;
  } = {},
): TupleFactory<[...F], NoInfer<D>> {
  const names = checkFields(fields);
  // Other keys are let pass, as programs written for stdlib expect.
  if (!isObject(options) || Array.isArray(options)) {
    throw invalid('namedtypedtuple: options', 'an object', options);
  }
  const { dtype = 'float64', name = 'tuple' } = options;
  const family = createFactory(
    checkString(name, 'namedtypedtuple: name'),
    names,
    checkDType(dtype, 'namedtypedtuple: dtype'),
  );
  return family.Factory as unknown as TupleFactory<[...F], D>;
}

/**
 * Whether a value is a tuple of any factory.
 *
 * @example
 * isNamedTypedTuple(Point.of(1, 2)); // => true
 * isNamedTypedTuple(new Float64Array(3)); // => false
 */
export function isNamedTypedTuple(value: unknown): value is AnyNamedTypedTuple {
  return isAnyTuple(value);
}
