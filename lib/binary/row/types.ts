import type { RecordOrFrame } from '../../typed/types.ts';
import type { Bytes, Infer, Output, RowInput, Schema, SystemFields } from '../types.ts';

type Name<S extends Schema> = keyof Output<S> & string;
/** A field's name or its index. */
type Column<S extends Schema> = Name<S> | number;
type ValueIn<S extends Schema, C> = Output<S>[C extends Name<S> ? C : Name<S>];

/**
 * What `rowCodec` gives.
 *
 * @example
 * const rows: RowCodec<typeof User> = rowCodec(User);
 */
export interface RowCodec<S extends Schema = Schema> {
  /** One row of the newest version. */
  encode(values: RowInput<S> | Infer<S> | RecordOrFrame): Uint8Array<ArrayBuffer>;
  /** Writes a row into your own memory, and gives the number of its bytes. */
  encodeInto(
    target: Bytes,
    byteOffset: number,
    values: RowInput<S> | Infer<S> | RecordOrFrame,
  ): number;
  /** Every field of a row of any version up to the schema's. */
  decode(bytes: Bytes): Output<S>;
  /** One field alone. */
  get<C extends Column<S>>(bytes: Bytes, column: C): ValueIn<S, C>;
  /** Whether `get` would give `null`. */
  isNull(bytes: Bytes, column: Column<S>): boolean;
  /** A view of a field's cell; `null` if the field is null or newer than the row. */
  raw(bytes: Bytes, column: Column<S>): Uint8Array | null;
  /** The version that wrote a row, even if it is newer than the schema. */
  schemaVersion(bytes: Bytes): number;
  /** `get` for one field, made for hot loops. */
  reader<C extends Column<S>>(column: C): (bytes: Bytes) => ValueIn<S, C>;
  /** A row of a bitemporal schema. */
  encodeBitemporal(
    systemFrom: bigint,
    validFrom: bigint,
    validUntil: bigint,
    values: Omit<RowInput<S>, keyof SystemFields>,
  ): Uint8Array<ArrayBuffer>;
  /** The three leading columns of a bitemporal row. */
  timestamps(bytes: Bytes): { systemFrom: bigint; validFrom: bigint; validUntil: bigint };
  /** Where things lie in a row of the newest version, in bytes from its start. */
  readonly layout: {
    readonly fixedSectionStart: number;
    readonly offsetTableStart: number;
    readonly varDataStart: number;
    /** The number of variable-length columns. */
    readonly varCount: number;
    /** The cell of a fixed-size column; `null` for a variable one. */
    fixedFieldLocation(column: Column<S>): { offset: number; size: number } | null;
    /** The place of a column among the variable ones; `null` for a fixed one. */
    varFieldIndex(column: Column<S>): number | null;
  };
}
