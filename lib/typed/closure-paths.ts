import type { Scalar } from './dtypes.ts';
import { type HotPaths, memoryGone, ORDER, type Order, type Shape, type Tuple } from './model.ts';

/** The twin of `compiledPaths`, for where code may not be generated. */
export function closurePaths({ name, fields, declared, usage }: Shape): HotPaths {
  const count = fields.length;
  const open = (tuple: Tuple): Order => {
    if (tuple.length !== count) throw memoryGone(name);
    return tuple[ORDER] ?? declared;
  };
  const fieldAt = (tuple: Tuple, index: number): string =>
    fields[tuple[ORDER]?.slots[index] ?? index]!;
  const accessors: PropertyDescriptorMap = Object.create(null);
  fields.forEach((field, slot) => {
    accessors[field] = {
      get(this: Tuple): Scalar | undefined {
        return this[usage.moved ? (this[ORDER]?.indexes[slot] ?? slot) : slot];
      },
      set(this: Tuple, value: Scalar): void {
        this[usage.moved ? (this[ORDER]?.indexes[slot] ?? slot) : slot] = value;
      },
    };
  });
  return {
    shortcuts: {},
    accessors,
    open,
    fieldAt,
    read: (tuple, index) => tuple[index]!,
    write(tuple, index, value) {
      tuple[index] = value;
    },
    scan(tuple, callback, step, stopAt) {
      open(tuple);
      for (let i = step > 0 ? 0 : count - 1; i >= 0 && i < count; i += step) {
        if (!!callback(tuple[i], i, fieldAt(tuple, i), tuple) === stopAt) return i;
      }
      return -1;
    },
    fold(tuple, reducer, step, first, result) {
      open(tuple);
      for (let i = first; i >= 0 && i < count; i += step) {
        result = reducer(result, tuple[i], i, fieldAt(tuple, i), tuple);
      }
      return result;
    },
    search(tuple, value, step, first) {
      open(tuple);
      for (let i = first; i >= 0 && i < count; i += step) {
        if (tuple[i] === value) return fieldAt(tuple, i);
      }
      return undefined;
    },
    toObject(tuple) {
      const { indexes } = open(tuple);
      return Object.fromEntries(fields.map((field, slot) => [field, tuple[indexes[slot]!]]));
    },
    toText(tuple) {
      const { indexes } = open(tuple);
      return `${name}(${fields.map((field, slot) => `${field}=${tuple[indexes[slot]!]}`).join(', ')})`;
    },
  };
}
