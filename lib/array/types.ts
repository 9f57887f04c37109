import type {
  DType,
  FieldNames,
  JsonOf,
  Named,
  NamedTypedTuple,
  TypedArrayOf,
  ValueOf,
} from '../typed/types.ts';

/** The dtypes that a tuple array can hold: those of tuples, and packed 24-bit integers. */
export type StoredDType = DType | 'int24';

/** A `WebAssembly.Memory`, named by its shape so that no DOM types are needed. */
export interface GrowingMemory {
  readonly buffer: ArrayBufferLike;
  grow(delta: never): unknown;
}

export type ViewSource = ArrayBufferLike | ArrayBufferView | GrowingMemory;
export type BufferOf<Source> = Source extends { readonly buffer: infer B extends ArrayBufferLike }
  ? B
  : Extract<Source, ArrayBufferLike>;
export type OwnBuffer<Shared> = Shared extends true ? SharedArrayBuffer : ArrayBuffer;

type ValueDType<D extends StoredDType, Normalized> = Normalized extends true
  ? 'float64'
  : D extends 'int24'
    ? 'int32'
    : D;

type DTypeOf<Channel> = {
  [D in DType]: Channel extends { readonly [Symbol.toStringTag]: TagOf<D> } ? D : never;
}[DType];
type TagOf<D extends DType> = D extends 'float16'
  ? 'Float16Array'
  : TypedArrayOf<Exclude<D, 'float16'>>[typeof Symbol.toStringTag];

/**
 * A live view of one record of a tuple array.
 *
 * @example
 * const lift = (point: TupleRef<['x', 'y']>): void => { point.y += 1; };
 */
export type TupleRef<F extends FieldNames = FieldNames, D extends StoredDType = 'float64'> = {
  /** A plain object in declared order; bigints become decimal strings. */
  toJSON(): Named<F, JsonOf<D>>;
  /** Such as `Point(x=3, y=1)`. */
  toString(): string;
} & Named<F, ValueOf<D>>;

/** A tuple, ref or object with all the fields, or a list of one value for each. */
export type Item<F extends FieldNames, D> =
  Readonly<Named<F, ValueOf<D> | (JsonOf<D> & string)>> | (ArrayLike<ValueOf<D>> & object);

/**
 * Where a tuple array lies in its buffer, as plain data that `view` takes back.
 *
 * @example
 * const layout: TupleArrayLayout<'float64'> = Point.array(8).layout;
 */
export interface TupleArrayLayout<
  D extends StoredDType = StoredDType,
  Normalized extends boolean = boolean,
> {
  /** Where the first record begins. */
  readonly byteOffset: number;
  /** From the start of one record to the start of the next. */
  readonly byteStride: number;
  /** The number of records. */
  readonly length: number;
  /** How each value is stored. */
  readonly dtype: D;
  /** Whether integers read as 0..1 or -1..1. */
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
  Normalized extends boolean = false,
  B extends ArrayBufferLike = ArrayBufferLike,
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
  /** A live ref to a record; a negative index counts from the end. An earlier `ref` is re-pointed. */
  at(index: number, ref?: TupleRef<F, D>): TupleRef<F, D>;
  /** Calls back with a ref of its own for each record. */
  forEach(callback: (ref: TupleRef<F, D>, index: number) => void, thisArg?: unknown): void;
  [Symbol.iterator](): IterableIterator<TupleRef<F, D>>;
  /** A copy of a record, as a tuple. */
  get(index: number): NamedTypedTuple<F, ValueDType<D, Normalized>>;
  /** A tuple over a record's own memory. Throws where no typed array can lie there. */
  tuple(index: number): NamedTypedTuple<F, ValueDType<D, Normalized>, B>;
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
  subarray(begin?: number, end?: number): TupleArray<F, D, Normalized, B>;
  /** A packed copy of the records from `begin` up to `end`. */
  slice(begin?: number, end?: number): TupleArray<F, D, Normalized, ArrayBuffer>;
  /** One field as a strided vector: value `i` is `data[offset + i * stride]`. */
  column(field: F[number]): {
    data: TypedArrayOf<ValueDType<D, Normalized>, B>;
    offset: number;
    stride: number;
    length: number;
  };
  /** An array of plain objects. */
  toJSON(): Named<F, JsonOf<D>>[];
}

export interface TupleArrayConstructors<F extends FieldNames, D extends DType> {
  /** A tuple array with its own memory: so many records of zeros, or a copy of these items. */
  array<E extends StoredDType = D, Shared extends boolean = false>(
    lengthOrItems: number | Iterable<Item<F, NoInfer<E>>>,
    options?: Options<{ dtype: E; shared: Shared }>,
  ): TupleArray<F, NoInfer<E>, false, OwnBuffer<Shared>>;

  /** A tuple array over the source's own memory. */
  view<Source extends ViewSource, E extends StoredDType = D, Normalized extends boolean = false>(
    source: Source,
    options?: Options<TupleArrayLayout<E, Normalized>>,
  ): TupleArray<F, NoInfer<E>, NoInfer<Normalized>, BufferOf<Source>>;

  /** A tuple array over one typed array for each field, in order or by name. */
  planar<Channel extends ArrayBufferView & ArrayLike<number | bigint>>(
    channels: readonly Channel[] | Readonly<Named<F, Channel>>,
  ): TupleArray<F, DTypeOf<Channel>, false, BufferOf<Channel>>;
}
