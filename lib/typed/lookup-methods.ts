import { INSPECT, type Inspect, type InspectOptions, orDetached } from '../support/inspect.ts';
import { iterate } from '../support/iterator.ts';
import { checkBound, checkInteger, checkString, type Properties } from '../support/validate.ts';
import type { Scalar } from './dtypes.ts';
import { isTuple, ORDER, type Tuple, typeOf } from './model.ts';

function search(
  tuple: Tuple,
  method: string,
  value: unknown,
  from: unknown,
  step: 1 | -1,
): string | undefined {
  const type = typeOf(tuple, method);
  const count = type.fields.length;
  if (from === undefined) return type.search(tuple, value, step, step > 0 ? 0 : count - 1);
  const given = checkBound(from, `${method}: from`);
  const first = given < 0 ? given + count : given;
  return type.search(
    tuple,
    value,
    step,
    step > 0 ? Math.max(first, 0) : Math.min(first, count - 1),
  );
}

/** Members that tell names, places and contents. */
export const lookupMethods = {
  get name(): string {
    return typeOf(this as unknown as Tuple, 'name').name;
  },

  get fields(): string[] {
    return typeOf(this as unknown as Tuple, 'fields').fields.slice();
  },

  get orderedFields(): string[] {
    const tuple = this as unknown as Tuple;
    const { fields } = typeOf(tuple, 'orderedFields');
    return tuple[ORDER]?.slots.map((slot) => fields[slot]!) ?? fields.slice();
  },

  ind2key(this: Tuple, index: unknown): string | undefined {
    const type = typeOf(this, 'ind2key');
    const count = type.fields.length;
    const at = checkInteger(index, 'ind2key: index');
    return at < count && at >= -count ? type.fieldAt(this, at < 0 ? at + count : at) : undefined;
  },

  key2ind(this: Tuple, field: unknown): number {
    const type = typeOf(this, 'key2ind');
    const slot = type.slotOf.get(checkString(field, 'key2ind: field'));
    return slot === undefined ? -1 : type.open(this).indexes[slot]!;
  },

  fieldOf(this: Tuple, value: unknown, from?: unknown): string | undefined {
    return search(this, 'fieldOf', value, from, 1);
  },

  lastFieldOf(this: Tuple, value: unknown, from?: unknown): string | undefined {
    return search(this, 'lastFieldOf', value, from, -1);
  },

  entries(this: Tuple): IterableIterator<[number, string, Scalar]> {
    const type = typeOf(this, 'entries');
    return iterate(type.fields.length, (index) => [
      index,
      type.fields[type.open(this).slots[index]!]!,
      type.read(this, index),
    ]);
  },

  keys(this: Tuple): IterableIterator<[number, string]> {
    const type = typeOf(this, 'keys');
    return iterate(type.fields.length, (index) => [index, type.fieldAt(this, index)!]);
  },

  toJSON(this: Tuple): Properties {
    const type = typeOf(this, 'toJSON');
    const object = type.toObject(this);
    if (type.bigints) for (const field of type.fields) object[field] = String(object[field]);
    return object;
  },

  toString(this: Tuple): string {
    return typeOf(this, 'toString').toText(this);
  },

  [INSPECT](this: Tuple, _depth: number, options: InspectOptions, inspect: Inspect): unknown {
    if (!isTuple(this)) return this;
    const type = typeOf(this, 'inspect');
    return `${type.name}<${type.dtype}> ${orDetached(() => inspect(type.toObject(this), options))}`;
  },
};
