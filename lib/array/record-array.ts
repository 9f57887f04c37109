import { readWhole } from '../access/items.ts';
import { jsonCopier } from '../access/ref-members.ts';
import type { Ref } from '../access/refs.ts';
import { store } from '../access/write-closures.ts';
import { allocate } from '../memory/allocate.ts';
import { overlapsItself } from '../memory/overlap.ts';
import type { Storage } from '../memory/storage.ts';
import { invalid } from '../support/errors.ts';
import { defineMembers } from '../support/members.ts';
import { JEST_MEMBERS, original } from '../support/test-runners.ts';
import type { Properties } from '../support/validate.ts';
import { checkFunction, checkPosition, checkSpan } from '../support/validate.ts';
import { bindCallback } from '../typed/callback-methods.ts';
import type { ArrayLayout } from './array-layout.ts';
import { STORAGE } from './array-layout.ts';
import { NO_INDEXES, withStorage } from './generic-code.ts';
import { copyRecords, gatherRecords, repeatRecord } from './moves/copy.ts';
import { tableOf } from './table.ts';

/**
 * No constructor is called. One written for all layouts would make JavaScriptCore keep the
 * prototype in each object, and a loop with `at` five times slower.
 */
export function arrayOver(storage: Storage<ArrayLayout>): RecordArray {
  return withStorage(Object.create(storage.layout.prototype), storage) as RecordArray;
}

export function copyOf(
  storage: Storage<ArrayLayout>,
  first: number,
  end: number,
): Storage<ArrayLayout> {
  const copy = allocate(storage.layout.packed(), end - first, storage.factory);
  copyRecords(copy, 0, storage, first, end - first);
  return copy;
}

/** Opens a storage for a member that planar arrays lack. */
export function interleaved<Of extends Storage>(storage: Of, member: string): Of {
  if (!storage.layout.planar) return storage.open();
  const expected = 'interleaved (slice() gives such a copy; a planar one has channels)';
  throw invalid(`${member}: the array`, expected, 'planar');
}

/** A planar array's typed arrays under these names. */
export function channelsOf(storage: Storage, names: readonly string[]): Properties | undefined {
  if (!storage.layout.planar) return undefined;
  const { views } = storage.open();
  return Object.freeze(Object.fromEntries(names.map((name, slot) => [name, views[slot]])));
}

export function checkRebindable({ layout, isAttribute }: Storage): void {
  const { planar, movable, growing } = layout;
  if (!planar || movable || growing) {
    throw invalid('rebind: the array', 'planar, and no list', planar ? 'list' : 'interleaved');
  }
  if (isAttribute) {
    const expected = 'no attribute, which would leave its struct array (rebind that one)';
    throw invalid('rebind: the array', expected, 'attribute');
  }
}

/**
 * Gives the check that a method makes after its callbacks. They may do anything, and the indexes
 * that it has noted must still name the same records.
 */
export function watchOrder(storage: Storage, method: string): () => void {
  const { length, moves } = storage;
  return () => {
    if (storage.open().length < length) {
      throw invalid(`${method}: the array's length`, `still ${length} at the end`, storage.length);
    }
    if (storage.moves !== moves) {
      throw new TypeError(
        `${method}: the records must keep their places until the last callback; got some that were removed or moved`,
      );
    }
  };
}

function scan(
  array: RecordArray,
  method: string,
  callback: unknown,
  thisArg: unknown,
  stopAt: boolean | null,
): number {
  const visit = bindCallback(method, callback, thisArg);
  const storage = array[STORAGE].open();
  return storage.layout.loopsFor(storage, callback).scan(storage, visit, stopAt);
}

/** What all arrays of records have. The prototype of each layout adds its `members`. */
export abstract class RecordArray<Of extends ArrayLayout = ArrayLayout> {
  declare readonly [STORAGE]: Storage<Of>;
  declare readonly length: number;
  abstract readonly fields: readonly string[];
  declare at: (index: number, ref?: Ref) => Ref;
  declare [Symbol.iterator]: () => IterableIterator<Ref>;

  get buffer(): ArrayBufferLike {
    return interleaved(this[STORAGE], 'buffer').regions[0]!.buffer;
  }

  forEach(callback: unknown, thisArg?: unknown): void {
    scan(this, 'forEach', callback, thisArg, null);
  }

  some(callback: unknown, thisArg?: unknown): boolean {
    return scan(this, 'some', callback, thisArg, true) >= 0;
  }

  every(callback: unknown, thisArg?: unknown): boolean {
    return scan(this, 'every', callback, thisArg, false) < 0;
  }

  findIndex(callback: unknown, thisArg?: unknown): number {
    return scan(this, 'findIndex', callback, thisArg, true);
  }

  reduce(callback: unknown, ...initial: unknown[]): unknown {
    const reducer = bindCallback('reduce', callback, undefined);
    const storage = this[STORAGE].open();
    const { fold } = storage.layout.loopsFor(storage, reducer);
    if (initial.length > 0) return fold(storage, reducer, 0, initial[0]);
    if (storage.length > 0) return fold(storage, reducer, 1, this.at(0));
    throw invalid('reduce: initial', 'given when there are no records', undefined);
  }

  filter(callback: unknown, thisArg?: unknown): RecordArray {
    const accepts = bindCallback('filter', callback, thisArg);
    const storage = this[STORAGE].open();
    const { layout, length, factory } = storage;
    const indexes = new Uint32Array(length);
    const checkOrder = watchOrder(storage, 'filter');
    const count = layout.loopsFor(storage, callback).select(storage, accepts, indexes);
    checkOrder();
    const kept = allocate(layout.packed(), count, factory);
    gatherRecords(kept, storage, indexes);
    return arrayOver(kept);
  }

  fill(item: unknown, begin?: unknown, end?: unknown): this {
    const storage = this[STORAGE];
    const { layout } = storage;
    const checked = readWhole(layout.record, item, 'fill: item');
    const [first, stop] = checkSpan(begin, end, 'fill', storage.open().length);
    // Where channels overlap, the first record would not stay as it is while it is repeated.
    const written = overlapsItself(storage) ? stop : Math.min(first + 1, stop);
    for (let index = first; index < written; index++) {
      store(layout, layout.root, storage.values, index * storage.stride, checked);
    }
    if (written < stop) repeatRecord(storage, first, stop);
    return this;
  }

  sort(compare: unknown): this {
    const comparator = checkFunction(compare, 'sort: compare');
    const storage = this[STORAGE].open();
    const { length } = storage;
    const copy = copyOf(storage, 0, length);
    // A plain array sorts quicker than a typed one. Nothing moves before the last comparison.
    const order = new Array<number>(length);
    for (let index = 0; index < length; index++) order[index] = index;
    const checkOrder = watchOrder(storage, 'sort');
    order.sort(copy.layout.loopsFor(copy, comparator).comparer(copy, comparator));
    checkOrder();
    gatherRecords(storage, copy, new Uint32Array(order), length);
    storage.noteMove();
    return this;
  }

  copyWithin(target: unknown, begin?: unknown, end?: unknown): this {
    const storage = this[STORAGE].open();
    const to = checkPosition(target, 'copyWithin: target', storage.length);
    const [first, stop] = checkSpan(begin, end, 'copyWithin', storage.length);
    const count = Math.min(stop - first, storage.length - to);
    if (overlapsItself(storage)) {
      copyRecords(storage, to, copyOf(storage, first, first + count), 0, count);
    } else {
      copyRecords(storage, to, storage, first, count);
    }
    storage.noteMove();
    return this;
  }

  subarray(begin?: unknown, end?: unknown): RecordArray {
    const storage = this[STORAGE].open();
    return arrayOver(storage.range(...checkSpan(begin, end, 'subarray', storage.length)));
  }

  slice(begin?: unknown, end?: unknown): RecordArray {
    const storage = this[STORAGE].open();
    return arrayOver(copyOf(storage, ...checkSpan(begin, end, 'slice', storage.length)));
  }

  toString(): string {
    return tableOf(this);
  }

  toJSON(): unknown[] {
    const { layout, values, length, stride } = original(this)[STORAGE].open();
    const copy = jsonCopier(layout, layout.root, layout.own);
    return Array.from({ length }, (_, index) => copy(values, index * stride));
  }
}

Object.setPrototypeOf(RecordArray.prototype, NO_INDEXES);
defineMembers(RecordArray.prototype, JEST_MEMBERS);
