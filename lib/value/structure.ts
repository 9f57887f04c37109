import { classOf } from '../support/errors.ts';
import { isObject } from '../support/validate.ts';
import { FIXED_ARRAY, isRef, isTuple, RECORD_ARRAY, REF_SHAPE, TYPE } from '../typed/model.ts';

/** The method by which a record shows its contents to this entry, which cannot import it. */
export const RECORD_CONTENTS: unique symbol = Symbol('record contents');

export interface NamedValues {
  readonly names: readonly string[];
  readonly values: readonly unknown[];
  readonly slotOf: ReadonlyMap<string, number>;
}

interface RecordLike {
  [RECORD_CONTENTS](): NamedValues;
}

/** The kinds of object that are compared by content. Any other is compared by identity. */
export type Kind =
  'list' | 'typed tuple' | 'record array' | 'typed array' | 'record' | 'Date' | 'Map' | 'Set';

export function isRecord(value: unknown): value is RecordLike {
  return isObject(value) && RECORD_CONTENTS in value;
}

export function kindOf(value: unknown): Kind | undefined {
  if (!isObject(value)) return undefined;
  if (Array.isArray(value) || FIXED_ARRAY in value) return 'list';
  if (isTuple(value) || isRef(value)) return 'typed tuple';
  if (RECORD_ARRAY in value) return 'record array';
  if (isRecord(value)) return 'record';
  if (ArrayBuffer.isView(value)) return 'length' in value ? 'typed array' : undefined;
  const name = classOf(value);
  return name === 'Date' || name === 'Map' || name === 'Set' ? name : undefined;
}

/** An array of tuples or of structs. */
export interface Records {
  readonly length: number;
  readonly fields: readonly string[];
  at(index: number): object;
}

/** Whether an object is made anew for each read, so that a walk gains nothing by remembering it. */
export function isFleeting(value: unknown): boolean {
  return isRef(value) || (isObject(value) && FIXED_ARRAY in value);
}

/** The fields of a typed tuple or a ref, in declared order, or of a record. */
export function namedValuesOf(value: object): NamedValues {
  if (isRef(value)) {
    const { fields, slotOf } = value[REF_SHAPE];
    return { names: fields, slotOf, values: fields.map((field) => value[field]) };
  }
  if (!isTuple(value)) return (value as RecordLike)[RECORD_CONTENTS]();
  const type = value[TYPE];
  return {
    names: type.fields,
    slotOf: type.slotOf,
    values: type.open(value).indexes.map((index) => type.read(value, index)),
  };
}

/** On the prototype of value tuples. */
export const VALUE_TUPLE: unique symbol = Symbol('value tuple');

export function isValueTuple(value: unknown): value is readonly unknown[] {
  return Array.isArray(value) && VALUE_TUPLE in value;
}
