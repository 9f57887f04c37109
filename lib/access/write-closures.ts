import type { Field } from '../layout/fields.ts';
import type { Layout } from '../layout/layout.ts';
import type { ArrayPart, GroupPart } from '../layout/parts.ts';
import { readWhole } from './items.ts';
import { subjectOf } from './refs.ts';
import type { Setter } from './value-closures.ts';
import { valueAccess } from './value-closures.ts';

// The general way to write an item. It is the twin of write-code.ts, and takes what that leaves:
// long arrays, odd items and bad ones.

function storeWith(
  access: readonly { set: Setter }[],
  { part, children, zoom, step, firstLeaf }: Field,
  values: unknown,
  at: number,
  checked: unknown,
): void {
  if (checked === undefined) return;
  if (part.kind === 'scalar') {
    access[firstLeaf]!.set(values, at, checked);
    return;
  }
  const list = checked as unknown[];
  for (let index = 0; index < list.length; index++) {
    if (part.kind === 'group') storeWith(access, children[index]!, values, at, list[index]);
    else storeWith(access, children[0]!, values, at * zoom + index * step, list[index]);
  }
}

/** Writes values that have been read from an item, but for those that are `undefined`. */
export function store(
  layout: Layout,
  field: Field,
  values: unknown,
  at: number,
  checked: unknown,
): void {
  storeWith(valueAccess(layout), field, values, at, checked);
}

/** Writes a whole item to a field that is no leaf, as assigning to it does. */
export function writeItem(
  layout: Layout,
  field: Field,
  values: unknown,
  at: number,
  item: unknown,
): void {
  store(
    layout,
    field,
    values,
    at,
    readWhole(field.part as GroupPart | ArrayPart, item, subjectOf(layout, field)),
  );
}
