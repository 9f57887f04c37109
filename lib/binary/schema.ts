import { invalid, outOfRange } from '../support/errors.ts';
import { checkBoolean, checkOptions, checkString, isPlainObject } from '../support/validate.ts';
import {
  checkFieldName,
  createField,
  DEFINITION,
  type Definition,
  type Field,
  MAX_NESTING,
  snapshot,
} from './field.ts';
import type { Declare, FieldSpecs, Schema, SystemFields } from './types.ts';
import { encodeUtf8, isWellFormed } from './utf8.ts';

const MAX_FIELDS = 10_000;

export const SYSTEM_FIELDS = ['__system_from_ms', '__valid_from_ms', '__valid_until_ms'] as const;

function checkNotReserved(name: unknown, subject: string): void {
  if (SYSTEM_FIELDS.some((reserved) => reserved === name))
    throw invalid(subject, 'one that is not reserved', name);
}

/** 32-bit FNV-1a of the UTF-8 bytes. */
export function hashName(name: string): number {
  let hash = 0x811c9dc5;
  for (const byte of encodeUtf8(name)) hash = Math.imul(hash ^ byte, 0x01000193);
  return hash >>> 0;
}

function checkName(value: unknown, subject: string): string {
  if (!isWellFormed(checkString(value, subject)))
    throw invalid(subject, 'free of lone surrogates', value);
  return value as string;
}

function withHistory(base: Definition, history: readonly Field[]): Definition {
  const fields = history.filter((field) => field.droppedIn > base.version);
  return {
    ...base,
    history,
    fields,
    slotOf: new Map(fields.map(({ name }, slot) => [name, slot])),
  };
}

function withFields(base: Definition, specs: unknown, subject: string): Definition {
  if (!isPlainObject(specs)) throw invalid(subject, 'a plain object', specs);
  const entries = Object.entries(specs);
  const total = base.history.length + entries.length;
  if (total > MAX_FIELDS)
    throw outOfRange('schema: the number of fields', `at most ${MAX_FIELDS}`, total);
  let { depth } = base;
  const added = entries.map(([name, spec]) => {
    if (base.slotOf.has(name))
      throw invalid("schema: a field's name", 'distinct from the others', name);
    checkNotReserved(name, "schema: a field's name");
    // An object lists such keys first, whatever order they were written in; the bytes would be wrong.
    if (entries.length > 1 && /^(?:0|[1-9]\d*)$/.test(name))
      throw invalid(
        "schema: a field's name",
        'no array index, unless it is alone in its version',
        name,
      );
    const field = createField(name, spec, base.version);
    if ('definition' in field.type) depth = Math.max(depth, field.type.definition.depth + 1);
    return field;
  });
  if (depth > MAX_NESTING)
    throw outOfRange('schema: the nesting depth', `at most ${MAX_NESTING}`, depth);
  return added.length === 0 ? base : withHistory({ ...base, depth }, [...base.history, ...added]);
}

class SchemaObject {
  declare readonly [DEFINITION]: Definition;
  readonly namespace: string;
  readonly name: string;
  readonly namespaceHash: number;
  readonly hash: number;
  readonly bitemporal: boolean;
  #fields: readonly string[] | undefined;

  constructor(definition: Definition) {
    this.namespace = definition.namespace;
    this.name = definition.name;
    this.namespaceHash = definition.namespaceHash;
    this.hash = definition.hash;
    this.bitemporal = definition.bitemporal;
    Object.freeze(Object.defineProperty(this, DEFINITION, { value: definition }));
  }

  get fields(): readonly string[] {
    this.#fields ??= Object.freeze(this[DEFINITION].fields.map(({ name }) => name));
    return this.#fields;
  }

  get versions(): Schema['versions'] {
    const { version: length, history } = this[DEFINITION];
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

  contains(field: unknown): boolean {
    return this[DEFINITION].slotOf.has(checkString(field, 'contains: field'));
  }

  indexOf(field: unknown): number {
    return this[DEFINITION].slotOf.get(checkString(field, 'indexOf: field')) ?? -1;
  }

  addVersion(fields: unknown): SchemaObject {
    const next = { ...this[DEFINITION], version: this[DEFINITION].version + 1 };
    return new SchemaObject(withFields(next, fields, 'addVersion: fields'));
  }

  dropField(name: unknown): SchemaObject {
    const definition = this[DEFINITION];
    const dropped = definition.fields[checkFieldName(definition, name, 'dropField: name')];
    checkNotReserved(name, 'dropField: name');
    const version = definition.version + 1;
    const history = definition.history.map((field) =>
      field === dropped ? { ...field, droppedIn: version } : field,
    );
    return new SchemaObject(withHistory({ ...definition, version }, history));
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
  const base: Definition = {
    namespace: checkName(namespace, 'schema: namespace'),
    name: checkName(name, 'schema: name'),
    namespaceHash: hashName(namespace as string),
    hash: hashName(name as string),
    bitemporal: checkBoolean(bitemporal, 'schema: bitemporal'),
    version: 1,
    history: [],
    fields: [],
    slotOf: new Map(),
    depth: 1,
  };
  const leading = bitemporal ? SYSTEM_FIELDS.map((field) => createField(field, 'int64', 1)) : [];
  return new SchemaObject(
    withFields(withHistory(base, leading), fields, 'schema: fields'),
  ) as never;
}
