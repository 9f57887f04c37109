import { isTupleLayout } from '../array/array-layout.ts';
import { copyRecords, gatherRecords } from '../array/moves/copy.ts';
import { arrayOver } from '../array/record-array.ts';
import { checkLeafPath } from '../layout/paths.ts';
import { allocate } from '../memory/allocate.ts';
import { leafStorage } from '../memory/leaf-storage.ts';
import { Region } from '../memory/region.ts';
import { Storage } from '../memory/storage.ts';
import { invalid, outOfRange, quote } from '../support/errors.ts';
import { withNearName } from '../support/near.ts';
import { checkBoolean, checkLive, checkOptions, checkRange } from '../support/validate.ts';
import { dtypeOf, type Elements } from '../typed/dtypes.ts';
import { recordsOf } from './arguments.ts';
import { copyList, copyNumbers, orderOf, SORT_BYTES } from './sort-keys.ts';
import type { AnyRecords, SortKeys, SortOptions } from './types.ts';

let kept: WeakRef<ArrayBuffer> | undefined;

/** Fresh memory costs several times what a sort does, so the last is reused until it is collected. */
function workingMemory(byteLength: number): ArrayBuffer {
  let memory = kept?.deref();
  if (!memory || memory.byteLength < byteLength) {
    memory = new ArrayBuffer(byteLength);
    if (typeof WeakRef !== 'undefined') kept = new WeakRef(memory);
  }
  return memory;
}

/** The keys: one number of each record, or a typed array. */
function checkKeys(storage: Storage, given: unknown, method: string): Storage | Elements {
  const { layout, length } = storage;
  if (!dtypeOf(given)) {
    const [subject, orElse] = [`${method}: fieldOrKeys`, ', or a typed array'];
    if (!isTupleLayout(layout)) {
      return leafStorage(storage, ...checkLeafPath(layout.root, given, subject, orElse));
    }
    const slot = layout.type.slotOf.get(given as string);
    if (slot !== undefined) return leafStorage(storage, layout.leaves[slot]!, 0);
    const { fields } = layout.type;
    throw withNearName(invalid(subject, `one of ${quote(fields)}${orElse}`, given), given, fields);
  }
  const list = given as Elements;
  checkLive(list, `${method}: keys`);
  if (list.length === length) return list;
  throw outOfRange(`${method}: the number of keys`, `${length}, one a record`, list.length);
}

/** The order lies in the working memory, which has `spareBytes` more for each record after it. */
function sortedOrder(
  storage: Storage,
  given: unknown,
  options: unknown,
  method: string,
  spareBytes = 0,
): Uint32Array<ArrayBuffer> {
  const { descending = false } = checkOptions(options, method, ['descending']);
  const backwards = checkBoolean(descending, `${method}: descending`);
  const keys = checkKeys(storage.open(), given, method);
  const memory = workingMemory(storage.length * (SORT_BYTES + spareBytes));
  const dtype = keys instanceof Storage ? copyNumbers(keys, memory) : copyList(keys, memory);
  return orderOf(memory, dtype, storage.length, backwards);
}

/**
 * The indexes that would sort `a`, by a field, a path such as `'position.z'`, or a typed array of
 * one key for each record.
 *
 * @example
 * [...argsort(Point.array([[3, 0], [1, 0], [2, 0]]), 'x')]; // => [ 1, 2, 0 ]
 */
export function argsort<A extends AnyRecords>(
  a: A,
  fieldOrKeys: SortKeys<A>,
  options?: SortOptions,
): Uint32Array<ArrayBuffer> {
  return sortedOrder(recordsOf(a, 'argsort'), fieldOrKeys, options, 'argsort').slice();
}

/**
 * Sorts the whole records of `a` in place, stably, by a field, a path or a typed array of one key
 * for each record, and gives `a`. As in a typed array, -0 comes before 0 and NaN comes last.
 *
 * @example
 * sortBy(Point.array([[3, 30], [1, 10]]), 'x').at(0).y; // => 10
 */
export function sortBy<A extends AnyRecords>(
  a: A,
  fieldOrKeys: SortKeys<A>,
  options?: SortOptions,
): A {
  const storage = recordsOf(a, 'sortBy');
  const packed = storage.layout.packed();
  const width = packed.strides[0]!;
  const order = sortedOrder(storage, fieldOrKeys, options, 'sortBy', width);
  const { length } = order;
  const copy = new Storage(
    packed,
    [new Region(order.buffer, length * SORT_BYTES, width)],
    length,
    undefined,
  );
  copyRecords(copy, 0, storage, 0, length);
  gatherRecords(storage, copy, order);
  storage.noteMove();
  return a;
}

function allBelow(indices: Uint32Array, length: number): boolean {
  for (let i = 0; i < indices.length; i++) if (indices[i]! >= length) return false;
  return true;
}

function checkIndices(indices: unknown, length: number): Uint32Array {
  // What `argsort` gives needs no copy. Another thread could change shared ones after the check.
  const own = indices instanceof Uint32Array && indices.buffer instanceof ArrayBuffer;
  if (own && indices.length > 0 && allBelow(indices, length)) return indices;
  if (!Array.isArray(indices) && !dtypeOf(indices)) {
    throw invalid('gather: indices', 'an array or a typed array', indices);
  }
  const list = indices as readonly number[];
  if (ArrayBuffer.isView(indices)) checkLive(indices, 'gather: indices');
  const checked = new Uint32Array(list.length);
  for (let i = 0; i < checked.length; i++) {
    const index = list[i]!;
    if (typeof index !== 'number' || index >>> 0 !== index || index >= length) {
      checkRange(index, `gather: indices[${i}]`, 0, length - 1);
    }
    checked[i] = index;
  }
  return checked;
}

/**
 * A new packed array of the records of `a` at these indexes, which may repeat and be of any number.
 *
 * @example
 * gather(Point.array([[1, 10], [2, 20]]), [1, 1, 0]).at(1).y; // => 20
 */
export function gather<A extends AnyRecords>(
  a: A,
  indices: ArrayLike<number> & object,
): ReturnType<A['slice']> {
  const storage = recordsOf(a, 'gather');
  const { layout, length, factory } = storage.open();
  const checked = checkIndices(indices, length);
  const picked = allocate(layout.packed(), checked.length, factory);
  gatherRecords(picked, storage.open(), checked);
  return arrayOver(picked) as unknown as ReturnType<A['slice']>;
}
