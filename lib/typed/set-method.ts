import { invalid, quote } from '../support/errors.ts';
import {
  isArrayLike,
  isIterable,
  isObject,
  isPlainObject,
  type Properties,
} from '../support/validate.ts';
import type { ElementsConstructor, Scalar } from './dtypes.ts';
import { PADDED_LENGTH } from './matrices.ts';
import { type Tuple, toScalar, typeOf } from './model.ts';
import { fieldFinder, namedSource, readValues } from './sources.ts';

/** Twelve numbers, which a 3 × 3 matrix takes though they are too many. */
const isPaddedFor = (tuple: Tuple, source: object): boolean =>
  (source as unknown[]).length === PADDED_LENGTH && tuple.length === 9 && 'm33' in tuple;

/** What the native `set` is to be given, for a source that it would misread. */
function valuesToSet(tuple: Tuple, source: unknown, offset: unknown): ArrayLike<unknown> {
  const type = typeOf(tuple, 'set');
  const { fields } = type;
  const { slots } = type.open(tuple);
  if (isObject(source)) {
    const named = namedSource(source) || !isArrayLike(source) || isPaddedFor(tuple, source);
    const found = named && !offset && fieldFinder(source, fields);
    const given = found && slots.map((slot) => found.get(fields[slot]!));
    const isEmpty = isPlainObject(source) && Object.keys(source).length === 0;
    if (given && (isEmpty || given.some((value) => value !== undefined))) {
      return given.map((value, index) =>
        value === undefined ? tuple[index] : toScalar(type, value, fields[slots[index]!]!),
      );
    }
    const list = isArrayLike(source)
      ? source
      : !namedSource(source) &&
        isIterable(source) &&
        readValues(source, fields.length, 'set: source');
    // One that is too long is left for the native method to refuse.
    if (list && list.length > fields.length) return list;
    if (list) {
      return Array.from(list, (value, index) =>
        toScalar(type, value, fields[slots[index + (+offset! || 0)]!]!),
      );
    }
  }
  throw invalid(
    'set: source',
    `a list${offset ? '' : `, or have some of the fields ${quote(fields)}`}`,
    source,
  );
}

function holdsOnlyNumbers(source: unknown): boolean {
  if (!Array.isArray(source)) return false;
  for (let index = 0; index < source.length; index++) {
    if (typeof source[index] !== 'number') return false;
  }
  return true;
}

/** The native `set` takes a list by position, and does nothing for an object. This goes by its names. */
export function setMethodFor(Base: ElementsConstructor): Properties {
  const { set } = Base.prototype;
  return {
    set(this: Tuple, source: unknown, offset?: number): void {
      const isPlain =
        ((ArrayBuffer.isView(source) || holdsOnlyNumbers(source)) &&
          !isPaddedFor(this, source as object)) ||
        typeof source === 'string';
      set.call(this, (isPlain ? source : valuesToSet(this, source, offset)) as Scalar[], offset);
    },
  };
}
