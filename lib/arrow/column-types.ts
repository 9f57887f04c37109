import type { DType } from '../typed/types.ts';
import type { Metadata } from './notes.ts';

// Arrow's types, in the form that flechette and apache-arrow mostly agree on.

/** As in Arrow's Schema.fbs, where a dictionary has no number. */
export const TYPE_IDS = {
  dictionary: -1,
  null: 1,
  int: 2,
  float: 3,
  binary: 4,
  text: 5,
  bool: 6,
  decimal: 7,
  date: 8,
  time: 9,
  timestamp: 10,
  interval: 11,
  list: 12,
  struct: 13,
  union: 14,
  fixedBinary: 15,
  fixedList: 16,
  map: 17,
  duration: 18,
  largeBinary: 19,
  largeText: 20,
  largeList: 21,
  runEndEncoded: 22,
  binaryView: 23,
  textView: 24,
  listView: 25,
  largeListView: 26,
} as const;

const DAYS = 0;

export interface ArrowType {
  readonly typeId: number;
  readonly bitWidth?: number;
  readonly precision?: number;
  readonly children?: readonly ArrowField[] | null;
  /** Of a decimal, a date and a union. */
  readonly scale?: number;
  readonly unit?: number;
  readonly mode?: number;
  /** Of a dictionary: its number, and the types of its keys and its values. */
  readonly id?: number;
  readonly indices?: ArrowType;
  readonly dictionary?: ArrowType;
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

export const isKnownType = (typeId: number): boolean =>
  typeId >= TYPE_IDS.null && typeId <= TYPE_IDS.largeListView;

/** `undefined` for a type that is no plain number and no bool. */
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

export type StoredType = DType | 'bool' | 'decimal';

/** What is in the buffer of a type that a field can be read from. Times are integers there. */
export function storedTypeOf(type: ArrowType): StoredType | undefined {
  switch (type.typeId) {
    case TYPE_IDS.decimal:
      return 'decimal';
    case TYPE_IDS.date:
      return type.unit === DAYS ? 'int32' : 'int64';
    case TYPE_IDS.time:
      return type.bitWidth === 32 ? 'int32' : 'int64';
    case TYPE_IDS.timestamp:
    case TYPE_IDS.duration:
      return 'int64';
    default:
      return scalarTypeOf(type);
  }
}

export const isTextType = ({ typeId }: ArrowType): boolean =>
  typeId === TYPE_IDS.text || typeId === TYPE_IDS.largeText || typeId === TYPE_IDS.textView;

/** `undefined` for a type that is no fixed-size list. */
export function fixedLengthOf({ typeId, stride, listSize }: ArrowType): number | undefined {
  return typeId === TYPE_IDS.fixedList ? (listSize ?? stride) : undefined;
}

/** `undefined` for a type that is no list of varying length. */
export function offsetTypeOf({ typeId }: ArrowType): 'int32' | 'int64' | undefined {
  if (typeId === TYPE_IDS.list || typeId === TYPE_IDS.listView) return 'int32';
  return typeId === TYPE_IDS.largeList || typeId === TYPE_IDS.largeListView ? 'int64' : undefined;
}

/** For a message, which has no use for how large a type's offsets are. */
export function nameOfType(type: ArrowType): string {
  if (type.typeId === TYPE_IDS.dictionary) return `dictionary of ${nameOfType(type.dictionary!)}`;
  if (type.typeId === TYPE_IDS.fixedList) return `list of ${fixedLengthOf(type)}`;
  if (type.typeId === TYPE_IDS.runEndEncoded) return 'run-end encoded';
  const [name = 'unknown'] = Object.entries(TYPE_IDS).find(([, id]) => id === type.typeId) ?? [];
  return scalarTypeOf(type) ?? name.replace(/large|fixed|View/g, '').toLowerCase();
}

/** Adds to an error about these types what to do about one that is run-end encoded. */
export function withRemedy(error: TypeError, types: readonly ArrowType[]): TypeError {
  const hasRuns = ({ typeId, children, dictionary }: ArrowType): boolean =>
    typeId === TYPE_IDS.runEndEncoded ||
    (dictionary ? hasRuns(dictionary) : (children ?? []).some(({ type }) => hasRuns(type)));
  if (!types.some(hasRuns)) return error;
  return new TypeError(
    `${error.message}. Decode a run-end encoded column before it is saved, as pyarrow.compute.run_end_decode does`,
  );
}
