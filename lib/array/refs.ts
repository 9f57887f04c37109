import { INSPECT, type Inspect, type InspectOptions, orDetached } from '../support/inspect.ts';
import { defineMembers } from '../support/members.ts';
import { KIND, NAMED } from '../support/protocol.ts';
import { BY_ITEMS_ALONE, JEST_MEMBERS, original } from '../support/test-runners.ts';
import type { Properties } from '../support/validate.ts';
import type { Scalar } from '../typed/dtypes.ts';
import { type Names, REF_SHAPE, type TupleType } from '../typed/model.ts';
import { ownFields } from '../typed/sources.ts';
import type { HotPaths, Ref } from './hot-paths.ts';

/** For refs to tuples and to structs alike. */
export const namedRefMembers = {
  ...BY_ITEMS_ALONE,
  [KIND]: 'ref',
  [NAMED]: ownFields,
  toString(this: Properties): string {
    const { name, fields } = this[REF_SHAPE] as Names;
    return `${name}(${fields.map((field) => `${field}=${this[field]}`).join(', ')})`;
  },
};

/** Gives the refs of a layout their fields and indexes, and their ways of printing. */
export function completeRefs({ shape, bigints }: TupleType, paths: HotPaths): void {
  const { name, fields } = shape;
  const { Ref, accessors, copyOut, toObject } = paths;
  fields.forEach((field, slot) => {
    Object.defineProperty(Ref.prototype, field, accessors[slot]!);
    Object.defineProperty(Ref.prototype, slot, accessors[slot]!);
  });
  defineMembers(Ref.prototype, JEST_MEMBERS);
  Object.defineProperty(Ref.prototype, 'length', { value: fields.length });
  defineMembers(Ref.prototype, {
    [REF_SHAPE]: shape,
    ...namedRefMembers,
    [Symbol.iterator](this: Ref): IterableIterator<Scalar> {
      return copyOut<Scalar[]>(this, []).values();
    },
    toJSON(this: Ref): Properties {
      const object = toObject(original(this));
      if (bigints) for (const field of fields) object[field] = String(object[field]);
      return object;
    },
    [INSPECT](this: Ref, _depth: number, options: InspectOptions, inspect: Inspect): string {
      return `${name} ${orDetached(() => inspect(toObject(this), options))}`;
    },
  });
}
