import { classOf } from '../support/errors.ts';
import { type Kind as LibraryKind, libraryKind } from '../support/protocol.ts';
import { checkLive, isObject, isPlainObject } from '../support/validate.ts';
import { isAnyTuple, isTuple, TYPE } from '../typed/model.ts';
import { namedSource } from '../typed/sources.ts';

/** The method by which a record of this copy shows its contents with no copying. */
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
  | 'list'
  | 'typed tuple'
  | 'record array'
  | 'typed array'
  | 'record'
  | 'frame'
  | 'Date'
  | 'Map'
  | 'Set';

const KINDS: Partial<Record<LibraryKind, Kind>> = {
  ref: 'typed tuple',
  'tuple array': 'record array',
  'struct array': 'record array',
  'fixed array': 'list',
  record: 'record',
  frame: 'frame',
};

export function isRecord(value: unknown): value is object {
  return libraryKind(value) === 'record';
}

export function kindOf(value: unknown): Kind | undefined {
  if (!isObject(value)) return undefined;
  if (Array.isArray(value)) return 'list';
  if (ArrayBuffer.isView(value)) {
    if (!('length' in value)) return undefined;
    checkLive(value, 'a typed array');
    return isAnyTuple(value) ? 'typed tuple' : 'typed array';
  }
  const kind = libraryKind(value);
  if (kind) return KINDS[kind];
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
  const kind = libraryKind(value);
  return kind === 'ref' || kind === 'fixed array';
}

const slotMaps = new WeakMap<readonly string[], Map<string, number>>();

/** The fields of a typed tuple, a ref, a record or a frame, in declared order. */
export function namedValuesOf(value: object): NamedValues {
  if (RECORD_CONTENTS in value) return (value as RecordLike)[RECORD_CONTENTS]();
  if (isTuple(value)) {
    const type = value[TYPE];
    const values = type.open(value).indexes.map((index) => type.read(value, index));
    return { names: type.fields, slotOf: type.slotOf, values };
  }
  const { names, get } = namedSource(value)!;
  if (slotMaps.get(names)?.size !== names.length) {
    slotMaps.set(names, new Map(names.map((name, slot) => [name, slot])));
  }
  return { names, slotOf: slotMaps.get(names)!, values: names.map((name) => get(name)) };
}

export function isValueTuple(value: unknown): value is readonly unknown[] {
  return Array.isArray(value) && libraryKind(value) === 'value tuple';
}

/** Nested tuples decode as plain objects, which would compare by identity. */
function asLists(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(asLists);
  return isPlainObject(value) ? Object.entries(value).map(asLists) : value;
}

/** A frame's type and values, as lists. */
export function frameContents(frame: object): unknown[] {
  const { namespace, name } = Reflect.get(frame, 'schema');
  const { names, values } = namedValuesOf(frame);
  return [namespace, name, names, asLists(values)];
}
