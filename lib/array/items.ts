import { invalid, quote } from '../support/errors.ts';
import { isArrayLike, isIterable, isObject, type Properties } from '../support/validate.ts';
import type { Scalar } from '../typed/dtypes.ts';
import { isTuple, type TupleType, toScalar } from '../typed/model.ts';
import { readValues } from '../typed/sources.ts';

/**
 * The values of a record in declared order, all checked before the caller writes any. Tuples, refs
 * and objects are read by name, and lists by position.
 */
export function readItem(type: TupleType, item: unknown, subject: string): Scalar[] {
  if (!isObject(item)) throw invalid(subject, 'a tuple, an array or an object', item);
  // An object such as three.js's Quaternion is iterable too, in an order of its own.
  const byName = !Array.isArray(item) && type.fields.every((field) => field in item);
  const listed = isTuple(item) || (!byName && (isArrayLike(item) || isIterable(item)));
  const list = listed && readValues(item, type.fields.length, subject);
  return type.fields.map((field, slot) => {
    const value = list && !isTuple(item) ? list[slot] : (item as Properties)[field];
    if (typeof value === (type.bigints ? 'bigint' : 'number')) return value as Scalar;
    if (type.bigints) return toScalar(type, value, field);
    throw invalid(`${subject}: field ${quote(field)}`, 'a number', value);
  });
}
