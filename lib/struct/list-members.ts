import { readWhole } from '../access/items.ts';
import { viewsLackCode } from '../access/value-code.ts';
import { store } from '../access/write-closures.ts';
import type { Destination } from '../access/write-code.ts';
import { writerCode, writerScope } from '../access/write-code.ts';
import type { ArrayLayout } from '../array/array-layout.ts';
import { STORAGE } from '../array/array-layout.ts';
import { gatherRecords } from '../array/moves/copy.ts';
import { watchOrder } from '../array/record-array.ts';
import type { Layout } from '../layout/layout.ts';
import { apart, compile, js } from '../support/codegen.ts';
import { checkIndex, checkInteger } from '../support/validate.ts';
import { bindCallback } from '../typed/callback-methods.ts';
import { type ListStorage, wordSizeFor } from './list-storage.ts';

interface List {
  readonly [STORAGE]: ListStorage;
  get(index: number): unknown;
}

function pushAll(storage: ListStorage, items: readonly unknown[]): number {
  const { layout } = storage;
  const subject = (index: number): string => `push: item${items.length > 1 ? ` ${index}` : ''}`;
  const checked = items.map((item, index) => readWhole(layout.record, item, subject(index)));
  const first = storage.length;
  storage.grow(first + items.length);
  storage.resize(first + items.length);
  checked.forEach((values, index) => {
    store(layout, layout.root, storage.values, (first + index) * storage.stride, values);
  });
  return storage.length;
}

function removeAt(storage: ListStorage, given: unknown): void {
  storage.removeAt(checkIndex(given, 'swapRemove: index', storage.length));
}

/** No record moves before the last callback, so one that throws leaves the list as it was. */
function removeWhere(storage: ListStorage, predicate: unknown, thisArg: unknown): number {
  const rejects = bindCallback('removeWhere', predicate, thisArg);
  const removed = new Uint32Array(storage.open().length);
  const checkOrder = watchOrder(storage, 'removeWhere');
  const count = storage.layout.loopsFor(storage, predicate).select(storage, rejects, removed);
  checkOrder();
  if (count === 0) return 0;
  // The list may have grown, and what was pushed stays.
  const kept = new Uint32Array(storage.length - count);
  for (let index = 0, gone = 0; index - gone < kept.length; index++) {
    if (gone < count && removed[gone] === index) gone++;
    else kept[index - gone] = index;
  }
  gatherRecords(storage, storage, kept, kept.length);
  storage.resize(kept.length);
  return count;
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

  removeWhere(this: List, predicate: unknown, thisArg?: unknown): number {
    return removeWhere(this[STORAGE], predicate, thisArg);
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

/** With more words than this, a region's part of a record moves by one native call. */
const MAX_SPELLED_WORDS = 32;
const MAX_SPELLED_REGIONS = 64;

/** A list's memory is all its own, so a record moves as whole words, padding and all. */
function compiledRemove({ strides, widths }: ArrayLayout, stride: number): string {
  if (strides.length > MAX_SPELLED_REGIONS) return '';
  const moves = strides.map((bytes, region) => {
    const size = wordSizeFor(bytes);
    const [step, count] = [bytes / size, Math.ceil(widths[region]! / size)];
    const words =
      count > MAX_SPELLED_WORDS
        ? `words.copyWithin(to, from, from + ${count});`
        : Array.from(
            { length: count },
            (_, word) => `words[to + ${word}] = words[from + ${word}];`,
          );
    return js`
      var words = regions[${region}], from = last * ${step}, to = index * ${step};
      words[from] ?? gone();
      ${words}`;
  });
  return js`
    swapRemove(index) {
      var storage = this[STORAGE], values = storage.values, regions = values.words, last = storage.length - 1;
      if (!(Number.isInteger(index) && index >= 0 && index <= last)) return removeAt(storage, index);
      ${moves}
      storage.length = last;
      values.end = last * ${stride};
      storage.noteMove();
    },`;
}

/** Inlined, these would use up what V8 needs for the common path. */
const RARE_PATHS = {
  grow: /* @__PURE__ */ apart((storage: ListStorage, length: number) => storage.grow(length)),
  pushAll: /* @__PURE__ */ apart(pushAll),
  removeAt: /* @__PURE__ */ apart(removeAt),
};

/** Whether a list has no room at the position after its last record, or has lost its memory. */
export function isFullCode(layout: Layout, storage: string, values: string, at: string): string {
  const tests = viewsLackCode(layout, layout.root, layout.leaves, values, at);
  return tests.join(' || ') || `${storage}.length === ${storage}.capacity`;
}

/** Quicker twins of `push` and `swapRemove`, which leave all but the common case to those. */
export function compiledListMembers(layout: ArrayLayout): object {
  const { root, planar, strides, unit } = layout;
  const stride = planar ? 1 : strides[0]! / unit;
  const atEnd: Destination = {
    parameters: 'storage',
    find: js`
      var values = storage.values, at = values.end, length = storage.length + 1;
      if (${isFullCode(layout, 'storage', 'values', 'at')}) grow(storage, length);`,
    finish: js`
      values.end = at + ${stride};
      storage.length = length;`,
  };
  return compile(
    `${layout.name} list members`,
    { ...writerScope(layout), ...RARE_PATHS, STORAGE },
    js`
      ${writerCode(layout, root, 'put', atEnd)}

      return {
        push(item) {
          var storage = this[STORAGE];
          if (arguments.length !== 1) return pushAll(storage, [...arguments]);
          return put(storage, item) ? storage.length : pushAll(storage, [item]);
        },
        ${compiledRemove(layout, stride)}
      };`,
  );
}
