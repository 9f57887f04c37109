import type Big from 'big.js';
import type { OwnedArray } from '../array/factory-types.ts';
import type { AnyStruct, StructArray } from '../array/struct-types.ts';
import type { Options } from '../array/tuple-types.ts';
import type { Normalization, StoredDType } from '../layout/encoding.ts';
import type { AnyFactory } from '../typed/types.ts';

/** A field's name, or its index from 0. */
type Key = string | number;

/** What each built-in conversion gives when there is a value. */
interface Converted {
  boolean: boolean;
  byte: number;
  char: string;
  short: number;
  int: number;
  long: bigint;
  float: number;
  double: number;
  string: string;
  rawString: string;
  bigDecimal: Big;
  date: Date;
}

type Zero<Value> = Value extends number | bigint | boolean ? never : null;

interface Getter<Value> {
  (key: Key): Value | Zero<Value>;
  <Default extends Value | null | undefined>(
    key: Key,
    fallback: Default,
  ): WithDefault<Value, Default>;
}

/** An `undefined` default counts as none. */
type WithDefault<Value, Default> = Value | (Default extends undefined ? Zero<Value> : Default);

type TypeName = keyof Converted;
type Class<Instance = unknown> = abstract new (...args: never) => Instance;
type Type = TypeName | (string & {}) | Class | BigIntConstructor;

type ValueOfType<T> = T extends TypeName
  ? Converted[T]
  : T extends StringConstructor
    ? string
    : T extends NumberConstructor
      ? number
      : T extends BooleanConstructor
        ? boolean
        : T extends BigIntConstructor
          ? bigint
          : T extends Class<infer Instance>
            ? Instance
            : unknown;

/** A user's conversion. It gets any value but null; `undefined` leaves it to the built-in one. */
type Converter<Result = unknown> = (
  value: unknown,
  context: {
    readonly field: string;
    readonly locale: string;
    readonly timeZone: string;
    readonly datePattern: string | undefined;
  },
) => Result | undefined;

/**
 * How a record reads text.
 *
 * @example
 * const german: RecordOptions = { locale: 'de-DE', datePattern: 'dd.MM.yyyy' };
 */
export interface RecordOptions {
  /** How numbers and the names of months are written; `'en-US'` by default. */
  readonly locale?: string | undefined;
  /** The Unicode pattern of `getDate`; ISO 8601 by default. */
  readonly datePattern?: string | undefined;
  /** The zone of dates that name none; `'UTC'` by default. */
  readonly timeZone?: string | undefined;
  /** With `'loose'`, letter case and surrounding spaces do not matter, and blank names are skipped. */
  readonly names?: 'exact' | 'loose' | undefined;
  /** Whether floats may be written `NaN`, `Infinity` or `inf`, in any case; `false` by default. */
  readonly nonFinite?: boolean | undefined;
  /** More words for true and for false, such as `yes` and `no`, in any case. */
  readonly booleans?:
    | {
        readonly true?: readonly string[] | undefined;
        readonly false?: readonly string[] | undefined;
      }
    | undefined;
  /** Conversions of your own, which win: by type name, or in a Map by name or class. */
  readonly converters?:
    | ({ readonly [Name in TypeName]?: Converter<Converted[Name]> } & {
        readonly [name: string]: Converter;
      })
    | ReadonlyMap<Type, Converter>
    | undefined;
}

/**
 * Ordered, named values. Each getter takes a name or an index, and a default for a null, a blank
 * or an unknown name.
 *
 * @example
 * const total = (row: TupleRecord): number => row.getInt('count', 1) * row.getDouble('price');
 */
export interface TupleRecord {
  /** `true` or `false` in any letter case; or, given a string, whether the value is that text. */
  readonly getBoolean: Getter<boolean> &
    ((key: Key, trueValue: string, fallback?: boolean) => boolean);
  /** A signed 8-bit integer. */
  readonly getByte: Getter<number>;
  /** A string of exactly one character. */
  readonly getChar: Getter<string>;
  /** A signed 16-bit integer. */
  readonly getShort: Getter<number>;
  /** A signed 32-bit integer. */
  readonly getInt: Getter<number>;
  /** A signed 64-bit integer. */
  readonly getLong: Getter<bigint>;
  /** A number rounded to 32 bits. */
  readonly getFloat: Getter<number>;
  /** A number. */
  readonly getDouble: Getter<number>;
  /** Text, trimmed. */
  readonly getString: Getter<string>;
  /** Text as it is. */
  readonly getRawString: Getter<string>;
  /** An exact decimal, as a big.js number. */
  readonly getBigDecimal: Getter<Big>;
  /** A date, by the record's `datePattern`. */
  readonly getDate: Getter<Date>;
  /** A date, strictly by a Unicode pattern such as `dd-MM-yyyy`. */
  getDateWithPattern<Default extends Date | null | undefined = undefined>(
    key: Key,
    pattern: string,
    fallback?: Default,
  ): WithDefault<Date, Default>;
  /** A nested object, Map, tuple or record, as a record with the same options. */
  readonly getRecord: Getter<TupleRecord>;
  /** The value as it is. */
  getValue(key: Key, type?: undefined, fallback?: unknown): unknown;
  /** The value as a type: a getter's, such as `'int'`, a converter's, or a class. */
  getValue<T extends Type, Default extends ValueOfType<T> | null | undefined = undefined>(
    key: Key,
    type: T,
    fallback?: Default,
  ): WithDefault<ValueOfType<T>, Default>;
  /** The values, as a new array. */
  getValues(): unknown[];
  /** The names, as a new array. */
  getFieldNames(): string[];
  /** The class of each value; `null` for a null. */
  getFieldTypes(): (Class | BigIntConstructor | SymbolConstructor | null)[];
  /** The number of fields. */
  getFieldCount(): number;
  /** The number of fields. */
  size(): number;
  /** Whether there is a field of this name. */
  hasFieldName(name: string): boolean;
  /** A random UUID, made on first use. */
  getId(): string;
  /** When the record was made, in milliseconds since 1970. */
  getTimestamp(): number;
  /** A typed tuple of the fields that the factory names, each converted to its dtype. */
  toTuple<Factory extends AnyFactory>(factory: Factory): Factory['prototype'];
  /** A record of the entries that pass a predicate, or a selection such as `"?[value > 1]"`. */
  select(selector: string | ((value: unknown, key: string) => unknown)): TupleRecord;
  /** Iterates `[name, value]`. */
  [Symbol.iterator](): IterableIterator<[name: string, value: unknown]>;
  /** A plain object. At any depth, bigints become decimal strings, Maps objects, and Sets arrays. */
  toJSON(): Record<string, unknown>;
  /** Such as `record(x=1, y=2)`. */
  toString(): string;
}

/**
 * A record whose values can be replaced.
 *
 * @example
 * const draft: MutableTupleRecord = record.builder().put('n', 1).buildMutable();
 */
export interface MutableTupleRecord extends TupleRecord {
  /** Replaces a value. A new name adds a field at the end. */
  setValue(key: Key, value: unknown): this;
}

/**
 * Collects fields for any number of records.
 *
 * @example
 * const builder: RecordBuilder = record.builder().put('n', 1);
 */
export interface RecordBuilder {
  /** Adds a field. */
  put(name: string, value: unknown): this;
  /** Adds the fields of an object, Map, typed tuple or record. */
  putAll(source: object): this;
  /** A record of the fields so far. */
  build(): TupleRecord;
  /** A record of the fields so far, with `setValue`. */
  buildMutable(): MutableTupleRecord;
}

/**
 * Reads the rows of one table.
 *
 * @example
 * const reader: RecordReader = record.reader(['x', 'y']);
 */
export interface RecordReader {
  /** A record of one row. */
  read(cells: Cells): TupleRecord;
  /** An array of all rows. A column is named by its field's path, such as `position.x`. */
  toArray<Fields>(
    struct: AnyStruct<Fields>,
    rows: Iterable<Cells>,
    options?: { readonly planar?: boolean | undefined },
  ): StructArray<Fields, ArrayBuffer>;
  toArray<
    P extends AnyFactory,
    E extends StoredDType = P['dtype'],
    Normalized extends Normalization = false,
    Planar extends boolean = false,
  >(
    factory: P,
    rows: Iterable<Cells>,
    options?: Options<{ dtype: E; normalized: Normalized; planar: Planar }>,
  ): OwnedArray<
    [...P['fields']],
    P['dtype'],
    P['prototype'],
    NoInfer<E>,
    NoInfer<Normalized>,
    Planar,
    ArrayBuffer
  >;
}

type Cells = ArrayLike<unknown> & object;

type Alternating<Args extends readonly unknown[]> = number extends Args['length']
  ? unknown
  : Args extends readonly []
    ? unknown
    : Args extends readonly [string, unknown, ...infer Rest]
      ? Alternating<Rest>
      : never;

export interface RecordMaker {
  (source: object, options?: RecordOptions): TupleRecord;
  /** A record of names and values in turn. */
  of<Args extends unknown[]>(...namesAndValues: Args & Alternating<Args>): TupleRecord;
  /** A record of a header and a row. */
  ofNamesAndValues(
    names: readonly string[],
    values: ArrayLike<unknown> & object,
    options?: RecordOptions,
  ): TupleRecord;
  /** Checks a header once, for many rows. */
  reader(names: readonly string[], options?: RecordOptions): RecordReader;
  /** Makes `instanceof`, and this function as a criterion, mean any record. */
  [Symbol.hasInstance](value: unknown): value is TupleRecord;
  /** A builder, which takes fields one by one. */
  builder(options?: RecordOptions): RecordBuilder;
}
