import type { Field } from '../layout/fields.ts';
import type { Layout } from '../layout/layout.ts';
import type { ArrayPart, GroupPart } from '../layout/parts.ts';
import { kindOfValue } from '../layout/parts.ts';
import type { Inspect, InspectOptions } from '../support/inspect.ts';
import { INSPECT } from '../support/inspect.ts';
import { defineMembers } from '../support/members.ts';
import { KIND, NAMED } from '../support/protocol.ts';
import { BY_ITEMS_ALONE, JEST_MEMBERS, original } from '../support/test-runners.ts';
import { isObject } from '../support/validate.ts';
import { REF_SHAPE } from '../typed/model.ts';
import { ownFields } from '../typed/sources.ts';
import { inspectMembers } from './printing.ts';
import type { FieldRefs, Ref } from './refs.ts';
import { fixedArraysOf, ORIGIN, UNLOCKED } from './refs.ts';
import type { Getter } from './value-closures.ts';

// What refs have beside their fields: iteration, JSON and printing.

/** Changes a plain copy into what JSON can hold. */
function withoutBigInts(copy: unknown): unknown {
  if (!isObject(copy)) return typeof copy === 'bigint' ? String(copy) : copy;
  for (const key of Object.keys(copy)) copy[key] = withoutBigInts(copy[key]);
  return copy;
}

function completeGroup(
  { path }: Field,
  part: GroupPart,
  { Ref: { prototype }, descriptors, copyOut }: FieldRefs,
): void {
  const { name, fields, tuple } = part;
  defineMembers(prototype, {
    [REF_SHAPE]: part,
    [KIND]: 'ref',
    [NAMED]: ownFields,
    [Symbol.iterator](this: Ref): IterableIterator<unknown> {
      return copyOut<unknown[]>(this, []).values();
    },
    toString(this: Ref): string {
      return `${name}(${fields.map((field) => `${field}=${this[field]}`).join(', ')})`;
    },
    [INSPECT](this: Ref, depth: number, options: InspectOptions, inspect: Inspect): string {
      // The record of a tuple array shows at any depth, as a typed tuple does.
      const deeper = tuple && path.length === 0 ? options : { ...options, depth };
      if (deeper.depth! < 0) return `[${name}]`;
      return `${name} ${inspectMembers(this, fields, deeper, inspect)}`;
    },
  });
  if (tuple) {
    Object.defineProperty(prototype, 'length', { value: fields.length, configurable: true });
    for (const slot of fields.keys()) Object.defineProperty(prototype, slot, descriptors[slot]!);
    if (tuple.alias) Object.defineProperty(prototype, tuple.alias, descriptors[0]!);
  }
  fields.forEach((field, slot) => {
    Object.defineProperty(prototype, field, descriptors[slot]!);
  });
}

/** Makes the function that gives a field as JSON has it. */
export function jsonCopier(layout: Layout, field: Field, { plain }: FieldRefs): Getter {
  const leaves = layout.leaves.slice(field.firstLeaf, field.endLeaf);
  const hasBigInts = leaves.some((leaf) => kindOfValue(leaf) === 'bigint');
  return hasBigInts ? (values, at) => withoutBigInts(plain(values, at)) : plain;
}

export function completeRefs(layout: Layout, field: Field, refs: FieldRefs): void {
  const { valuesKey, atKey } = layout;
  const copy = jsonCopier(layout, field, refs);
  defineMembers(refs.Ref.prototype, {
    ...BY_ITEMS_ALONE,
    [ORIGIN]: { layout, field },
    [UNLOCKED]: refs.Ref,
    toJSON(this: Ref): unknown {
      const ref = original(this);
      return copy(ref[valuesKey], ref[atKey] as number);
    },
  });
  defineMembers(refs.Ref.prototype, JEST_MEMBERS);
  if (field.part.kind === 'group') completeGroup(field, field.part, refs);
  else fixedArraysOf(field.part as ArrayPart).complete(layout, field, refs);
}
