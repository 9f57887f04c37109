import type { Layout } from '../layout/layout.ts';
import { kindOfValue } from '../layout/parts.ts';
import type { Storage } from '../memory/storage.ts';
import { invalid, outOfRange } from '../support/errors.ts';
import { checkInteger, isArrayLike, isIterable } from '../support/validate.ts';
import type { ArrayLayout } from './array-layout.ts';
import { STORAGE } from './array-layout.ts';
import { copyRecords } from './moves/copy.ts';
import { moverOf } from './moves/mover.ts';
import { RecordArray } from './record-array.ts';

/** The most items taken from an iterable that does not tell its length, which may be endless. */
export const MAX_UNCOUNTED_ITEMS: number = 2 ** 24;

type Allocate = (length: number) => Storage<ArrayLayout>;

/** Whether the source has each leaf of the target, and as the same kind of value. */
function supplies(source: Layout, target: Layout): boolean {
  const kindAt = ({ leaves }: Layout, leaf: number): string =>
    leaves[leaf]!.names?.text ?? kindOfValue(leaves[leaf]!);
  const mover = moverOf(target, source);
  if (!mover?.byName) return false;
  return mover.pairs.every((from, to) => kindAt(source, from) === kindAt(target, to));
}

function resized(
  storage: Storage,
  count: number,
  blank: Storage<ArrayLayout>,
): Storage<ArrayLayout> {
  copyRecords(blank, 0, storage, 0, count);
  return blank;
}

function fromIterable(items: Iterable<unknown>, allocate: Allocate): Storage<ArrayLayout> {
  let storage = allocate(isArrayLike(items) ? items.length : 16);
  let count = 0;
  // Each item is read at once: an iterator may change one object and give it again.
  const next: unknown[] = [undefined];
  for (next[0] of items) {
    if (count === storage.length) {
      if (count >= MAX_UNCOUNTED_ITEMS) {
        const expected = `at most ${MAX_UNCOUNTED_ITEMS} items`;
        throw outOfRange('array: an iterable with no length', expected, items);
      }
      storage = resized(storage, count, allocate(count * 2 || 1));
    }
    storage.layout.writeAll(storage, count++, next);
  }
  return count === storage.length ? storage : resized(storage, count, allocate(count));
}

/** New storage of so many zeros, or with a copy of these items. */
export function collect(
  contents: unknown,
  layout: ArrayLayout,
  allocate: Allocate,
): Storage<ArrayLayout> {
  if (typeof contents === 'number') return allocate(checkInteger(contents, 'array: length'));
  if (!isIterable(contents)) {
    throw invalid('array: the first argument', 'a length or an iterable', contents);
  }
  if (Array.isArray(contents) && contents[Symbol.iterator] === Array.prototype.values) {
    const storage = allocate(contents.length);
    layout.writeAll(storage, 0, contents);
    return storage;
  }
  // From any other tuple array, the first item raises the error that says what is missing.
  if (contents instanceof RecordArray && supplies(contents[STORAGE].layout, layout)) {
    const source = contents[STORAGE].open();
    return resized(source, source.length, allocate(source.length));
  }
  return fromIterable(contents, allocate);
}
