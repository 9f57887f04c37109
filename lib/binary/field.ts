import { invalid, outOfRange, quote } from '../support/errors.ts';
import {
  checkBoolean,
  checkOptions,
  isDate,
  isObject,
  isPlainObject,
} from '../support/validate.ts';
import { type Family, familyOf } from '../typed/constructor.ts';
import { isTuple } from '../typed/model.ts';
import type { TupleClass } from '../typed/subclass.ts';
import { CHECKS, checkList, forTupleValues, type ScalarName } from './checks.ts';
import { forIndexes, surface, within, wrongKind } from './errors.ts';

/** On a schema: its definition. */
export const DEFINITION: unique symbol = Symbol('definition');

export const MAX_NESTING = 256;

export type FieldType =
  | { readonly kind: 'scalar'; readonly name: ScalarName }
  | { readonly kind: 'array'; readonly name: ElementName }
  | { readonly kind: 'tuple'; readonly family: Family; readonly Class: TupleClass }
  | { readonly kind: 'schema' | 'schemas'; readonly definition: Definition };

export interface Field {
  readonly name: string;
  readonly type: FieldType;
  /** The type as the user wrote it. */
  readonly declared: unknown;
  readonly optional: boolean;
  /** `undefined` if there is none. */
  readonly fallback: unknown;
  readonly addedIn: number;
  readonly droppedIn: number;
}

/** A schema, as codecs see it. */
export interface Definition {
  readonly namespace: string;
  readonly name: string;
  readonly namespaceHash: number;
  readonly hash: number;
  readonly bitemporal: boolean;
  readonly version: number;
  /** Every field there has been, in the order added. */
  readonly history: readonly Field[];
  readonly fields: readonly Field[];
  readonly slotOf: ReadonlyMap<string, number>;
  /** 1, plus that of the deepest schema inside. */
  readonly depth: number;
}

const ELEMENT_NAMES = [
  'int8',
  'uint8',
  'int16',
  'uint16',
  'int32',
  'uint32',
  'int64',
  'uint64',
  'float32',
  'float64',
  'bool',
  'string',
  'timestamp',
  'timestamp_ns',
] as const;
export type ElementName = (typeof ELEMENT_NAMES)[number];

export function definitionOf(value: unknown): Definition | undefined {
  return isObject(value) ? (value[DEFINITION] as Definition | undefined) : undefined;
}

type Names = Pick<Definition, 'namespace' | 'name'>;

export function sameNames(a: Names, b: Names): boolean {
  return a.namespace === b.namespace && a.name === b.name;
}

export function checkSchema(value: unknown, subject: string): Definition {
  const definition = definitionOf(value);
  if (!definition) throw invalid(subject, 'a schema', value);
  return definition;
}

/** The slot of a field that a caller names. */
export function checkFieldName(
  { slotOf, fields }: Definition,
  name: unknown,
  subject: string,
): number {
  const slot = slotOf.get(name as string);
  if (slot === undefined)
    throw outOfRange(subject, `one of ${quote(fields.map((field) => field.name))}`, name);
  return slot;
}

/** For a message. */
export function labelOf({ namespace, name }: Definition): string {
  return `schema ${quote(`${namespace}/${name}`)}`;
}

function checkType(declared: unknown, subject: string): FieldType {
  if (typeof declared === 'string') {
    if (Object.hasOwn(CHECKS, declared)) return { kind: 'scalar', name: declared as ScalarName };
    const name = ELEMENT_NAMES.find((element) => declared === `${element}[]`);
    if (name) return { kind: 'array', name };
  }
  const family = familyOf(declared);
  if (family) return { kind: 'tuple', family, Class: declared as TupleClass };
  const listed = Array.isArray(declared) && declared.length === 1;
  const definition = definitionOf(listed ? declared[0] : declared);
  if (definition) return { kind: listed ? 'schemas' : 'schema', definition };
  const names = Object.keys(CHECKS).join(', ');
  throw invalid(
    `${subject}: type`,
    `one of ${names}, an array such as int16[], a tuple factory, a schema or [schema]`,
    declared,
  );
}

/** The first look at a default. A codec checks the rest, when it encodes the default. */
function checkFallback(type: FieldType, value: unknown): void {
  if (type.kind === 'scalar') {
    CHECKS[type.name](value);
  } else if (type.kind === 'tuple') {
    const { fields, dtype } = type.family.own;
    forTupleValues(
      fields,
      value,
      CHECKS[dtype === 'uint8c' ? 'uint8' : dtype === 'float16' ? 'float32' : dtype],
    );
  } else if (type.kind === 'array') {
    const list = checkList(value);
    forIndexes(list.length, (index) => CHECKS[type.name](list[index]));
  } else if (type.kind === 'schemas') {
    checkList(value);
  } else if (!isObject(value)) {
    throw wrongKind('an object', value);
  }
}

/** A copy, so that a schema does not change with the object that its default came from. */
export function snapshot(value: unknown, depth = 0): unknown {
  if (depth > 2 * MAX_NESTING)
    throw outOfRange('schema: a default', `nested at most ${2 * MAX_NESTING} deep`, value);
  if (isDate(value)) return new Date(value.getTime());
  if (value instanceof Uint8Array && !isTuple(value)) return new Uint8Array(value);
  if (ArrayBuffer.isView(value) && 'slice' in value) return (value as Uint8Array).slice();
  if (Array.isArray(value)) return value.map((element) => snapshot(element, depth + 1));
  if (!isPlainObject(value)) return value;
  return Object.fromEntries(
    Object.entries(value).map(([key, inner]) => [key, snapshot(inner, depth + 1)]),
  );
}

export function createField(name: string, spec: unknown, addedIn: number): Field {
  const subject = `schema: field ${quote(name)}`;
  const settings = isPlainObject(spec)
    ? checkOptions(spec, subject, ['type', 'optional', 'default'])
    : { type: spec };
  const type = checkType(settings.type, subject);
  const optional = checkBoolean(settings.optional ?? false, `${subject}: optional`);
  const fallback = optional && settings.default === null ? undefined : snapshot(settings.default);
  try {
    if (fallback === null) throw wrongKind('optional, to have that default', null);
    if (fallback !== undefined) checkFallback(type, fallback);
  } catch (error) {
    throw surface(within(error, name));
  }
  const declared = Array.isArray(settings.type) ? Object.freeze([...settings.type]) : settings.type;
  return { name, type, declared, optional, fallback, addedIn, droppedIn: Number.POSITIVE_INFINITY };
}
