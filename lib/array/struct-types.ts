import type { Normalization, StoredDType } from '../layout/encoding.ts';
import type { AnyFactory, DType, JsonOf, Named, TypedArrayOf, ValueOf } from '../typed/types.ts';
import type { Item, TupleArray, TupleRef } from './tuple-types.ts';

// What a field's declaration, its `Spec`, means for each way of reading and writing it.

/** Only the type checker sees this key. */
export declare const FIELDS: unique symbol;

export interface AnyStruct<Fields = unknown> {
  readonly [FIELDS]: Fields;
  readonly byteLength: number;
}

/** Stands for a declaration that only the running program knows. */
export type UnknownField = { readonly '~unknown': true };

/** The declaration of an element, for a fixed array. */
type ElementOf<Spec> = Omit<Spec, 'length' | 'byteOffset' | 'align' | 'size'>;

/** Which kind a declaration is, with what tells the rest. */
type Kind<Spec, Outer = unknown> = Spec extends UnknownField
  ? { scalar: StoredDType; reads: unknown; given: unknown }
  : Spec extends string
    ? Spec extends 'text'
      ? { scalar: 'uint8'; reads: string; given: string; isText: true }
      : Outer extends { readonly enum: infer Names }
        ? { scalar: Spec; reads: NameIn<Names>; given: NameIn<Names> | number }
        : Outer extends { readonly bits: number }
          ? { scalar: Spec; isBits: true }
          : { scalar: Spec; normalized: NormalizationOf<Outer> }
    : Spec extends AnyFactory
      ? {
          tuple: [...Spec['fields']];
          dtype: Outer extends { readonly dtype: infer D extends StoredDType } ? D : Spec['dtype'];
          normalized: NormalizationOf<Outer>;
        }
      : Spec extends AnyStruct<infer Fields>
        ? { struct: Fields }
        : Spec extends { readonly type: 'text' }
          ? Kind<'text'>
          : Spec extends { readonly length: 'runtime' }
            ? { element: ElementOf<Spec>; isRuntimeSized: true }
            : Spec extends { readonly length: number }
              ? { element: ElementOf<Spec>; length: Spec['length'] }
              : Spec extends { readonly type: infer Type }
                ? Kind<Type, Spec>
                : never;

type NameIn<Names> = Names extends readonly string[] ? Names[number] : keyof Names & string;
type NormalizationOf<Spec> = Spec extends { readonly normalized: infer N extends Normalization }
  ? N
  : false;
type ScalarOf<Name> = Name extends 'bool' ? boolean : ValueOf<Name>;
type TupleKind<F extends string[], D extends StoredDType> = { tuple: F; dtype: D };

/** What a ref gives for a field. */
export type Live<Spec, K = Kind<Spec>> = K extends { reads: infer Value }
  ? Value
  : K extends { element: infer Element; isRuntimeSized: true }
    ? Kind<Element> extends { scalar: 'bool' }
      ? StructArray<{ readonly value: 'bool' }>
      : Attribute<'value', { [Key in keyof Element]: Element[Key] }, ArrayBufferLike>
    : K extends { scalar: infer Name }
      ? ScalarOf<Name>
      : K extends TupleKind<infer F, infer D>
        ? TupleRef<F, D>
        : K extends { struct: infer Fields }
          ? StructRef<Fields>
          : K extends { element: infer Element; length: infer Length extends number }
            ? FixedArray<{ [Key in keyof Element]: Element[Key] }, Length>
            : never;

/** A copy of a field; for JSON, bigints are decimal strings. */
type Plain<Spec, Json, K = Kind<Spec>> = K extends { reads: infer Value }
  ? Value
  : K extends { scalar: infer Name }
    ? Name extends 'bool'
      ? boolean
      : Json extends true
        ? JsonOf<Name>
        : ValueOf<Name>
    : K extends TupleKind<infer F, infer D>
      ? Named<F, Json extends true ? JsonOf<D> : ValueOf<D>>
      : K extends { struct: infer Fields }
        ? { -readonly [Name in keyof Fields]: Plain<Fields[Name], Json> }
        : K extends { element: infer Element }
          ? Plain<Element, Json>[]
          : never;

export type PlainOf<Fields> = Plain<AnyStruct<Fields>, false>;

/** What a field can be given. */
type Given<Spec, K = Kind<Spec>> = K extends { given: infer Value }
  ? Value
  : K extends { scalar: infer Name }
    ? ScalarOf<Name> | (JsonOf<Name> & string)
    : K extends TupleKind<infer F, infer D>
      ? Item<F, D>
      : K extends { struct: infer Fields }
        ? { readonly [Name in keyof Fields]: Given<Fields[Name]> }
        : K extends { element: infer Element }
          ? ArrayLike<Given<Element>> & object
          : never;

export type ItemOf<Fields> = Given<AnyStruct<Fields>>;

/** The ways on from a field: `''` if a path may end there. */
type Tails<Spec, ToNumbers, Index extends string, K = Kind<Spec>> = K extends { scalar: unknown }
  ? [ToNumbers, K, Index] extends [true, { isText: true }, `.${string}`]
    ? never
    : ''
  :
      | (ToNumbers extends true ? never : '')
      | (K extends { tuple: infer F extends string[] }
          ? `.${F[number]}`
          : K extends { struct: infer Fields }
            ? `.${PathIn<Fields, ToNumbers, Index>}`
            : K extends { element: infer Element }
              ? `${Index}${Tails<Element, ToNumbers, Index>}`
              : never);

/** Such as `'lights.2.color.x'`. `Index` is a fixed array's step in it. */
export type PathIn<
  Fields,
  ToNumbers = false,
  Index extends string = `.${number}`,
> = string extends keyof Fields
  ? string
  : {
      [Name in keyof Fields & string]: `${Name}${Tails<Fields[Name], ToNumbers, Index>}`;
    }[keyof Fields & string];

/** The one field of a scalar's attribute is `value` if tuples have a member of its name. */
type FieldOf<Name extends string> = Name extends
  | keyof Uint8Array
  | keyof typeof Object.prototype
  | 'name'
  | 'fields'
  ? 'value'
  : Name;

/** A bool's attribute reads as 0 or 1, and takes this as well. */
type Flag<Name extends string> = Readonly<Record<Name, boolean>> | readonly [boolean];

type Attribute<Name extends string, Spec, B extends ArrayBufferLike, K = Kind<Spec>> = K extends {
  scalar: infer D;
  normalized: infer N extends Normalization;
}
  ? D extends StoredDType
    ? TupleArray<[FieldOf<Name>], D, N, B>
    : TupleArray<[FieldOf<Name>], 'uint8' | 'uint32', N, B> & {
        set(index: number, item: Flag<FieldOf<Name>>): void;
        fill<This>(this: This, item: Flag<FieldOf<Name>>, begin?: number, end?: number): This;
      }
  : K extends TupleKind<infer F, infer D> & { normalized: infer N extends Normalization }
    ? TupleArray<F, D, N, B>
    : StructArray<
        K extends { struct: infer Fields } ? Fields : { readonly [Only in Name]: Spec },
        B
      >;

/**
 * A live view of one record of a struct. Nested fields are live too.
 *
 * @example
 * const Ball = struct({ position: Vec3, mass: 'float32' });
 * const ball: StructRef<{ position: typeof Vec3; mass: 'float32' }> = Ball();
 */
export type StructRef<Fields> = { -readonly [Name in keyof Fields]: Live<Fields[Name]> } & {
  /** A plain nested object; bigints become decimal strings. */
  toJSON(): Plain<AnyStruct<Fields>, true>;
};

/**
 * A live view of a field that has a `length`.
 *
 * @example
 * const Bone = struct({ weights: { type: 'float32', length: 4 } });
 * const weights: FixedArray<{ type: 'float32' }, 4> = Bone().weights;
 */
export interface FixedArray<Element, Length extends number = number> {
  /** The number of elements. */
  readonly length: Length;
  /** Far slower than `at` and `set`. */
  [index: number]: Live<Element>;
  /** An element, as a value or a live ref; a negative index counts from the end. */
  at(index: number): Live<Element>;
  /** Writes an element. */
  set(index: number, value: Given<Element>): void;
  [Symbol.iterator](): IterableIterator<Live<Element>>;
  /** A plain array; bigints become decimal strings. */
  toJSON(): Plain<Element, true>[];
}

/**
 * Where structs are in their buffer, as plain data that `view` takes back.
 *
 * @example
 * const layout: StructArrayLayout = struct({ id: 'uint8' }).array(8).layout;
 */
export type StructArrayLayout = {
  /** Where the first record begins. */
  readonly byteOffset: number;
  /** From the start of one record to the start of the next. */
  readonly byteStride: number;
  /** The number of records. */
  readonly length: number;
};

type DTypesIn<Spec, K = Kind<Spec>> = K extends { scalar: infer Name }
  ? Name extends 'bool'
    ? 'uint8' | 'uint32'
    : Name
  : K extends { dtype: infer D }
    ? D
    : K extends { struct: infer Fields }
      ? string extends keyof Fields
        ? StoredDType
        : { [Name in keyof Fields]: DTypesIn<Fields[Name]> }[keyof Fields]
      : K extends { element: infer Element }
        ? DTypesIn<Element>
        : never;

/**
 * A typed array of any dtype that the fields have.
 *
 * @example
 * const data: Stored<{ mass: 'float32' }, ArrayBuffer> = struct({ mass: 'float32' }).array(8).data;
 */
export type Stored<Fields, B extends ArrayBufferLike> = TypedArrayOf<
  Extract<DTypesIn<AnyStruct<Fields>>, DType>,
  B
>;

/** The dtype that a path leads to from a field. `Index` is a fixed array's step in it. */
type DTypeAt<Spec, Path, Index extends string, K = Kind<Spec>> = K extends { scalar: unknown }
  ? Path extends ''
    ? DTypesIn<Spec>
    : never
  : K extends TupleKind<infer F, infer D>
    ? Path extends `.${F[number]}`
      ? D
      : never
    : K extends { struct: infer Fields }
      ? Path extends `.${infer Rest}`
        ? DTypeIn<Fields, Rest, Index>
        : never
      : K extends { element: infer Element }
        ? DTypeAt<Element, Index extends '' ? Path : AfterIndex<Path>, Index>
        : never;

type AfterIndex<Path> = Path extends `.${number}.${infer Rest}` ? `.${Rest}` : '';

type DTypeIn<Fields, Path, Index extends string> = string extends keyof Fields
  ? StoredDType
  : {
      [Name in keyof Fields & string]: Path extends `${Name}${infer Rest}`
        ? DTypeAt<Fields[Name], Rest, Index>
        : never;
    }[keyof Fields & string];

type StoredAt<Fields, Path, Index extends string, B extends ArrayBufferLike> = TypedArrayOf<
  Extract<DTypeIn<Fields, Path, Index>, DType>,
  B
>;

type NormalizationAt<Spec, Path, K = Kind<Spec>> = K extends {
  normalized: infer N extends Normalization;
}
  ? N
  : K extends { struct: infer Fields }
    ? Path extends `.${infer Rest}`
      ? NormalizationIn<Fields, Rest>
      : never
    : K extends { element: infer Element }
      ? NormalizationAt<Element, AfterIndex<Path>>
      : false;

type NormalizationIn<Fields, Path> = string extends keyof Fields
  ? Normalization
  : {
      [Name in keyof Fields & string]: Path extends `${Name}${infer Rest extends '' | `.${string}`}`
        ? NormalizationAt<Fields[Name], Rest>
        : never;
    }[keyof Fields & string];

type LastPart<Path extends string> = Path extends `${string}.${infer Rest}` ? LastPart<Rest> : Path;

/** What `pick` gives. Where the fields are known only at run time, they are taken to be numbers. */
export type Picked<Fields, Paths extends readonly string[], B extends ArrayBufferLike> = TupleArray<
  Extract<{ -readonly [Slot in keyof Paths]: LastPart<Paths[Slot]> }, string[]>,
  Exclude<
    Extract<DTypeIn<Fields, Paths[number], `.${number}`>, StoredDType>,
    string extends keyof Fields ? 'int64' | 'uint64' : never
  >,
  Extract<NormalizationIn<Fields, Paths[number]>, Normalization>,
  B
>;

/**
 * The typed arrays of a planar struct array, by their paths without indexes.
 *
 * @example
 * const Ball = struct({ mass: 'float32' });
 * const channels: StructChannels<{ mass: 'float32' }> = Ball.array(8, { planar: true }).channels;
 */
export type StructChannels<Fields, B extends ArrayBufferLike = ArrayBufferLike> = {
  readonly [Path in PathIn<Fields, true, ''>]: StoredAt<Fields, Path, '', B>;
};

/**
 * The channels of a struct array that may or may not be planar.
 *
 * @example
 * const Ball = struct({ mass: 'float32' });
 * const channels: AnyChannels<{ mass: 'float32' }, ArrayBuffer> = Ball.array(8).channels;
 */
export type AnyChannels<Fields, B extends ArrayBufferLike> =
  Readonly<Record<string, Stored<Fields, B>>> | undefined;

// An array made with `planar: true` has exact channels. The next types keep that from refusing
// programs that take any array's channels for `AnyChannels`. They lean on how the checker compares,
// so the programs in test/releases hold them to TypeScript 5 and 7.

/**
 * The channels of an array made with `planar: true`. A misspelt path is an error, as it is of
 * `StructChannels`, but after `!`, `?.` or a test for truth any string is a key.
 *
 * @example
 * const Ball = struct({ mass: 'float32' });
 * const channels: PlanarChannels<{ mass: 'float32' }> = Ball.array(8, { planar: true }).channels;
 * channels![String('mass')]?.length; // => 8
 */
export type PlanarChannels<Fields, B extends ArrayBufferLike = ArrayBufferLike> =
  | (StructChannels<Fields, B> & {
      readonly [path: string]: Stored<Fields, B>;
      readonly [path: OwnKey]: Stored<Fields, B>;
    })
  // The halves share no index signature for a string, until `!` removes this one for being `void`.
  // biome-ignore lint/suspicious/noConfusingVoidType: with `undefined`, it would be `never`
  | (void & StructChannels<Fields, B> & { readonly [path: AnyKey | OwnKey]: Stored<Fields, B> });

// `keyof` the channels has these two beside the paths. The parameters of methods are compared both
// ways, so a string is an `AnyKey`, and that is an `OwnKey`, and yet a string is no `OwnKey`.
type AnyKey = string & { charAt(index: unknown): string };
type OwnKey = string & { charAt(index: symbol): string };

/**
 * The channels of an array made with the option `planar`. The `infer` stops inference as `NoInfer`
 * would, but leaves no wrapper, which would keep the halves of `PlanarChannels` from being told apart.
 */
export type ChannelsIf<Planar, Fields, B extends ArrayBufferLike> = [
  Planar,
  { is: [Planar] extends [true] ? PlanarChannels<Fields, B> : AnyChannels<Fields, B> },
] extends [unknown, { is: infer Channels }]
  ? Channels
  : never;

/**
 * Just `Channels`, in a form that the checker passes over when one array is assigned to another.
 * It compares their `Demanded` instead.
 */
type Uncompared<Channels> = Channels extends infer Same extends Channels ? Same : never;

/**
 * A variable that began with a planar array may be given an interleaved one. The optional key
 * allows that, and still keeps a union of the two from passing for planar.
 */
export type DemandedIf<Planar, Fields, B extends ArrayBufferLike> = [Planar] extends [true]
  ? (object & { readonly '~planar'?: never }) | undefined
  : AnyChannels<Fields, B>;

/**
 * Many records of a struct, in one buffer or in one column for each leaf. Leave `Demanded` to its
 * default: it is what the channels of an array must be for it to be assigned to this type.
 *
 * @example
 * const Ball = struct({ position: Vec3, mass: 'float32' });
 * const balls: StructArray<{ position: typeof Vec3; mass: 'float32' }> = Ball.array(100);
 */
export interface StructArray<
  Fields,
  B extends ArrayBufferLike = ArrayBufferLike,
  Channels = AnyChannels<Fields, B>,
  out Demanded = NoInfer<Channels>,
> {
  /** The number of records. */
  readonly length: number;
  /** The field names in declared order. */
  readonly fields: readonly (keyof Fields & string)[];
  /** An array for each field, over the same memory. */
  readonly attributes: {
    readonly [Name in keyof Fields & string]: Attribute<Name, Fields[Name], B>;
  };
  /** The buffer that holds the records. A planar array has none, and throws. */
  readonly buffer: B;
  /** The bytes of the records, not copied: ready for `bufferData` or `writeBuffer`. */
  readonly bytes: Uint8Array<B>;
  /** What `view` needs to make this array again from its `buffer`. */
  readonly layout: StructArrayLayout;
  /** The same bytes as a typed array. All fields must have one dtype. */
  readonly data: Stored<Fields, B>;
  /** A planar array's typed arrays, by path; `undefined` for any other array. */
  readonly channels: Uncompared<Channels>;
  /** Points a planar array and its refs at other channels, in order or by path. */
  rebind(channels: readonly ArrayBufferView[] | Readonly<Record<string, ArrayBufferView>>): this;
  /** A live ref to a record; a negative index counts from the end. An earlier `ref` is re-pointed. */
  at(index: number, ref?: StructRef<Fields>): StructRef<Fields>;
  /** Calls back with a ref of its own for each record. */
  forEach(callback: (ref: StructRef<Fields>, index: number) => void, thisArg?: unknown): void;
  [Symbol.iterator](): IterableIterator<StructRef<Fields>>;
  /** Whether any record passes. */
  some(callback: (ref: StructRef<Fields>, index: number) => unknown, thisArg?: unknown): boolean;
  /** Whether all records pass. */
  every(callback: (ref: StructRef<Fields>, index: number) => unknown, thisArg?: unknown): boolean;
  /** The index of the first record that passes, or -1. */
  findIndex(
    callback: (ref: StructRef<Fields>, index: number) => unknown,
    thisArg?: unknown,
  ): number;
  /** An interleaved copy of the records that pass. */
  filter(
    callback: (ref: StructRef<Fields>, index: number) => unknown,
    thisArg?: unknown,
  ): StructArray<Fields, ArrayBuffer>;
  /** Folds the records from first to last; without `initial`, starting from a ref to the first. */
  reduce(
    callback: (
      accumulator: StructRef<Fields>,
      ref: StructRef<Fields>,
      index: number,
    ) => StructRef<Fields>,
  ): StructRef<Fields>;
  reduce<Result>(
    callback: (accumulator: Result, ref: StructRef<Fields>, index: number) => Result,
    initial: Result,
  ): Result;
  /** A copy of a record, as a plain nested object. */
  get(index: number): PlainOf<Fields>;
  /** Writes a whole record. */
  set(index: number, item: ItemOf<Fields>): void;
  /** Writes one record from `begin` up to `end`. */
  fill(item: ItemOf<Fields>, begin?: number, end?: number): this;
  /** Exchanges two records. */
  swap(a: number, b: number): this;
  /** Sorts whole records in place, stably. */
  sort(compare: (a: StructRef<Fields>, b: StructRef<Fields>) => number | bigint): this;
  /** Copies the records from `begin` up to `end` to `target`. */
  copyWithin(target: number, begin?: number, end?: number): this;
  /** The records from `begin` up to `end`, over the same memory. */
  subarray(begin?: number, end?: number): StructArray<Fields, B, Channels, Demanded>;
  /** An interleaved copy of the records from `begin` up to `end`. */
  slice(begin?: number, end?: number): StructArray<Fields, ArrayBuffer>;
  /** One number of each record as a strided vector: value `i` is `data[offset + i * stride]`. */
  column<Path extends PathIn<Fields, true>>(
    path: Path,
  ): {
    data: StoredAt<Fields, Path, `.${number}`, B>;
    offset: number;
    stride: number;
    length: number;
  };
  /** The first and last records as a table, for a terminal. */
  toString(): string;
  /** An array of plain nested objects. */
  toJSON(): Plain<AnyStruct<Fields>, true>[];
}
