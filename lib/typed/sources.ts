import isAccessorArray from '@stdlib/array/base/assert/is-accessor-array/lib/index.js';
import { classOf, invalid, outOfRange, quote } from '../support/errors.ts';
import { libraryKind, NAMED, type NamedSource } from '../support/protocol.ts';
import { isArrayLike, isIterable, isObject, type Properties } from '../support/validate.ts';
import { cellsOf } from './matrices.ts';
import { isAnyTuple, type Names, REF_SHAPE, TYPE } from './model.ts';

// The one way in for users' values: by name if the source has names, by position if it is a list.

export function wrongCount(subject: string, count: number, got: unknown): RangeError {
  return outOfRange(subject, `${count}, one value a field`, got);
}

/** The `count` values of an array-like or iterable. An iterator is read one value past, at most. */
export function readValues(source: unknown, count: number, subject: string): ArrayLike<unknown> {
  if (isArrayLike(source)) {
    if (source.length !== count) throw wrongCount(`${subject}'s length`, count, source.length);
    if (!isAccessorArray(source)) return source;
    return Array.from({ length: count }, (_, index) => source.get(index));
  }
  if (!isIterable(source)) throw invalid(subject, 'an array-like or iterable object', source);
  const values: unknown[] = [];
  for (const value of source) {
    if (values.push(value) > count) throw wrongCount(`${subject}'s length`, count, `over ${count}`);
  }
  return readValues(values, count, subject);
}

/** The `NAMED` method of tuples and refs. */
export function ownFields(this: Properties): NamedSource {
  const { fields, slotOf } = (this[TYPE] ?? this[REF_SHAPE]) as Names;
  return { names: fields, get: (name) => (slotOf.has(name) ? this[name] : undefined) };
}

/** The names and values of a tuple, a ref, a record, a frame or a Map. */
export function namedSource(source: object): NamedSource | undefined {
  const method = (source as Properties)[NAMED];
  if (typeof method === 'function') return method.call(source);
  if (!('size' in source) || classOf(source) !== 'Map') return undefined;
  const map = source as Map<string, unknown>;
  return { names: [...map.keys()], get: (name) => map.get(name) };
}

/** A Map and a Set have a number of this name, which a quick path must not take for the field. */
export function isSizeAlone(fields: readonly string[]): boolean {
  return fields.length === 1 && fields[0] === 'size';
}

/** An object such as three.js's Quaternion has the names, and is iterable in an order of its own. */
function isList(source: object, fields: readonly string[]): boolean {
  if (Array.isArray(source) || ArrayBuffer.isView(source)) return true;
  if (isSizeAlone(fields) && classOf(source) === 'Set') return true;
  if (fields.every((field) => field in source)) return false;
  return isIterable(source) || (isArrayLike(source) && !fields.includes('length'));
}

/** The value for each field, unchecked. `subject` is asked for only if something is wrong. */
export function readFields(
  source: unknown,
  fields: readonly string[],
  subject: () => string,
): ArrayLike<unknown> {
  if (!isObject(source)) throw invalid(subject(), 'a tuple, an array or an object', source);
  const count = fields.length;
  if (isAnyTuple(source) && source.length !== count) {
    throw wrongCount(`${subject()}'s length`, count, source.length);
  }
  const named = namedSource(source);
  if (named) return fields.map((field) => named.get(field));
  const cells = cellsOf(source, fields);
  if (cells) return readValues(cells, count, subject());
  if (!isList(source, fields)) return fields.map((field) => (source as Properties)[field]);
  return Array.isArray(source) && source.length === count
    ? source
    : readValues(source, count, subject());
}

/** For a tuple's constructor, which takes anything that is a list by position, even a tuple. */
export function readInOrder(
  source: unknown,
  fields: readonly string[],
  subject: string,
): ArrayLike<unknown> {
  const cells = isObject(source) && cellsOf(source, fields);
  if (cells) return readValues(cells, fields.length, subject);
  if (isObject(source) && !Array.isArray(source) && !ArrayBuffer.isView(source)) {
    const named = namedSource(source);
    const isListed = named
      ? libraryKind(source) === 'ref' && 0 in source
      : isIterable(source) || isArrayLike(source);
    const values =
      (named || !isListed) && fields.map((field) => (named ? named.get(field) : source[field]));
    const missing = values ? values.indexOf(undefined) : 0;
    if (missing < 0) return values as unknown[];
    if (named && !isListed) {
      throw invalid(`${subject}: field ${quote(fields[missing])}`, 'given', undefined);
    }
  }
  return readValues(source, fields.length, subject);
}

/** Looks up the fields that a source has. `undefined` if it can have no names, or is a list without these. */
export function fieldFinder(
  source: Properties,
  fields: readonly string[],
): Pick<Map<string, unknown>, 'has' | 'get'> | undefined {
  const named = namedSource(source);
  if (named) return { has: (field) => named.get(field) !== undefined, get: named.get };
  const cells = cellsOf(source, fields);
  if (cells) {
    const values = readValues(cells, fields.length, 'the matrix');
    return { has: () => true, get: (field) => values[fields.indexOf(field)] };
  }
  const has = (field: string): boolean => field in source;
  const isNameless = classOf(source) !== 'Object' || isIterable(source) || isArrayLike(source);
  return isNameless && !fields.some(has) ? undefined : { has, get: (field) => source[field] };
}
