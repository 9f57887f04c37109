import type { OwnedArray } from '../array/factory-types.ts';
import type { StructList, TupleList } from '../array/list-types.ts';
import type { AnyStruct, ChannelsIf, DemandedIf, StructArray } from '../array/struct-types.ts';
import type { Item, Options, TupleArray } from '../array/tuple-types.ts';
import type { Normalization, StoredDType } from '../layout/encoding.ts';
import type { Struct, StructFields } from '../struct/types.ts';
import type { AnyFactory, FieldNames } from '../typed/types.ts';

/** A tuple array of whatever fields, dtype and layout. */
export type AnyArray = TupleArray<FieldNames, StoredDType, Normalization>;

interface AnyStructArray {
  readonly fields: readonly string[];
  slice(): unknown;
  column(path: never): unknown;
}

/** An array of tuples or of structs. */
export type AnyRecords = AnyArray | AnyStructArray;

/** One whose fields read as numbers. */
export type NumberArray = TupleArray<
  FieldNames,
  Exclude<StoredDType, 'int64' | 'uint64'>,
  Normalization
>;

/** A number for all fields, or one record. */
export type Operand<A extends AnyArray> = number | Item<[...A['fields']], 'float64'>;

/** An array, or one record for all. */
export type OneOrMany<F extends string[]> = NumberArray | Item<F, 'float64'>;

export type SortKeys<A extends AnyRecords> =
  Parameters<A['column']>[0] | (ArrayBufferView & ArrayLike<number | bigint>);

export interface SortOptions {
  /** Whether the greatest key comes first. Equal keys keep their order either way. */
  readonly descending?: boolean | undefined;
}

/**
 * What `arena` gives.
 *
 * @example
 * const memory: Arena = arena(4096);
 */
export interface Arena<out Buffer extends ArrayBufferLike = ArrayBuffer> {
  // `Erased` adds nothing to a call, but matches any buffer where overloads are compared one by one.
  // So `ReturnType<typeof arena>`, which is `Readonly<Arena>`, is an `Arena` and takes a shared one.
  /** The bytes that it was made for. */
  readonly byteLength: number;
  /** The bytes that its arrays have not taken. */
  readonly bytesLeft: number;
  /** So many records of a struct, all zeros. */
  array<Fields, Planar extends boolean = boolean, Erased extends never = never>(
    struct: AnyStruct<Fields>,
    length: number,
    options?: Options<{ planar: Planar; byteStride: number }>,
  ): StructArray<
    Fields,
    Buffer | Erased,
    ChannelsIf<Planar, Fields, Buffer | Erased>,
    NoInfer<DemandedIf<Planar, Fields, Buffer | Erased>>
  >;
  /** So many records of zeros. The options are those of `P.array`, without `shared`. */
  array<
    P extends AnyFactory,
    E extends StoredDType = P['dtype'],
    Normalized extends Normalization = false,
    Planar extends boolean = false,
    Erased extends never = never,
  >(
    factory: P,
    length: number,
    options?: Options<{ dtype: E; normalized: Normalized; planar: Planar }>,
  ): OwnedArray<
    [...P['fields']],
    P['dtype'],
    P['prototype'],
    NoInfer<E>,
    NoInfer<Normalized>,
    Planar,
    Buffer | Erased
  >;
  /** An empty list with room for so many records. It cannot grow past that. */
  list<Fields extends StructFields, Planar extends boolean = boolean, Erased extends never = never>(
    type: Struct<Fields>,
    capacity: number,
    options?: Options<{ planar: Planar; byteStride: number }>,
  ): StructList<
    Fields,
    ChannelsIf<Planar, Fields, Buffer | Erased>,
    Buffer | Erased,
    NoInfer<DemandedIf<Planar, Fields, Buffer | Erased>>
  >;
  list<P extends AnyFactory, Erased extends never = never>(
    type: P,
    capacity: number,
    options: { readonly planar: true },
  ): TupleList<P, Buffer | Erased, { readonly '~planar'?: never }>;
  list<P extends AnyFactory, Erased extends never = never>(
    type: P,
    capacity: number,
    options?: Options<{ planar: boolean; byteStride: number }>,
  ): TupleList<P, Buffer | Erased>;
}
