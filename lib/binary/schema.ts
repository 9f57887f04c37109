import { invalid, outOfRange } from '../support/errors.ts';
import { KIND, type Kind } from '../support/protocol.ts';
import { utf8Length, writeUtf8 } from '../support/utf8.ts';
import {
  checkBoolean,
  checkOptions,
  checkString,
  checkWellFormed,
  isIndexText,
  isPlainObject,
} from '../support/validate.ts';
import { Definition, depthWith, type Field } from './definition.ts';
import {
  checkFieldName,
  createField,
  DEFINITION,
  definitionOf,
  MAX_NESTING,
  snapshot,
} from './field.ts';
import type { Declare, FieldSpecs, Schema, SystemFields } from './types.ts';

const MAX_FIELDS = 10_000;

export const SYSTEM_FIELDS = ['__system_from_ms', '__valid_from_ms', '__valid_until_ms'] as const;

function checkNotReserved(name: unknown, subject: string): void {
  if (SYSTEM_FIELDS.some((reserved) => reserved === name)) {
    throw invalid(subject, 'one that is not reserved', name);
  }
}

/** 32-bit FNV-1a of the UTF-8 bytes. */
export function hashName(name: string): number {
  let hash = 0x811c9dc5;
  const bytes = new Uint8Array(utf8Length(name));
  writeUtf8(name, bytes, 0);
  for (const byte of bytes) hash = Math.imul(hash ^ byte, 0x01000193);
  return hash >>> 0;
}

function withFields(
  base: Definition,
  specs: unknown,
  subject: string,
  leading: readonly Field[] = [],
): Definition {
  if (!isPlainObject(specs)) throw invalid(subject, 'a plain object', specs);
  const entries = Object.entries(specs);
  const total = base.fieldCount + leading.length + entries.length;
  if (total > MAX_FIELDS) {
    throw outOfRange('schema: the number of fields', `at most ${MAX_FIELDS}`, total);
  }
  const added = entries.map(([name, spec]) => {
    if (base.has(name)) throw invalid("schema: a field's name", 'distinct from the others', name);
    checkNotReserved(name, "schema: a field's name");
    // An object lists such keys first, whatever order they were written in; the bytes would be wrong.
    if (entries.length > 1 && isIndexText(name)) {
      throw invalid(
        "schema: a field's name",
        'no array index, unless it is alone in its version',
        name,
      );
    }
    return createField(name, spec, base.version + 1);
  });
  const depth = depthWith(added);
  if (depth > MAX_NESTING) {
    throw outOfRange('schema: the nesting depth', `at most ${MAX_NESTING}`, depth);
  }
  return base.next([...leading, ...added]);
}

function versionsOf({ version: length, history }: Definition): Schema['versions'] {
  const versions = Array.from({ length }, (_, at) => ({
    version: at + 1,
    added: [] as object[],
    dropped: [] as string[],
  }));
  for (const { name, declared, optional, fallback, addedIn, droppedIn } of history) {
    versions[addedIn - 1]!.added.push({
      name,
      type: declared,
      optional,
      default: snapshot(fallback),
    });
    versions[droppedIn - 1]?.dropped.push(name);
  }
  return versions as Schema['versions'];
}

/** It is each schema's own, so that deep equality and cloning see the fields. */
const VERSIONS: PropertyDescriptor = {
  enumerable: true,
  get(this: SchemaObject): Schema['versions'] {
    return versionsOf(this[DEFINITION]);
  },
};

const fieldNames = new WeakMap<Definition, readonly string[]>();

class SchemaObject {
  declare readonly [DEFINITION]: Definition;
  readonly namespace: string;
  readonly name: string;
  readonly namespaceHash: number;
  readonly hash: number;
  readonly bitemporal: boolean;

  constructor(definition: Definition) {
    this.namespace = definition.namespace;
    this.name = definition.name;
    this.namespaceHash = definition.namespaceHash;
    this.hash = definition.hash;
    this.bitemporal = definition.bitemporal;
    Object.freeze(
      Object.defineProperties(this, { [DEFINITION]: { value: definition }, versions: VERSIONS }),
    );
  }

  get [KIND](): Kind {
    return 'schema';
  }

  get fields(): readonly string[] {
    const definition = definitionOf(this)!;
    if (!fieldNames.has(definition)) {
      fieldNames.set(definition, Object.freeze(definition.fields.map(({ name }) => name)));
    }
    return fieldNames.get(definition)!;
  }

  contains(field: unknown): boolean {
    return definitionOf(this)!.has(checkString(field, 'contains: field'));
  }

  indexOf(field: unknown): number {
    return definitionOf(this)!.slotOf.get(checkString(field, 'indexOf: field')) ?? -1;
  }

  addVersion(fields: unknown): SchemaObject {
    return new SchemaObject(withFields(definitionOf(this)!, fields, 'addVersion: fields'));
  }

  dropField(name: unknown): SchemaObject {
    const definition = definitionOf(this)!;
    if (!definition.has(name as string)) checkFieldName(definition, name, 'dropField: name');
    checkNotReserved(name, 'dropField: name');
    return new SchemaObject(definition.next([], name as string));
  }
}

/**
 * Describes a type of binary tuple, for `wireCodec` and `rowCodec`.
 *
 * @example
 * const User = schema({ namespace: 'app', name: 'User', fields: { id: 'uint32', name: 'string' } })
 *   .addVersion({ score: { type: 'float64', default: 0 } });
 */
export function schema<
  const Specs extends FieldSpecs,
  Bitemporal extends boolean = false,
>(description: {
  /** With `name`, it identifies the type on the wire; `''` by default. */
  readonly namespace?: string | undefined;
  readonly name: string;
  /** The fields of version 1, in order. */
  readonly fields: Specs;
  /** Puts NodeDB's three time columns first. For rows only. */
  readonly bitemporal?: Bitemporal | undefined;
}): Schema<(Bitemporal extends true ? SystemFields : unknown) & Declare<Specs, false>> {
  const {
    namespace = '',
    name,
    fields,
    bitemporal = false,
  } = checkOptions(description, 'schema', ['namespace', 'name', 'fields', 'bitemporal']);
  const base = Definition.empty({
    namespace: checkWellFormed(namespace, 'schema: namespace'),
    name: checkWellFormed(name, 'schema: name'),
    namespaceHash: hashName(namespace as string),
    hash: hashName(name as string),
    bitemporal: checkBoolean(bitemporal, 'schema: bitemporal'),
  });
  const leading = bitemporal ? SYSTEM_FIELDS.map((field) => createField(field, 'int64', 1)) : [];
  return new SchemaObject(withFields(base, fields, 'schema: fields', leading)) as never;
}
