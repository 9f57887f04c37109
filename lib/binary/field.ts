import { invalid, outOfRange, quote } from '../support/errors.ts';
import { withNearName } from '../support/near.ts';
import { libraryKind } from '../support/protocol.ts';
import {
  checkBoolean,
  checkDense,
  checkOptions,
  isDate,
  isObject,
  isPlainObject,
} from '../support/validate.ts';
import { familyOf } from '../typed/constructor.ts';
import { hasTupleFields } from '../typed/model.ts';
import { namedSource } from '../typed/sources.ts';
import type { TupleClass } from '../typed/subclass.ts';
import { CHECKS, checkList, forTupleValues, type ScalarName } from './checks.ts';
import { Definition, type ElementName, type Field, type FieldType } from './definition.ts';
import { forIndexes, surface, within, wrongKind } from './errors.ts';
import type { Schema } from './types.ts';

/** On a schema: its definition. */
export const DEFINITION: unique symbol = Symbol('definition');

export const MAX_NESTING = 256;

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
] as const satisfies ElementName[];

const rebuilt = new WeakMap<object, Definition>();

/** From public members alone, as a deep clone has them, or a schema of another copy of the package. */
function rebuild({
  namespace,
  name,
  namespaceHash,
  hash,
  bitemporal,
  versions,
}: Schema): Definition {
  let definition = Definition.empty({ namespace, name, namespaceHash, hash, bitemporal });
  for (const { version, added, dropped } of versions) {
    const fields = added.map(({ name: field, ...spec }) => createField(field, spec, version));
    definition = definition.next(fields, dropped[0]);
  }
  return definition;
}

export function definitionOf(value: unknown): Definition | undefined {
  if (libraryKind(value) !== 'schema') return undefined;
  const schema = value as Schema & { readonly [DEFINITION]?: Definition };
  const own = schema[DEFINITION];
  if (!own && !rebuilt.has(schema)) rebuilt.set(schema, rebuild(schema));
  return own ?? rebuilt.get(schema);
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
  if (slot !== undefined) return slot;
  const names = fields.map((field) => field.name);
  throw withNearName(outOfRange(subject, `one of ${quote(names)}`, name), name, names);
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
export function snapshot(value: unknown, depth = 0, copies = new Map<unknown, unknown>()): unknown {
  if (!isObject(value)) return value;
  if (depth > 2 * MAX_NESTING) {
    throw outOfRange('schema: a default', `nested at most ${2 * MAX_NESTING} deep`, value);
  }
  if (!copies.has(value)) {
    copies.set(
      value,
      copyOf(value, (inner) => snapshot(inner, depth + 1, copies)),
    );
  }
  return copies.get(value);
}

function copyOf(value: object, copyInner: (inner: unknown) => unknown): unknown {
  if (isDate(value)) return new Date(value.getTime());
  if (value instanceof Uint8Array && !hasTupleFields(value)) return new Uint8Array(value);
  if (ArrayBuffer.isView(value) && 'slice' in value) return (value as Uint8Array).slice();
  if (Array.isArray(value)) {
    checkDense(value, 'schema: a default');
    return value.map(copyInner);
  }
  const named = namedSource(value);
  if (!named && !isPlainObject(value)) return value;
  const entries =
    named?.names.map((name) => [name, named.get(name)] as const) ?? Object.entries(value);
  return Object.fromEntries(entries.map(([key, inner]) => [key, copyInner(inner)]));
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
