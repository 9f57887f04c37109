import { invalid } from '../support/errors.ts';
import { isObject } from '../support/validate.ts';
import { constructorOf, type Elements } from '../typed/dtypes.ts';
import type { DType } from '../typed/types.ts';
import type { ArrowField } from './column-types.ts';
import type { Metadata } from './notes.ts';

// As much of a table as is read here, whether it is flechette's, apache-arrow's or decoded from bytes.

/** One column of one batch. Only the bytes of its buffers count, not their classes. */
export interface Chunk {
  readonly length: number;
  readonly nullCount: number;
  readonly values?: ArrayBufferView;
  readonly children?: readonly Chunk[];
  readonly dictionary?: Dictionary;
  /** In flechette. */
  readonly validity?: Uint8Array;
  readonly offsets?: ArrayBufferView;
  readonly sizes?: ArrayBufferView;
  readonly data?: readonly ArrayBufferView[];
  /** In apache-arrow, where a slice's bits begin at `offset`. */
  readonly nullBitmap?: Uint8Array;
  readonly valueOffsets?: ArrayBufferView;
  readonly variadicBuffers?: readonly ArrayBufferView[];
  readonly offset?: number;
}

export interface Dictionary {
  readonly data: readonly Chunk[];
}

export interface Batches {
  readonly fields: readonly ArrowField[];
  readonly metadata: Metadata;
  /** For each batch, a chunk for each field. */
  readonly batches: readonly (readonly Chunk[])[];
}

interface AnyTable {
  readonly schema?: { readonly fields?: readonly ArrowField[]; readonly metadata?: Metadata };
  /** Of flechette's table. */
  readonly children?: readonly { readonly data: readonly Chunk[] }[];
  /** Of apache-arrow's table, and of its record batch. */
  readonly batches?: readonly { readonly data: Chunk }[];
  readonly data?: Chunk;
}

export function batchesOf(source: unknown, subject: string): Batches {
  const table = (isObject(source) ? source : {}) as AnyTable;
  const { schema, children, batches = table.data?.children && [{ data: table.data }] } = table;
  if (!schema?.fields || !Array.isArray(batches ?? children)) {
    throw invalid(subject, 'bytes, a table of flechette or apache-arrow, or a RecordBatch', source);
  }
  const { fields, metadata } = schema;
  if (batches) return { fields, metadata, batches: batches.map(({ data }) => data.children!) };
  const count = children!.reduce((most, { data }) => Math.max(most, data.length), 0);
  const batchAt = (_: unknown, batch: number): Chunk[] => children!.map(({ data }) => data[batch]!);
  return { fields, metadata, batches: Array.from({ length: count }, batchAt) };
}

export function hasRows({ batches }: Batches): boolean {
  return batches.some(([first]) => first?.length !== 0);
}

/** A buffer as the whole elements that it has. */
export function elementsOf(view: ArrayBufferView | undefined, dtype: DType): Elements {
  const Class = constructorOf(dtype);
  const count = Math.floor((view?.byteLength ?? 0) / Class.BYTES_PER_ELEMENT);
  return count > 0 ? new Class(view!.buffer, view!.byteOffset, count) : new Class(0);
}

/** A high word below this gives a 64-bit integer that a double holds. */
export const MAX_HIGH_WORD = 2 ** 21;

export const wordsOf = (view: ArrayBufferView | undefined): ArrayLike<number> =>
  elementsOf(view, 'int32') as ArrayLike<number>;

export const bitAt = (bits: ArrayLike<unknown>, index: number): number =>
  ((bits[Math.floor(index / 8)] as number) >> (index % 8)) & 1;
