import { classOf } from '../support/errors.ts';
import { isObject } from '../support/validate.ts';
import { isTuple, TYPE } from '../typed/model.ts';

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
export type Kind = 'list' | 'typed tuple' | 'typed array' | 'record' | 'Date' | 'Map' | 'Set';

export function isRecord(value: unknown): value is RecordLike {
  return isObject(value) && RECORD_CONTENTS in value;
}

export function kindOf(value: unknown): Kind | undefined {
  if (!isObject(value)) return undefined;
  if (Array.isArray(value)) return 'list';
  if (isTuple(value)) return 'typed tuple';
  if (isRecord(value)) return 'record';
  if (ArrayBuffer.isView(value)) return 'length' in value ? 'typed array' : undefined;
  const name = classOf(value);
  return name === 'Date' || name === 'Map' || name === 'Set' ? name : undefined;
}

/** The fields of a typed tuple, in declared order, or of a record. */
export function namedValuesOf(value: object): NamedValues {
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
