import { invalid } from '../support/errors.ts';
import { checkIndex, type Properties } from '../support/validate.ts';
import type { Scalar } from '../typed/dtypes.ts';
import type { Layout } from './layout.ts';
import type { Storage } from './storage.ts';

/** The one property of an array. Its description is what a test's diff calls it. */
export const STORAGE: unique symbol = Symbol('records');

/**
 * A ref keeps its place under two names that no field can have. Symbols or private fields would
 * hide them, but make a loop in Firefox twice as slow or worse.
 */
export interface Ref {
  /** Its storage's `values`. */
  values: unknown;
  /** The position of its record. */
  at: number;
  [field: string]: unknown;
}

export interface Accessor {
  get(this: Ref): Scalar;
  set(this: Ref, value: Scalar): void;
}

/** All that runs once for each record, made for one layout so that it sees one set of classes. */
export interface ArrayPaths {
  readonly Ref: new (values: unknown, at: number) => Ref;
  /** For the prototype of arrays: `length`, `at`, `set`, `swap` and the iterator. */
  readonly members: object;
  /** Writes items from index `first` on. They must fit. */
  writeAll(storage: Storage, first: number, items: readonly unknown[]): void;
}

/** The same for records whose leaves are a factory's fields. */
export interface HotPaths extends ArrayPaths {
  /** For each leaf. */
  readonly accessors: readonly Accessor[];
  /** The common `rebind`: to plain typed arrays that are right. Gives whether it was that. */
  bindPlain(storage: Storage, channels: unknown): boolean;
  /** Puts the values of a record into a list. */
  copyOut<List extends { [index: number]: Scalar }>(ref: Ref, list: List): List;
  toObject(ref: Ref): Properties;
}

/** Checks an item, and gives its values field by field. A number as `subject` is its place in a list. */
export type ItemReader = (item: unknown, subject: string | number) => unknown[];

/** Makes the hot paths of a layout whose leaves are a record's own fields. */
export type PathMaker = (layout: Layout, readItem: ItemReader) => HotPaths;

/** The long way to an index, for when the short way finds nothing there. */
export function locate(storage: Storage, index: unknown, subject: string): number {
  return checkIndex(index, subject, storage.open().length);
}

/** The position of a record that is to be read as refs do, for which a list need not be opened. */
export function positionToRead(storage: Storage, index: unknown, subject: string): number {
  const { length, stride } = storage.layout.growing ? storage : storage.open();
  return checkIndex(index, subject, length) * stride;
}

export function foreignRef(ref: unknown): TypeError {
  return invalid('at: ref', 'a ref from an array of the same type, dtype and kind of layout', ref);
}
