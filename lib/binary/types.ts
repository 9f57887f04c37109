import type { AnyFactory, Named, TypedArrayOf, ValueOf } from '../typed/types.ts';

/** Input to decode: any buffer, or any view of one. */
export type Bytes = ArrayBufferView | ArrayBufferLike;

/** A `json` value. NodeDB's own may also hold dates, bytes and integers beyond 2^53. */
type Json =
  | null
  | boolean
  | number
  | bigint
  | string
  | Date
  | Uint8Array
  | readonly Json[]
  | { readonly [key: string]: Json };

type NumericName = `${'int' | 'uint'}${8 | 16 | 32 | 64}` | 'float32' | 'float64';

type Scalars = { [Name in NumericName]: ValueOf<Name> } & {
  bool: boolean;
  string: string;
  bytes: Uint8Array;
  timestamp: Date;
  timestamp_ns: bigint;
  decimal: string;
  uuid: string;
  ulid: string;
  duration: bigint;
  json: NonNullable<Json>;
};

type ElementName = NumericName | 'bool' | 'string' | 'timestamp' | 'timestamp_ns';

type FieldType = keyof Scalars | `${ElementName}[]` | AnyFactory | Schema | readonly [Schema];

type FieldSpec =
  | FieldType
  | {
      readonly type: FieldType;
      readonly optional?: boolean | undefined;
      readonly default?: unknown;
    };

export type FieldSpecs = { readonly [name: string]: FieldSpec };

type Decoded<T, B extends ArrayBufferLike> = T extends 'bytes'
  ? Uint8Array<B>
  : T extends keyof Scalars
    ? Scalars[T]
    : T extends `${infer Element extends ElementName}[]`
      ? Element extends NumericName
        ? TypedArrayOf<Element>
        : Scalars[Element][]
      : T extends AnyFactory
        ? T['prototype']
        : T extends readonly [infer Inner extends Schema]
          ? Output<Inner, B>[]
          : T extends Schema
            ? Output<T, B>
            : never;

type Encodable<T> = T extends keyof Scalars
  ? Scalars[T] | (T extends 'json' ? object : never)
  : T extends `${infer Element extends ElementName}[]`
    ? ArrayLike<Scalars[Element]> & object
    : T extends AnyFactory
      ?
          | Readonly<Named<[...T['fields']], ValueOf<T['dtype']>>>
          | (ArrayLike<ValueOf<T['dtype']>> & object)
      : T extends readonly [infer Inner extends Schema]
        ? readonly InferInput<Inner>[]
        : T extends Schema
          ? InferInput<T>
          : never;

/** What the types know of one field. */
interface FieldTypes<
  Output = unknown,
  Input = unknown,
  Presence = 'required' | 'later' | 'optional',
> {
  readonly output: Output;
  readonly input: Input;
  readonly presence: Presence;
}

type TypeIn<Spec> = Spec extends { readonly type: infer T } ? T : Spec;

type DeclareField<Spec, Later, B extends ArrayBufferLike> = Spec extends {
  readonly optional: infer Optional;
}
  ? true extends Optional
    ? FieldTypes<Decoded<TypeIn<Spec>, B> | null, Encodable<TypeIn<Spec>>, 'optional'>
    : RequiredField<Spec, Later, B>
  : RequiredField<Spec, Later, B>;

type RequiredField<Spec, Later, B extends ArrayBufferLike> = Later extends true
  ? FieldTypes<
      | Decoded<TypeIn<Spec>, B>
      | (Spec extends { readonly default: NonNullable<unknown> } ? never : null),
      Encodable<TypeIn<Spec>>,
      'later'
    >
  : FieldTypes<Decoded<TypeIn<Spec>, B>, Encodable<TypeIn<Spec>>, 'required'>;

/** A schema's type keeps the fields as they were written, which users' declarations can spell. */
export type Declare<Specs, Later> = {
  readonly [Name in keyof Specs]: { readonly spec: Specs[Name]; readonly later: Later };
} & {};

export type SystemFields = Declare<
  Record<'__system_from_ms' | '__valid_from_ms' | '__valid_until_ms', 'int64'>,
  false
>;

declare const FIELD_TYPES: unique symbol;

/**
 * An immutable description of a type of binary tuple. Plain `Schema` stands for any.
 *
 * @example
 * const known: Schema[] = [User, Order];
 */
export interface Schema<out Fields = unknown> {
  /** For the type checker alone. */
  readonly [FIELD_TYPES]: Fields;
  readonly namespace: string;
  readonly name: string;
  /** The 32-bit FNV-1a hash of the namespace. */
  readonly namespaceHash: number;
  /** The 32-bit FNV-1a hash of the name. */
  readonly hash: number;
  /** Whether NodeDB's three time columns come first. */
  readonly bitemporal: boolean;
  /** The names of the newest version's fields, in order. */
  readonly fields: readonly string[];
  /** What each version added and dropped, oldest first. */
  readonly versions: {
    version: number;
    added: { name: string; type: string | object; optional: boolean; default: unknown }[];
    dropped: string[];
  }[];
  /** Whether the newest version has this field. */
  contains(field: string): boolean;
  /** The index of a field in the newest version, or -1. */
  indexOf(field: string): number;
  /** The next version, with these fields at the end. */
  addVersion<const Specs extends FieldSpecs>(fields: Specs): Schema<Fields & Declare<Specs, true>>;
  /** The next version, without this field. For rows only. */
  dropField<Name extends string, Self>(
    this: Schema<Self>,
    name: Name & keyof Known<Self>,
  ): Schema<Omit<Known<Self>, Name>>;
}

type Known<Fields> = unknown extends Fields ? Record<string, unknown> : Fields;
type FieldsOf<S extends Schema> = Known<S[typeof FIELD_TYPES]>;
type Part<
  Field,
  Key extends keyof FieldTypes,
  B extends ArrayBufferLike = ArrayBufferLike,
> = Field extends {
  readonly spec: infer Spec;
  readonly later: infer Later;
}
  ? DeclareField<Spec, Later, B>[Key]
  : FieldTypes[Key];
type Flatten<T> = { [Key in keyof T]: T[Key] } & {};

type InputOf<Fields, Needed> = Flatten<
  {
    readonly [Name in keyof Fields as Part<Fields[Name], 'presence'> extends Needed
      ? Name
      : never]: Part<Fields[Name], 'input'>;
  } & {
    readonly [Name in keyof Fields as Part<Fields[Name], 'presence'> extends Needed
      ? never
      : Name]?:
      | Part<Fields[Name], 'input'>
      | (null extends Part<Fields[Name], 'output'> ? null : never)
      | undefined;
  }
>;

/**
 * The object that a schema decodes to. It can be encoded again.
 *
 * @example
 * type User = Infer<typeof User>; // => { id: number; name: string }
 */
export type Infer<S extends Schema> = Output<S, ArrayBufferLike>;

/** What decoding gives: the same, with bytes that are known to have a buffer of their own. */
export type Output<S extends Schema, B extends ArrayBufferLike = ArrayBuffer> = S extends unknown
  ? Flatten<{ -readonly [Name in keyof FieldsOf<S>]: Part<FieldsOf<S>[Name], 'output', B> }>
  : never;

/**
 * The values that a schema encodes to the wire, where optional and later fields may be left out.
 *
 * @example
 * const send = (user: InferInput<typeof User>) => wire.encode(User, user);
 */
export type InferInput<S extends Schema> = InputOf<FieldsOf<S>, 'required'>;

/** A row has a value for every required field, whichever version added it. */
export type RowInput<S extends Schema> =
  InputOf<FieldsOf<S>, 'required' | 'later'> extends infer Input
    ? unknown extends S[typeof FIELD_TYPES]
      ? Readonly<Record<string, unknown>>
      : Input
    : never;
