import { invalid } from '../support/errors.ts';
import { defineMembers } from '../support/members.ts';
import { JEST_MEMBERS, original } from '../support/test-runners.ts';
import { checkFunction, checkPosition, checkSpan } from '../support/validate.ts';
import { bindCallback } from '../typed/callback-methods.ts';
import { allocate } from './allocate.ts';
import { giveStorage, NO_INDEXES } from './generic-code.ts';
import { type ArrayPaths, type ItemReader, type Ref, STORAGE } from './hot-paths.ts';
import type { Layout } from './layout.ts';
import type { Loops } from './loops.ts';
import { copyRecords, gatherRecords, repeatRecord } from './moves.ts';
import { overlapsItself } from './overlap.ts';
import type { Storage } from './storage.ts';
import { tableOf } from './table.ts';

/** A layout that arrays can have: one with refs. */
export interface ArrayLayout extends Layout {
  readonly paths: ArrayPaths;
  readonly readItem: ItemReader;
  /** Of its arrays. */
  readonly prototype: RecordArray;
  loopsFor(storage: Storage, callback: unknown): Loops;
  /** The same leaves side by side in new memory, as a copy has them. */
  packed(): ArrayLayout;
}

/**
 * No constructor is called. One written for all layouts would make JavaScriptCore keep the
 * prototype in each object, and a loop with `at` five times slower.
 */
export function arrayOver(storage: Storage<ArrayLayout>): RecordArray {
  const array = Object.create(storage.layout.prototype);
  giveStorage(array, storage);
  return array;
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

export function checkRebindable<Of extends Storage>(storage: Of): Of {
  const { planar, movable, growing } = storage.layout;
  if (planar && !movable && !growing) return storage;
  throw invalid('rebind: the array', 'planar, and no list', planar ? 'list' : 'interleaved');
}

/** Callbacks may do anything, and a `rebind` would leave indexes that name no record. */
function reopen(storage: Storage, length: number, method: string): void {
  if (storage.open().length >= length) return;
  throw invalid(`${method}: the array's length`, `still ${length} at the end`, storage.length);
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

/** What all arrays of records have. The prototype of each layout adds its hot paths' `members`. */
export abstract class RecordArray<Of extends ArrayLayout = ArrayLayout> {
  declare readonly [STORAGE]: Storage<Of>;
  declare readonly length: number;
  abstract readonly fields: readonly string[];
  declare at: (index: number, ref?: Ref) => Ref;
  declare [Symbol.iterator]: () => IterableIterator<Ref>;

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
    const count = layout.loopsFor(storage, callback).select(storage, accepts, indexes);
    reopen(storage, length, 'filter');
    const kept = allocate(layout.packed(), count, factory);
    gatherRecords(kept, storage, indexes);
    return arrayOver(kept);
  }

  fill(item: unknown, begin?: unknown, end?: unknown): this {
    const storage = this[STORAGE];
    const values = storage.layout.readItem(item, 'fill: item');
    const [first, stop] = checkSpan(begin, end, 'fill', storage.open().length);
    // Where channels overlap, the first record would not stay as it is while it is repeated.
    const written = overlapsItself(storage) ? stop : Math.min(first + 1, stop);
    for (let index = first; index < written; index++) {
      storage.layout.paths.writeAll(storage, index, [values]);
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
    order.sort(copy.layout.loopsFor(copy, comparator).comparer(copy, comparator));
    reopen(storage, length, 'sort');
    gatherRecords(storage.range(0, length), copy, new Uint32Array(order));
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
    return Array.from(original(this), (ref) => (ref.toJSON as () => unknown)());
  }
}

Object.setPrototypeOf(RecordArray.prototype, NO_INDEXES);
defineMembers(RecordArray.prototype, JEST_MEMBERS);
