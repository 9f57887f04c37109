import type { FieldRefs } from '../access/refs.ts';
import type { Encoding } from '../layout/encoding.ts';
import type { Layout } from '../layout/layout.ts';
import type { Storage } from '../memory/storage.ts';
import { invalid } from '../support/errors.ts';
import type { Callback } from '../support/validate.ts';
import { checkIndex } from '../support/validate.ts';
import type { Family } from '../typed/constructor.ts';
import type { TupleType } from '../typed/model.ts';

// What arrays need of a layout beside its data: all that runs once for each record. It is made for
// each layout, by member-code.ts or by its twin member-closures.ts, so that it sees one set of classes.

/** The one property of an array. Its description is what a test's diff calls it. */
export const STORAGE: unique symbol = Symbol('records');

export interface Members {
  /** The refs to each field that is no leaf, by its number. */
  readonly refs: readonly (FieldRefs | undefined)[];
  /** For the prototype of arrays: `length`, `at`, `set`, `swap` and the iterator. */
  readonly members: object;
  /** Writes items from index `first` on. They must fit, and no getter may be able to move them. */
  writeAll(storage: Storage, first: number, items: readonly unknown[]): void;
  /** The common `rebind`: to plain typed arrays that are right. Gives whether it was that. */
  bindPlain(storage: Storage, channels: unknown): boolean;
}

/** What runs a user's callback over the refs of a storage. */
export interface Loops {
  /** Calls back until a result's truth equals `stopAt`; gives that index, or -1. */
  scan(storage: Storage, callback: Callback, stopAt: boolean | null): number;
  /** Reduces the records from index `first` on. */
  fold(storage: Storage, reducer: Callback, first: number, initial: unknown): unknown;
  /** Notes the indexes of the records that pass, and gives their number. */
  select(storage: Storage, callback: Callback, indexes: Uint32Array): number;
  /** Turns a comparison of refs into one of indexes. */
  comparer(storage: Storage, compare: Callback): (a: number, b: number) => number;
}

/** A layout that arrays can have: one with refs. */
export interface ArrayLayout extends Layout, Members {
  /** The refs to whole records. */
  readonly own: FieldRefs;
  /** Of its arrays. */
  readonly prototype: object;
  loopsFor(storage: Storage, callback: unknown): Loops;
  /** The same leaves side by side in new memory, as a copy has them. */
  packed(): ArrayLayout;
}

/** The layout of a factory's fields, all in one encoding. */
export interface TupleLayout extends ArrayLayout {
  readonly family: Family;
  /** The type that holds values as refs read them. */
  readonly type: TupleType;
  readonly encoding: Encoding;
}

export function isTupleLayout(layout: Layout): layout is TupleLayout {
  return layout.record.tuple !== undefined;
}

/** The long way to an index, for when the short way finds nothing there. */
export function locate(storage: Storage, index: unknown, subject: string): number {
  return checkIndex(index, subject, storage.open().length);
}

/** The position of a record that is to be used as refs do, for which a list need not be opened. */
export function positionOf(storage: Storage, index: unknown, subject: string): number {
  const { length, stride } = storage.layout.growing ? storage : storage.open();
  return checkIndex(index, subject, length) * stride;
}

/** The long way to point a ref at the record at a good index. */
export function repoint(ref: unknown, { layout, values, stride }: Storage, index: number): void {
  const { own, valuesKey, atKey } = layout as ArrayLayout;
  if (!(ref instanceof own.Ref)) {
    throw invalid('at: ref', 'a ref from an array of the same type, dtype and kind of layout', ref);
  }
  Object.defineProperties(ref, {
    [valuesKey]: { value: values },
    [atKey]: { value: index * stride },
  });
}
