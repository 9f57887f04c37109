import { invalid } from '../support/errors.ts';
import { isObject } from '../support/validate.ts';
import type { Elements } from '../typed/dtypes.ts';
import type { DType } from '../typed/types.ts';
import type { Metadata } from './notes.ts';

// As much of a table as is read here. flechette and apache-arrow agree on most of it.

export const TYPE_IDS = {
  null: 1,
  int: 2,
  float: 3,
  bool: 6,
  list: 12,
  struct: 13,
  fixedList: 16,
} as const;

export interface ArrowType {
  readonly typeId: number;
  readonly bitWidth?: number;
  readonly precision?: number;
  readonly children?: readonly ArrowField[] | null;
  /** In flechette. */
  readonly signed?: boolean;
  readonly stride?: number;
  /** In apache-arrow. */
  readonly isSigned?: boolean;
  readonly listSize?: number;
}

export interface ArrowField {
  readonly name: string;
  readonly type: ArrowType;
  readonly metadata?: Metadata;
}

/** One column of one batch. */
export interface Chunk {
  readonly length: number;
  readonly nullCount: number;
  readonly values?: Elements;
  readonly children?: readonly Chunk[];
  /** In flechette. */
  readonly validity?: Uint8Array;
  readonly offsets?: Int32Array;
  /** In apache-arrow, where a slice's bits begin at `offset`. */
  readonly nullBitmap?: Uint8Array;
  readonly valueOffsets?: Int32Array;
  readonly offset?: number;
}

export interface Batches {
  readonly fields: readonly ArrowField[];
  readonly metadata: Metadata;
  /** For each batch, a chunk for each field. */
  readonly batches: readonly (readonly Chunk[])[];
}

interface AnyTable {
  readonly schema?: { readonly fields?: readonly ArrowField[]; readonly metadata?: Metadata };
  readonly children?: readonly { readonly data: readonly Chunk[] }[];
  readonly batches?: readonly { readonly data: Chunk }[];
}

export function batchesOf(source: unknown, subject: string): Batches {
  const { schema, children, batches } = (isObject(source) ? source : {}) as AnyTable;
  if (!schema?.fields || !Array.isArray(batches ?? children)) {
    throw invalid(subject, 'bytes, or a table of flechette or apache-arrow', source);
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

/** `undefined` for a type that is no number and no bool. */
export function scalarTypeOf({
  typeId,
  bitWidth,
  precision,
  signed,
  isSigned,
}: ArrowType): DType | 'bool' | undefined {
  if (typeId === TYPE_IDS.bool) return 'bool';
  if (typeId === TYPE_IDS.int) return `${(signed ?? isSigned) ? '' : 'u'}int${bitWidth}` as DType;
  return typeId === TYPE_IDS.float ? (`float${16 << precision!}` as DType) : undefined;
}

/** `undefined` for a type that is no fixed-size list. */
export function fixedLengthOf({ typeId, stride, listSize }: ArrowType): number | undefined {
  return typeId === TYPE_IDS.fixedList ? (listSize ?? stride) : undefined;
}

const TYPE_NAMES =
  'dictionary,,null,int,float,binary,text,bool,decimal,date,time,timestamp,interval,list,struct,union,binary,list,map,duration,binary,text,list,run-end encoded,binary,text,list,list';

/** For a message. */
export function nameOfType(type: ArrowType): string {
  const length = fixedLengthOf(type);
  return (
    scalarTypeOf(type) ??
    (length === undefined
      ? (TYPE_NAMES.split(',')[type.typeId + 1] ?? 'unknown')
      : `list of ${length}`)
  );
}
