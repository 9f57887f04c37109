import type { OwnedArray } from '../array/factory-types.ts';
import type { AnyStruct, PlainOf, StructArray } from '../array/struct-types.ts';
import type { Options } from '../array/tuple-types.ts';
import type { Normalization, StoredDType } from '../layout/encoding.ts';
import type { AnyFactory } from '../typed/types.ts';

export type { AnyRecords } from '../bulk/types.ts';

type Bytes = ArrayBufferView | ArrayBufferLike;

/** Bytes, a table of flechette or of apache-arrow, or a RecordBatch of apache-arrow. */
export type ArrowSource = Bytes | { readonly schema: { readonly fields: readonly unknown[] } };
export type ArrowStream = ReadableStream<Bytes> | AsyncIterable<Bytes> | Iterable<Bytes>;

type Filler = number | bigint | boolean;

/** The paths in a plain record, groups included. One that leads into a fixed array has no index. */
type Paths<Item, EntersArrays> = Item extends readonly (infer Element)[]
  ? EntersArrays extends true
    ? Paths<Element, true>
    : never
  : Item extends object
    ? string extends keyof Item
      ? string
      : {
          [Name in keyof Item & string]: Name | `${Name}.${Paths<Item[Name], EntersArrays>}`;
        }[keyof Item & string]
    : never;

interface ReadOptions<Item = Record<string, unknown>> {
  /** By the path of a field, the column to read it from. Other fields take the column of their name. */
  readonly columns?: { readonly [Path in Paths<Item, false>]?: string | undefined } | undefined;
  /** What to put for a null, which is else an error: one value for all fields, or one by path. */
  readonly nulls?:
    | Filler
    | { readonly [Path in Paths<Item, true>]?: Filler | string | undefined }
    | undefined;
  /** The most bytes to decompress at once, or to hold for one batch of a stream; 1 GiB by default. */
  readonly maxBytes?: number | undefined;
}

/**
 * An array whose fields only the data tells. It has the members that tuple arrays and struct arrays
 * share, and its values are `unknown`. Pass a type for exact ones.
 *
 * @example
 * const table: InferredArray = fromArrow(toArrow(Point.array(1)));
 */
export interface InferredArray
  extends Iterable<Record<string, unknown>>,
    Pick<StructArray<Record<string, 'float64'>>, 'length' | 'fields' | 'swap' | 'copyWithin'> {
  /** The typed arrays, by path. */
  readonly channels: Readonly<Record<string, ArrayBufferView & ArrayLike<number | bigint>>>;
  /** A live ref to a record. */
  at(index: number): Record<string, unknown>;
  /** Calls back with a ref for each record. */
  forEach(callback: (ref: Record<string, unknown>, index: number) => void): void;
  /** One number of each record as a strided vector. */
  column(path: string): {
    data: ArrayLike<number | bigint>;
    offset: number;
    stride: number;
    length: number;
  };
  /** The records from `begin` up to `end`, over the same memory. */
  subarray(begin?: number, end?: number): InferredArray;
  /** An interleaved copy. */
  slice(begin?: number, end?: number): Omit<InferredArray, 'channels'>;
  /** An array of plain objects. */
  toJSON(): Record<string, unknown>[];
}

type Given<Form, Array> = Form extends 'stream' ? ReadableStream<Array> : Array;

/** The ways to call `fromArrow` and `readArrow`. */
export interface Reading<Source, Form> {
  <Fields>(
    source: Source,
    struct: AnyStruct<Fields>,
    options?: NoInfer<ReadOptions<PlainOf<Fields>>>,
  ): Given<Form, StructArray<Fields>>;
  <
    P extends AnyFactory,
    E extends StoredDType = P['dtype'],
    Normalized extends Normalization = false,
  >(
    source: Source,
    factory: P,
    options?: NoInfer<ReadOptions<Record<P['fields'][number], number>>> &
      Options<{ dtype: E; normalized: Normalized }>,
  ): Given<
    Form,
    OwnedArray<
      [...P['fields']],
      P['dtype'],
      P['prototype'],
      NoInfer<E>,
      NoInfer<Normalized>,
      NoInfer<E> extends 'int24' ? false : true,
      ArrayBufferLike
    >
  >;
  (source: Source, options?: ReadOptions): Given<Form, InferredArray>;
}
