import type { SIZE_NAMES, TupleType } from './sizes.ts';

export type Elements = readonly unknown[];

type SizeName<Length extends number> = number extends Length
  ? TupleType | undefined
  : `${Length}` extends keyof typeof SIZE_NAMES
    ? (typeof SIZE_NAMES)[Length]
    : undefined;

/** A cursor that begins before the first element and moves both ways. */
export type TwoWayIterator<Element> = {
  /** The element under the cursor; `undefined` before the first and past the last. */
  readonly current: Element | undefined;
  /** From -1, before the first element, to the tuple's length, past the last. */
  readonly index: number;
  /** Steps forward, and tells whether there is an element. */
  moveNext(): boolean;
  /** Steps back, and tells whether there is an element. */
  movePrevious(): boolean;
};

interface ValueTupleMembers<T extends Elements> {
  /** The name of the size, such as `'triple'`; `undefined` past 16. */
  readonly type: SizeName<T['length']>;
  /** The number of elements. */
  readonly elementCount: T['length'];
  /** `hash` of this tuple. */
  readonly hashCode: number;
  /** `equals` of this tuple and another value. */
  equals(other: unknown): boolean;
  /** A mutable copy. */
  toArray(): [...T];
  /** A mutable copy. */
  unpack(): [...T];
  /** A mutable copy of the elements from `begin` up to `end`. */
  unpack(begin?: number, end?: number): T[number][];
  /** A tuple of these elements and then the other's. */
  concatWith<U extends Elements>(other: Tuple<U>): Tuple<[...T, ...U]>;
  concatWith<U extends Elements | []>(other: U): Tuple<[...T, ...U]>;
  concatWith<Element>(other: Iterable<Element> | ArrayLike<Element>): Tuple<[...T, ...Element[]]>;
  /** A tuple with `nested` as one more element, before or after the first that passes. */
  intoSplice<Nested>(
    nested: Nested,
    predicate: (element: T[number], index: number) => unknown,
    options?: { readonly before?: boolean | undefined },
  ): Tuple<(T[number] | Nested)[]>;
  /** A cursor that moves both ways. */
  iterator(): TwoWayIterator<T[number]>;
  /** Such as `TupleType.pairple - [a, 2]`. */
  describe(): string;
  /** Such as `(a, 2)`. */
  toString(): string;
}

/**
 * A frozen array, typed position by position.
 *
 * @example
 * const cell: Tuple<[number, number]> = tuple(3, 4);
 */
export type Tuple<T extends Elements = Elements> = Readonly<T> & ValueTupleMembers<T>;

export interface TupleMaker {
  <T extends unknown[]>(...values: T): Tuple<T>;
  /** A tuple of the elements of an iterable or array-like. */
  from<T extends Elements>(source: Tuple<T>): Tuple<T>;
  from<T extends Elements | []>(source: T): Tuple<T>;
  from<Element>(source: Iterable<Element> | ArrayLike<Element>): Tuple<Element[]>;
  /** Makes `instanceof`, and this function as a criterion, mean any value tuple. */
  [Symbol.hasInstance](value: unknown): value is Tuple;
}

export interface Intern extends TupleMaker {
  /** The interned tuple of `count` values: those given, cut short or padded with `undefined`. */
  narg<Element>(count: number, ...values: Element[]): Tuple<(Element | undefined)[]>;
  /** How many tuples it has. A weak space counts one until some time after its collection. */
  readonly size: number;
}

/**
 * An `intern` of its own.
 *
 * @example
 * const cells: TupleSpace = tupleSpace({ weak: false });
 */
export interface TupleSpace extends Intern {
  /** Forgets every tuple; the same values then give new ones. */
  clear(): void;
}
