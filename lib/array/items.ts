import { invalid, quote } from '../support/errors.ts';
import { isArrayLike, isIterable, isObject, type Properties } from '../support/validate.ts';
import type { Scalar } from '../typed/dtypes.ts';
import { isRef, isTuple, type TupleType, toScalar } from '../typed/model.ts';
import { readValues } from '../typed/sources.ts';
import type { ItemReader } from './hot-paths.ts';

/** Tuples, refs and objects are read by name, and lists by position. */
export function itemReader(type: TupleType): ItemReader {
  const { fields, bigints } = type;
  return (item, given) => {
    const subject = typeof given === 'number' ? `array: item ${given}` : given;
    if (!isObject(item)) throw invalid(subject, 'a tuple, an array or an object', item);
    // An object such as three.js's Quaternion is iterable too, in an order of its own.
    const byName = isRef(item) || (!Array.isArray(item) && fields.every((field) => field in item));
    const listed = isTuple(item) || (!byName && (isArrayLike(item) || isIterable(item)));
    const list = listed && readValues(item, fields.length, subject);
    return fields.map((field, slot) => {
      const value = list && !isTuple(item) ? list[slot] : (item as Properties)[field];
      if (typeof value === (bigints ? 'bigint' : 'number')) return value as Scalar;
      if (bigints) return toScalar(type, value, field);
      throw invalid(`${subject}: field ${quote(field)}`, 'a number', value);
    });
  };
}
