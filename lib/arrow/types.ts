import type { OwnedArray } from '../array/factory-types.ts';
import type { AnyStruct, StructArray } from '../array/struct-types.ts';
import type { Options } from '../array/tuple-types.ts';
import type { Normalization, StoredDType } from '../layout/encoding.ts';
import type { AnyFactory } from '../typed/types.ts';

export type { AnyRecords } from '../bulk/types.ts';

type Bytes = ArrayBufferView | ArrayBufferLike;

/** Bytes, or a table of flechette or of apache-arrow. */
export type ArrowSource = Bytes | { readonly schema: { readonly fields: readonly unknown[] } };
export type ArrowStream = ReadableStream<Bytes> | AsyncIterable<Bytes> | Iterable<Bytes>;

interface ReadOptions {
  /** What to put for a null, which is else an error. */
  readonly nulls?: number | bigint | boolean | undefined;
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
    options?: ReadOptions,
  ): Given<Form, StructArray<Fields>>;
  <
    P extends AnyFactory,
    E extends StoredDType = P['dtype'],
    Normalized extends Normalization = false,
  >(
    source: Source,
    factory: P,
    options?: ReadOptions & Options<{ dtype: E; normalized: Normalized }>,
  ): Given<
    Form,
    OwnedArray<
      [...P['fields']],
      P['dtype'],
      P['prototype'],
      NoInfer<E>,
      NoInfer<Normalized>,
      true,
      ArrayBufferLike
    >
  >;
  (source: Source, options?: ReadOptions): Given<Form, InferredArray>;
}
