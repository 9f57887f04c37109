import { invalid } from '../../support/errors.ts';
import { keepFromVue } from '../../support/members.ts';
import { KIND } from '../../support/protocol.ts';
import { checkRange, checkString } from '../../support/validate.ts';
import { checkSchema, labelOf, sameNames } from '../field.ts';
import { hashName } from '../schema.ts';
import type { Schema } from '../types.ts';
import { type Plan, planOf } from './plan.ts';

export interface Registered {
  readonly schema: Schema;
  readonly plan: Plan;
}

/** By namespace hash, then by name hash. */
export type Table = Map<number, Map<number, Registered>>;

const tables = new WeakMap<Registry, Table>();

export function tableOf(registry: Registry): Table {
  return tables.get(registry)!;
}

/** Signed, since Map lookups are quickest for small integers. */
export function lookUp(table: Table, namespaceHash: number, hash: number): Registered | undefined {
  return table.get(namespaceHash | 0)?.get(hash | 0);
}

/**
 * The schemas that a wire codec can decode: one for each namespace and name.
 *
 * @example
 * const registry = new Registry().register(User);
 * registry.get('app', 'User') === User; // => true
 */
export class Registry {
  constructor() {
    tables.set(this, new Map());
  }

  /** The number of schemas. */
  get size(): number {
    return [...tableOf(this).values()].reduce((sum, names) => sum + names.size, 0);
  }

  /** Adds a schema. Throws if another has its hashes, or the wire format cannot hold it. */
  register(schema: Schema): this {
    const plan = planOf(checkSchema(schema, 'register: schema'));
    const { namespaceHash, hash } = plan.definition;
    const table = tableOf(this);
    const taken = lookUp(table, namespaceHash, hash);
    if (taken && taken.schema !== schema) {
      const clash = sameNames(taken.schema, schema)
        ? 'not registered yet (unregister the other first)'
        : `hashed unlike ${labelOf(taken.plan.definition)}`;
      throw invalid('register: the name', clash, `${schema.namespace}/${schema.name}`);
    }
    const names = table.get(namespaceHash | 0) ?? new Map<number, Registered>();
    table.set(namespaceHash | 0, names.set(hash | 0, { schema, plan }));
    return this;
  }

  /** Removes the schema of this one's namespace and name; tells whether there was one. */
  unregister(schema: Schema): boolean {
    const { namespaceHash, hash } = checkSchema(schema, 'unregister: schema');
    return (
      this.contains(schema) &&
      tableOf(this)
        .get(namespaceHash | 0)!
        .delete(hash | 0)
    );
  }

  /** Whether a schema of this one's namespace and name is registered, in any version. */
  contains(schema: Schema): boolean {
    const { namespace, name } = checkSchema(schema, 'contains: schema');
    return this.get(namespace, name) !== undefined;
  }

  /** The schema of this namespace and name. */
  get(namespace: string, name: string): Schema | undefined {
    const found = this.getWithHash(
      hashName(checkString(namespace, 'get: namespace')),
      hashName(checkString(name, 'get: name')),
    );
    return found && sameNames(found, { namespace, name }) ? found : undefined;
  }

  /** The schema with these hashes, as a frame's header has them. */
  getWithHash(namespaceHash: number, hash: number): Schema | undefined {
    const check = (value: number, name: string): number =>
      checkRange(value, `getWithHash: ${name}`, 0, 0xffffffff);
    return lookUp(tableOf(this), check(namespaceHash, 'namespaceHash'), check(hash, 'hash'))
      ?.schema;
  }
}
keepFromVue(Registry);
Object.defineProperty(Registry.prototype, KIND, { value: 'registry' });

/**
 * The registry of a `wireCodec()` that is given none. It starts empty.
 *
 * @example
 * defaultRegistry.register(User);
 */
export const defaultRegistry: Registry = /* @__PURE__ */ new Registry();
