import type { Normalization, StoredDType } from '../layout/encoding.ts';
import type { GrowingMemory } from '../memory/region.ts';
import type {
  FieldNames,
  JsonOf,
  MatrixOf,
  Named,
  NamedTypedTuple,
  NamedValues,
  TypedArrayOf,
  ValueOf,
} from '../typed/types.ts';

export type ViewSource = ArrayBufferLike | ArrayBufferView | GrowingMemory;
export type BufferOf<Source> = Source extends { readonly buffer: infer B extends ArrayBufferLike }
  ? B
  : Extract<Source, ArrayBufferLike>;
export type OwnBuffer<Shared> = Shared extends true ? SharedArrayBuffer : ArrayBuffer;

export type ValueDType<D extends StoredDType, Normalized> = Normalized extends true | 'pcm'
  ? 'float64'
  : D extends 'int24'
    ? 'int32'
    : D;

/**
 * A live view of one record of a tuple array.
 *
 * @example
 * const lift = (point: TupleRef<['x', 'y']>): void => { point.y += 1; };
 */
export type TupleRef<F extends FieldNames = FieldNames, D extends StoredDType = 'float64'> = {
  /** The number of fields. */
  readonly length: F['length'];
  /** The fields by position, in declared order. */
  [index: number]: ValueOf<D>;
  [Symbol.iterator](): IterableIterator<ValueOf<D>>;
  /** A plain object in declared order; bigints become decimal strings. */
  toJSON(): Named<F, JsonOf<D>>;
  /** Such as `Point(x=3, y=1)`. */
  toString(): string;
} & Named<F, ValueOf<D>> & { [I in Extract<keyof F, `${number}`>]: ValueOf<D> };

/** A tuple, ref or object with all the fields, or a list of one value for each. */
export type Item<F extends FieldNames, D> =
  | Readonly<Named<F, ValueOf<D> | (JsonOf<D> & string)>>
  | (ArrayLike<ValueOf<D>> & object)
  | MatrixOf<F>
  | NamedValues;

/**
 * Where a tuple array lies in its buffer, as plain data that `view` takes back.
 *
 * @example
 * const layout: TupleArrayLayout<'float64'> = Point.array(8).layout;
 */
export interface TupleArrayLayout<
  D extends StoredDType = StoredDType,
  Normalized extends Normalization = boolean,
> {
  /** Where the first record begins. */
  readonly byteOffset: number;
  /** From the start of one record to the start of the next. */
  readonly byteStride: number;
  /** The number of records. */
  readonly length: number;
  /** How each value is stored. */
  readonly dtype: D;
  /** Whether integers read as 0..1 or -1..1: `true` by glTF's rule, `'pcm'` as audio samples. */
  readonly normalized: Normalized;
  /** The byte order. */
  readonly littleEndian: boolean;
}

export type Options<T> = { readonly [Name in keyof T]?: T[Name] | undefined };

/**
 * Many records with named fields in one buffer, or in one channel for each field.
 *
 * @example
 * const points: TupleArray<['x', 'y']> = Point.array(1000);
 * points.at(0).x = 1;
 */
export interface TupleArray<
  F extends FieldNames = FieldNames,
  D extends StoredDType = 'float64',
  Normalized extends Normalization = false,
  B extends ArrayBufferLike = ArrayBufferLike,
  Subclass = unknown,
> {
  /** The number of records. */
  readonly length: number;
  /** The field names in declared order. */
  readonly fields: Readonly<F>;
  /** The buffer that holds the records. A planar array has none, and throws. */
  readonly buffer: B;
  /** The bytes from the first record to the end of the last, not copied. */
  readonly bytes: Uint8Array<B>;
  /** What `view` needs to make this array again from its `buffer`. */
  readonly layout: TupleArrayLayout<D, Normalized>;
  /** The same span as a typed array of the stored dtype, not copied. It must be aligned. */
  readonly data: StoredArray<D, B>;
  /** A planar array's typed arrays, by name; `undefined` for any other array. */
  readonly channels: Readonly<Named<F, StoredArray<D, B>>> | undefined;
  /** A live ref to a record; a negative index counts from the end. An earlier `ref` is re-pointed. */
  at(index: number, ref?: TupleRef<F, D>): TupleRef<F, D>;
  /** Calls back with a ref of its own for each record. */
  forEach(callback: (ref: TupleRef<F, D>, index: number) => void, thisArg?: unknown): void;
  [Symbol.iterator](): IterableIterator<TupleRef<F, D>>;
  /** Whether any record passes. */
  some(callback: (ref: TupleRef<F, D>, index: number) => unknown, thisArg?: unknown): boolean;
  /** Whether all records pass. */
  every(callback: (ref: TupleRef<F, D>, index: number) => unknown, thisArg?: unknown): boolean;
  /** The index of the first record that passes, or -1. */
  findIndex(callback: (ref: TupleRef<F, D>, index: number) => unknown, thisArg?: unknown): number;
  /** A packed copy of the records that pass. */
  filter(
    callback: (ref: TupleRef<F, D>, index: number) => unknown,
    thisArg?: unknown,
  ): TupleArray<F, D, Normalized, ArrayBuffer, Subclass>;
  /** Folds the records from first to last; without `initial`, starting from a ref to the first. */
  reduce(
    callback: (accumulator: TupleRef<F, D>, ref: TupleRef<F, D>, index: number) => TupleRef<F, D>,
  ): TupleRef<F, D>;
  reduce<Result>(
    callback: (accumulator: Result, ref: TupleRef<F, D>, index: number) => Result,
    initial: Result,
  ): Result;
  /** A copy of a record, as a tuple. */
  get(
    index: number,
  ): unknown extends Subclass ? NamedTypedTuple<F, ValueDType<D, Normalized>> : Subclass;
  /** A tuple over a record's own memory. The records must be aligned, and not normalized. */
  tuple(
    index: number,
  ): unknown extends Subclass ? NamedTypedTuple<F, ValueDType<D, Normalized>, B> : Subclass;
  /** Writes a whole record. */
  set(index: number, item: Item<F, D>): void;
  /** Writes one record from `begin` up to `end`. */
  fill(item: Item<F, D>, begin?: number, end?: number): this;
  /** Exchanges two records. */
  swap(a: number, b: number): this;
  /** Sorts whole records in place, stably. */
  sort(compare: (a: TupleRef<F, D>, b: TupleRef<F, D>) => number | bigint): this;
  /** Copies the records from `begin` up to `end` to `target`. */
  copyWithin(target: number, begin?: number, end?: number): this;
  /** The records from `begin` up to `end`, over the same memory. */
  subarray(begin?: number, end?: number): TupleArray<F, D, Normalized, B, Subclass>;
  /** A packed copy of the records from `begin` up to `end`. */
  slice(begin?: number, end?: number): TupleArray<F, D, Normalized, ArrayBuffer, Subclass>;
  /** One field as a strided vector: value `i` is `data[offset + i * stride]`. */
  column(field: F[number]): {
    data: TypedArrayOf<ValueDType<D, Normalized>, B>;
    offset: number;
    stride: number;
    length: number;
  };
  /** The first and last records as a table, for a terminal. */
  toString(): string;
  /** An array of plain objects. */
  toJSON(): Named<F, JsonOf<D>>[];
}

/**
 * A tuple array that has one typed array for each field.
 *
 * @example
 * const points: PlanarArray<['x', 'y']> = Point.array(128, { planar: true });
 * points.channels.x.length; // => 128
 */
export interface PlanarArray<
  F extends FieldNames = FieldNames,
  D extends StoredDType = 'float64',
  Normalized extends Normalization = false,
  B extends ArrayBufferLike = ArrayBufferLike,
  Subclass = unknown,
> extends TupleArray<F, D, Normalized, B, Subclass> {
  /** The typed arrays, by name. */
  readonly channels: Readonly<Named<F, StoredArray<D, B>>>;
  /** Points the array and its refs at other channels of the same dtype, in order or by name. */
  rebind(channels: Channels<F, StoredArray<D, ArrayBufferLike>>): this;
  subarray(begin?: number, end?: number): PlanarArray<F, D, Normalized, B, Subclass>;
}

export type Channels<F extends FieldNames, Channel> =
  readonly Channel[] | Readonly<Named<F, Channel>>;

/** No typed array holds int24. */
type StoredArray<D extends StoredDType, B extends ArrayBufferLike> = TypedArrayOf<
  Exclude<D, 'int24'>,
  B
>;
