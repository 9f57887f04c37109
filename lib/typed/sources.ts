import accessorGetter from '@stdlib/array/base/accessor-getter/lib/index.js';
import isAccessorArray from '@stdlib/array/base/assert/is-accessor-array/lib/index.js';
import { invalid, outOfRange } from '../support/errors.ts';
import { isArrayLike, isIterable } from '../support/validate.ts';

export function wrongCount(subject: string, count: number, got: unknown): RangeError {
  return outOfRange(subject, `${count}, one value a field`, got);
}

/** The `count` values of an array-like or iterable. An iterator is read one value past, at most. */
export function readValues(source: unknown, count: number, subject: string): ArrayLike<unknown> {
  if (isArrayLike(source)) {
    if (source.length !== count) throw wrongCount(`${subject}'s length`, count, source.length);
    if (!isAccessorArray(source)) return source;
    const get = accessorGetter('generic');
    return Array.from({ length: count }, (_, index) => get(source, index));
  }
  if (!isIterable(source)) throw invalid(subject, 'an array-like or iterable object', source);
  const values: unknown[] = [];
  for (const value of source) {
    if (values.push(value) > count) throw wrongCount(`${subject}'s length`, count, `over ${count}`);
  }
  return readValues(values, count, subject);
}
