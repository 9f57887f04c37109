import { loadCode, saveCode, viewIn } from '../array/compiled/leaves.ts';
import { lacksCode } from '../array/compiled/refs.ts';
import { STORAGE } from '../array/hot-paths.ts';
import { nestedScope } from '../array/nested/compiled-paths.ts';
import { putFunction, viewsCode } from '../array/nested/compiled-writes.ts';
import { readWhole } from '../array/nested/items.ts';
import type { NestedLayout } from '../array/nested/struct-array.ts';
import { compile, js } from '../support/codegen.ts';
import { outOfRange } from '../support/errors.ts';
import { checkIndex, checkInteger } from '../support/validate.ts';
import type { ListStorage } from './list-storage.ts';

interface List {
  readonly [STORAGE]: ListStorage;
  get(index: number): unknown;
}

function pushAll(storage: ListStorage, items: readonly unknown[]): number {
  const { root, plan } = storage.layout;
  if (items.length === 0) throw outOfRange('push: the number of items', 'at least 1', 0);
  const subject = (index: number): string => `push: item${items.length > 1 ? ` ${index}` : ''}`;
  const checked = items.map((item, index) => readWhole(root, item, subject(index)));
  const first = storage.length;
  storage.grow(first + items.length);
  storage.resize(first + items.length);
  checked.forEach((values, index) => {
    plan.store(plan.sites[0]!, storage.values, (first + index) * storage.stride, values);
  });
  return storage.length;
}

function removeAt(storage: ListStorage, given: unknown): void {
  storage.removeAt(checkIndex(given, 'swapRemove: index', storage.length));
}

/** What a list has beside an array's members. */
export const listMembers = {
  get capacity(): number {
    return (this as unknown as List)[STORAGE].capacity;
  },

  push(this: List, ...items: unknown[]): number {
    return pushAll(this[STORAGE], items);
  },

  swapRemove(this: List, index: unknown): void {
    removeAt(this[STORAGE], index);
  },

  pop(this: List): unknown {
    const storage = this[STORAGE];
    if (storage.length === 0) return undefined;
    const last = this.get(storage.length - 1);
    storage.resize(storage.length - 1);
    return last;
  },

  clear(this: List): void {
    this[STORAGE].resize(0);
  },

  reserve(this: List, capacity: unknown): void {
    const subject = 'reserve: capacity';
    this[STORAGE].reserve(checkInteger(capacity, subject), subject);
  },
};

/** Stored values go through variables unchanged, but for a NaN. */
function compiledRemove(
  { plan, leaves, aligned, unrolled, ownMover }: NestedLayout,
  stride: number,
): string {
  if (!aligned || !unrolled || ownMover) return '';
  const { layout } = plan;
  const each = (code: (leaf: number, view: string) => string): string[] =>
    leaves.map((_, leaf) => code(leaf, viewIn(layout, leaf, 'view')));
  const floats = leaves.flatMap(({ encoding }, leaf) =>
    encoding.dtype.startsWith('float') ? [`value${leaf}`] : [],
  );
  return js`
    swapRemove(index) {
      var storage = this[STORAGE], values = storage.values, last = storage.length - 1;
      var from = Number.isInteger(index) && index >= 0 && index <= last ? last * ${stride} : ${-stride};
      if (${lacksCode(layout, 'values', 'from')}) return removeAt(storage, index);
      ${viewsCode(layout, [...leaves.keys()])}
      ${each((leaf, view) => `var value${leaf} = ${loadCode(layout, leaf, view, 'from')};`)}
      var sum = ${floats.join(' + ') || 0}, to = index * ${stride};
      if (sum !== sum) return removeAt(storage, index);
      ${each((leaf, view) => saveCode(layout, leaf, view, 'to', `value${leaf}`))}
      storage.length = last;
      values.end = from;
    },`;
}

/** Quicker twins of `push` and `swapRemove`, which leave all but the common case to those. */
export function compiledListMembers(layout: NestedLayout): object {
  const { plan, planar, aligned, strides, unit } = layout;
  const stride = planar ? 1 : strides[0]! / unit;
  const isFull = aligned
    ? lacksCode(plan.layout, 'values', 'at')
    : 'storage.length === storage.capacity';
  return compile(
    `${layout.name} list members`,
    { ...nestedScope(plan), pushAll, removeAt },
    js`
      ${putFunction(plan, plan.sites[0]!, 'put')}

      return {
        push(item) {
          var storage = this[STORAGE], values = storage.values, length = storage.length + 1, at = values.end;
          if (arguments.length !== 1) return pushAll(storage, [...arguments]);
          if (${isFull}) storage.grow(length);
          if (!put(values, at, item)) return pushAll(storage, [item]);
          values.end = at + ${stride};
          return (storage.length = length);
        },
        ${compiledRemove(layout, stride)}
      };`,
  );
}
