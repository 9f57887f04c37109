import { allocate } from '../array/allocate.ts';
import { gatherRecords } from '../array/moves.ts';
import { arrayOver, copyOf } from '../array/record-array.ts';
import { invalid, outOfRange, quote } from '../support/errors.ts';
import { checkAttached, checkBoolean, checkOptions, checkRange } from '../support/validate.ts';
import { dtypeOf } from '../typed/dtypes.ts';
import { type ArrayStorage, storageOf } from './arguments.ts';
import { type Keys, keysOfLeaf, keysOfList, orderOf } from './sort-keys.ts';
import type { AnyArray, SortKeys, SortOptions } from './types.ts';

function checkKeys(storage: ArrayStorage, given: unknown, method: string): Keys {
  const { slotOf, fields } = storage.layout.type;
  const slot = slotOf.get(given as string);
  if (slot !== undefined) return keysOfLeaf(storage, slot);
  if (!dtypeOf(given)) {
    throw invalid(`${method}: fieldOrKeys`, `one of ${quote(fields)}, or a typed array`, given);
  }
  const list = given as Uint8Array;
  checkAttached(list.buffer, `${method}: keys`);
  if (list.length !== storage.length) {
    throw outOfRange(
      `${method}: the number of keys`,
      `${storage.length}, one a record`,
      list.length,
    );
  }
  return keysOfList(list);
}

function sortedOrder(
  storage: ArrayStorage,
  keys: unknown,
  options: unknown,
  method: string,
): Uint32Array {
  const { descending = false } = checkOptions(options, method, ['descending']);
  const backwards = checkBoolean(descending, `${method}: descending`);
  return orderOf(checkKeys(storage.open(), keys, method), backwards);
}

/**
 * The indexes that would sort `a`, by a field or by a typed array of one key for each record.
 *
 * @example
 * [...argsort(Point.array([[3, 0], [1, 0], [2, 0]]), 'x')]; // => [ 1, 2, 0 ]
 */
export function argsort<A extends AnyArray>(
  a: A,
  fieldOrKeys: SortKeys<A>,
  options?: SortOptions,
): Uint32Array<ArrayBuffer> {
  return sortedOrder(
    storageOf(a, 'argsort'),
    fieldOrKeys,
    options,
    'argsort',
  ) as Uint32Array<ArrayBuffer>;
}

/**
 * Sorts the whole records of `a` in place, stably, by a field or by a typed array of one key for
 * each record, and gives `a`. As in a typed array, -0 comes before 0 and NaN comes last.
 *
 * @example
 * sortBy(Point.array([[3, 30], [1, 10]]), 'x').at(0).y; // => 10
 */
export function sortBy<A extends AnyArray>(
  a: A,
  fieldOrKeys: SortKeys<A>,
  options?: SortOptions,
): A {
  const storage = storageOf(a, 'sortBy');
  const order = sortedOrder(storage, fieldOrKeys, options, 'sortBy');
  gatherRecords(storage, copyOf(storage, 0, storage.length), order);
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
  if (ArrayBuffer.isView(indices)) checkAttached(indices.buffer, 'gather: indices');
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
export function gather<A extends AnyArray>(
  a: A,
  indices: ArrayLike<number> & object,
): ReturnType<A['slice']> {
  const storage = storageOf(a, 'gather');
  const { layout, length, factory } = storage.open();
  const checked = checkIndices(indices, length);
  const picked = allocate(layout.packed(), checked.length, factory);
  gatherRecords(picked, storage.open(), checked);
  return arrayOver(picked) as unknown as ReturnType<A['slice']>;
}
