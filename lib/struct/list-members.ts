import { lacksCode } from '../array/compiled/refs.ts';
import { STORAGE } from '../array/hot-paths.ts';
import { nestedScope } from '../array/nested/compiled-paths.ts';
import { putFunction } from '../array/nested/compiled-writes.ts';
import { readWhole } from '../array/nested/items.ts';
import type { NestedLayout } from '../array/nested/struct-array.ts';
import { apart, compile, js } from '../support/codegen.ts';
import { outOfRange } from '../support/errors.ts';
import { checkIndex, checkInteger } from '../support/validate.ts';
import { type ListStorage, wordSizeFor } from './list-storage.ts';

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

/** With more words than this, a lane's part of a record moves by one native call. */
const MAX_SPELLED_WORDS = 32;
const MAX_SPELLED_LANES = 64;

/** A list's memory is all its own, so a record moves as whole words, padding and all. */
function compiledRemove({ strides, widths }: NestedLayout, stride: number): string {
  if (strides.length > MAX_SPELLED_LANES) return '';
  const moves = strides.map((bytes, lane) => {
    const size = wordSizeFor(bytes);
    const [step, count] = [bytes / size, Math.ceil(widths[lane]! / size)];
    const words =
      count > MAX_SPELLED_WORDS
        ? `words.copyWithin(to, from, from + ${count});`
        : Array.from(
            { length: count },
            (_, word) => `words[to + ${word}] = words[from + ${word}];`,
          );
    return js`
      var words = lanes[${lane}], from = last * ${step}, to = index * ${step};
      words[from] ?? gone();
      ${words}`;
  });
  return js`
    swapRemove(index) {
      var storage = this[STORAGE], values = storage.values, lanes = values.words, last = storage.length - 1;
      if (!(Number.isInteger(index) && index >= 0 && index <= last)) return removeAt(storage, index);
      ${moves}
      storage.length = last;
      values.end = last * ${stride};
    },`;
}

/** Inlined, these would use up what V8 needs for the common path. */
const RARE_PATHS = {
  grow: /* @__PURE__ */ apart((storage: ListStorage, length: number) => storage.grow(length)),
  pushAll: /* @__PURE__ */ apart(pushAll),
  removeAt: /* @__PURE__ */ apart(removeAt),
};

/** Quicker twins of `push` and `swapRemove`, which leave all but the common case to those. */
export function compiledListMembers(layout: NestedLayout): object {
  const { plan, planar, aligned, strides, unit } = layout;
  const stride = planar ? 1 : strides[0]! / unit;
  const isFull = aligned
    ? lacksCode(plan.layout, 'values', 'at')
    : 'storage.length === storage.capacity';
  return compile(
    `${layout.name} list members`,
    { ...nestedScope(plan), ...RARE_PATHS },
    js`
      ${putFunction(plan, plan.sites[0]!, 'put')}

      return {
        push(item) {
          var storage = this[STORAGE], values = storage.values, length = storage.length + 1, at = values.end;
          if (arguments.length !== 1) return pushAll(storage, [...arguments]);
          if (${isFull}) grow(storage, length);
          if (!put(values, at, item)) return pushAll(storage, [item]);
          values.end = at + ${stride};
          return (storage.length = length);
        },
        ${compiledRemove(layout, stride)}
      };`,
  );
}
