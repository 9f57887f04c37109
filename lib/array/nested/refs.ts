import { INSPECT, type Inspect, type InspectOptions, orDetached } from '../../support/inspect.ts';
import { iterate } from '../../support/iterator.ts';
import { defineMembers } from '../../support/members.ts';
import { KIND } from '../../support/protocol.ts';
import { BY_ITEMS_ALONE, JEST_MEMBERS, original } from '../../support/test-runners.ts';
import { isObject } from '../../support/validate.ts';
import { holdsBigInts } from '../../typed/dtypes.ts';
import { REF_SHAPE } from '../../typed/model.ts';
import type { Leaf } from '../layout.ts';
import { inspectRecords } from '../printing.ts';
import { namedRefMembers } from '../refs.ts';
import type { ArrayPart, GroupPart } from './parts.ts';
import { AT, type NestedRef, type Plan, type SitePaths, VALUES } from './plan.ts';
import type { Site } from './sites.ts';

/** On the prototype of nested refs: what they are refs to. */
export const SITE: unique symbol = Symbol('site');

export interface RefOrigin {
  readonly plan: Plan;
  readonly site: Site;
  /** For `assign`, which makes it when it is first called here. */
  patch: ((values: unknown, at: number, item: unknown) => boolean) | undefined;
}

interface Elements {
  readonly length: number;
  at(index: unknown): unknown;
  set(index: unknown, value: unknown): void;
}

/** Changes a plain copy into what JSON can hold. */
function withoutBigInts(copy: unknown): unknown {
  if (!isObject(copy)) return typeof copy === 'bigint' ? String(copy) : copy;
  for (const key of Object.keys(copy)) copy[key] = withoutBigInts(copy[key]);
  return copy;
}

export function toJson(leaves: readonly Leaf[], copy: unknown): unknown {
  return leaves.some(({ encoding }) => holdsBigInts(encoding.dtype)) ? withoutBigInts(copy) : copy;
}

function completeGroup(
  prototype: object,
  part: GroupPart,
  descriptors: readonly PropertyDescriptor[],
): void {
  const { name, fields, tuple } = part;
  defineMembers(prototype, {
    [REF_SHAPE]: part,
    ...namedRefMembers,
    [Symbol.iterator](this: NestedRef): IterableIterator<unknown> {
      return fields.map((field) => this[field]).values();
    },
    [INSPECT](this: NestedRef, depth: number, options: InspectOptions, inspect: Inspect): string {
      if (depth < 0) return `[${name}]`;
      const contents = (): object =>
        Object.fromEntries(fields.map((field) => [field, this[field]]));
      return `${name} ${orDetached(() => inspect(contents(), { ...options, depth }))}`;
    },
  });
  if (tuple) {
    Object.defineProperty(prototype, 'length', { value: fields.length, configurable: true });
    for (const slot of fields.keys()) Object.defineProperty(prototype, slot, descriptors[slot]!);
    if (tuple.alias) Object.defineProperty(prototype, tuple.alias, descriptors[0]!);
  }
  fields.forEach((field, slot) => {
    // Only a mesh can have these names, and its attributes still do.
    if (field !== VALUES && field !== AT) {
      Object.defineProperty(prototype, field, descriptors[slot]!);
    }
  });
}

const isIndex = (key: string | symbol): boolean => typeof key === 'string' && /^-?\d/.test(key);

/** Below the refs to fixed arrays. Without it `ref[2] = 1` would be lost, and a list could not copy one. */
const INDEXES = /* @__PURE__ */ new Proxy(
  {},
  {
    get(target, key, ref: Elements): unknown {
      if (!isIndex(key)) return Reflect.get(target, key, ref);
      const index = Number(key);
      return Number.isInteger(index) && index >= 0 && index < ref.length
        ? ref.at(index)
        : undefined;
    },
    set(target, key, value, ref: Elements): boolean {
      if (!isIndex(key)) return Reflect.set(target, key, value, ref);
      ref.set(Number(key), value);
      return true;
    },
  },
);

function completeArray(
  prototype: object,
  { length }: ArrayPart,
  [at, set]: readonly PropertyDescriptor[],
): void {
  // With the last two, a new ref's own properties are stored without asking the proxy.
  defineMembers(prototype, { at: at!.value, set: set!.value, [VALUES]: undefined, [AT]: 0 });
  Object.defineProperty(prototype, 'length', { value: length });
  defineMembers(prototype, {
    ...BY_ITEMS_ALONE,
    [KIND]: 'fixed array',
    [Symbol.iterator](this: Elements): IterableIterator<unknown> {
      return iterate(length, (index) => this.at(index));
    },
    toString(this: Elements & Iterable<unknown>): string {
      return `[${[...this].join(', ')}]`;
    },
    [INSPECT](this: Elements, depth: number, options: InspectOptions, inspect: Inspect): string {
      return depth < 0 ? '[Array]' : inspectRecords(this, { ...options, depth }, inspect);
    },
  });
  Object.setPrototypeOf(prototype, INDEXES);
}

/** Gives the refs at a site their members, and their ways of printing. */
export function completeNestedRefs(
  plan: Plan,
  site: Site,
  { Ref, descriptors, plain }: SitePaths,
): void {
  const { part } = site;
  const leaves = plan.layout.leaves.slice(site.firstLeaf, site.endLeaf);
  defineMembers(Ref.prototype, {
    [SITE]: { plan, site, patch: undefined },
    toJSON(this: NestedRef): unknown {
      const ref = original(this);
      return toJson(leaves, plain(ref[VALUES], ref[AT]));
    },
  });
  defineMembers(Ref.prototype, JEST_MEMBERS);
  if (part.kind === 'group') completeGroup(Ref.prototype, part, descriptors);
  if (part.kind === 'array') completeArray(Ref.prototype, part, descriptors);
}
