import type { ArrayLayout, TupleLayout } from '../array/array-layout.ts';
import { isTupleLayout, STORAGE } from '../array/array-layout.ts';
import type { Mover } from '../array/moves/mover.ts';
import { moverOf } from '../array/moves/mover.ts';
import { RecordArray } from '../array/record-array.ts';
import type { TupleArray } from '../array/tuple-array.ts';
import type { Layout } from '../layout/layout.ts';
import { pathText } from '../layout/paths.ts';
import { overlapsItself } from '../memory/overlap.ts';
import type { Storage } from '../memory/storage.ts';
import { invalid, outOfRange, quote } from '../support/errors.ts';
import { libraryKind, ofThisCopy } from '../support/protocol.ts';
import { foreignStorage } from './foreign.ts';

// A subject is put together only on failure: these are on the path of every call.

export type ArrayStorage = Storage<TupleLayout>;

export function isArray(value: unknown): boolean {
  return libraryKind(value) === 'tuple array';
}

/** The storage of a tuple array. It is yet to be opened, as reading other arguments may run code. */
function storageOf(array: unknown, method: string, name: string): ArrayStorage {
  if (isArray(array)) return (array as TupleArray)[STORAGE] ?? foreignStorage(array);
  const hint =
    libraryKind(array) === 'struct array'
      ? ", such as one of this array's attributes, or pick(array, fields) from named-typed-tuple/struct"
      : '';
  throw invalid(`${method}: ${name}`, `a tuple array${hint}`, array);
}

/** The same for a function that moves whole records, of structs too. */
export function recordsOf(array: unknown, method: string, name = 'a'): Storage<ArrayLayout> {
  if (array instanceof RecordArray) return array[STORAGE];
  if (isArray(array)) return foreignStorage(array);
  throw invalid(
    `${method}: ${name}`,
    `a tuple array or a struct array${ofThisCopy(array, 'struct array')}`,
    array,
  );
}

export function numbersOf(array: unknown, method: string, name = 'a'): ArrayStorage {
  const storage = storageOf(array, method, name);
  const { bigints, dtype } = storage.layout.type;
  if (!bigints) return storage;
  throw invalid(`${method}: ${name}'s dtype`, 'one of numbers, not of bigints', dtype);
}

/** Opens a storage whose values are to change. A place that two fields share would change twice. */
export function openToChange(storage: Storage, method: string): void {
  if (!overlapsItself(storage.open())) return;
  throw new TypeError(`${method}: the channels to change must not overlap; got some that do`);
}

const fieldsOf = ({ leaves }: Layout): string => quote(leaves.map(({ path }) => pathText(path)));

/** How the fields of two open storages pair. They must have the same length. */
export function checkPair(target: Storage, source: Storage, method: string, name: string): Mover {
  const mover = moverOf(target.layout, source.layout);
  if (!mover) {
    const byPosition = isTupleLayout(target.layout) && isTupleLayout(source.layout);
    const sameSize = target.layout.leaves.length === source.layout.leaves.length;
    const inOrder = `, or as many with none of those names${sameSize ? ' (one in another letter case must be at the same place)' : ''}`;
    const expected = `all of ${fieldsOf(target.layout)}${byPosition ? inOrder : ''}`;
    throw new TypeError(
      `${method}: ${name}'s fields must be ${expected}; got ${fieldsOf(source.layout)}`,
    );
  }
  if (source.length !== target.length) {
    throw outOfRange(`${method}: ${name}'s length`, `${target.length}`, source.length);
  }
  return mover;
}
