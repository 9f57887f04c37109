/**
 * The element types of tuples. `float16` needs a runtime that has `Float16Array`.
 *
 * @example
 * const dtype: DType = 'float32';
 */
export type DType =
  | 'float64'
  | 'float32'
  | 'float16'
  | 'int64'
  | 'uint64'
  | 'int32'
  | 'uint32'
  | 'int16'
  | 'uint16'
  | 'int8'
  | 'uint8'
  | 'uint8c';

/** `Float16Array` where the program's `lib` has it, and its closest likeness elsewhere. */
type HalfArray<B extends ArrayBufferLike> = typeof globalThis extends {
  Float16Array: { prototype: infer Native };
}
  ? { readonly buffer: B } & Native
  : Omit<Float32Array<B>, typeof Symbol.toStringTag>;

interface TypedArrays<B extends ArrayBufferLike> {
  float64: Float64Array<B>;
  float32: Float32Array<B>;
  float16: HalfArray<B>;
  int64: BigInt64Array<B>;
  uint64: BigUint64Array<B>;
  int32: Int32Array<B>;
  uint32: Uint32Array<B>;
  int16: Int16Array<B>;
  uint16: Uint16Array<B>;
  int8: Int8Array<B>;
  uint8: Uint8Array<B>;
  uint8c: Uint8ClampedArray<B>;
}

export type TypedArrayOf<
  D extends DType,
  B extends ArrayBufferLike = ArrayBuffer,
> = TypedArrays<B>[D];

export type ValueOf<D> = D extends 'int64' | 'uint64' ? bigint : number;
export type JsonOf<D> = D extends 'int64' | 'uint64' ? string : number;

export type FieldNames = readonly string[];

/** One `Value` for each field, by position. */
type Positional<F extends FieldNames, Value> = { -readonly [I in keyof F]: Value };

/**
 * One `Value` for each field, by name. Fields known only at run time (`string[]`) allow any name.
 * `FieldNames` itself stands for whatever fields, and so promises none.
 */
export type Named<F extends FieldNames, Value> = FieldNames extends F
  ? unknown
  : { [Field in F[number]]: Value };

type Visitor<Self, Field, Value, Result> = (
  value: Value,
  index: number,
  field: Field,
  tuple: Self,
) => Result;

type Reducer<Self, Field, Value, Result> = (
  accumulator: Result,
  value: Value,
  index: number,
  field: Field,
  tuple: Self,
) => Result;

/** A copy has its own memory, so only a tuple over a plain ArrayBuffer has its very type. */
type Copy<Self, F extends FieldNames, D extends DType, B, Whole> = [B] extends [ArrayBuffer]
  ? Self
  : Whole extends true
    ? NamedTypedTuple<F, D>
    : Part<F, D, ArrayBuffer>;

type Part<F extends FieldNames, D extends DType, B extends ArrayBufferLike> = FieldNames extends F
  ? TupleMembers<F, D, B, false> & TypedArrayOf<D, B>
  : PartialTuple<F[number], D, B>;

interface TupleMembers<
  F extends FieldNames,
  D extends DType,
  B extends ArrayBufferLike,
  Whole,
  Field extends string = F[number],
> {
  /** The name given to the factory. */
  readonly name: string;
  /** The field names in declared order, as a new array. */
  readonly fields: Field[];
  /** The field names in index order, as a new array. */
  readonly orderedFields: Field[];
  /** The field at an index, counting from the end if negative; `undefined` outside. */
  ind2key(index: number): Field | undefined;
  /** The index of a field, or -1. */
  key2ind(field: Field | (string & {})): number;
  /** The field of the first element that equals `value`, searching as `indexOf` does. */
  fieldOf(value: ValueOf<D>, from?: number): Field | undefined;
  /** The field of the last element that equals `value`, searching as `lastIndexOf` does. */
  lastFieldOf(value: ValueOf<D>, from?: number): Field | undefined;
  /** Iterates `[index, field, value]`. */
  entries(): ArrayIterator<[index: number, field: Field, value: ValueOf<D>]>;
  /** Iterates `[index, field]`. */
  keys(): ArrayIterator<[index: number, field: Field]>;
  /** Calls back for each value. */
  forEach(callback: Visitor<this, Field, ValueOf<D>, void>, thisArg?: unknown): void;
  /** Whether all values pass. */
  every(callback: Visitor<this, Field, ValueOf<D>, unknown>, thisArg?: unknown): boolean;
  /** Whether any value passes. */
  some(callback: Visitor<this, Field, ValueOf<D>, unknown>, thisArg?: unknown): boolean;
  /** The first value that passes. */
  find(
    callback: Visitor<this, Field, ValueOf<D>, unknown>,
    thisArg?: unknown,
  ): ValueOf<D> | undefined;
  /** The index of the first value that passes, or -1. */
  findIndex(callback: Visitor<this, Field, ValueOf<D>, unknown>, thisArg?: unknown): number;
  /** The field of the first value that passes. */
  findField(
    callback: Visitor<this, Field, ValueOf<D>, unknown>,
    thisArg?: unknown,
  ): Field | undefined;
  /** The last value that passes. */
  findLast(
    callback: Visitor<this, Field, ValueOf<D>, unknown>,
    thisArg?: unknown,
  ): ValueOf<D> | undefined;
  /** The index of the last value that passes, or -1. */
  findLastIndex(callback: Visitor<this, Field, ValueOf<D>, unknown>, thisArg?: unknown): number;
  /** Folds the values from first to last. */
  reduce(callback: Reducer<this, Field, ValueOf<D>, ValueOf<D>>): ValueOf<D>;
  reduce<Result>(callback: Reducer<this, Field, ValueOf<D>, Result>, initial: Result): Result;
  /** Folds the values from last to first. */
  reduceRight(callback: Reducer<this, Field, ValueOf<D>, ValueOf<D>>): ValueOf<D>;
  reduceRight<Result>(callback: Reducer<this, Field, ValueOf<D>, Result>, initial: Result): Result;
  /** Writes the fields that the source has, by name. An array or a typed array goes by position. */
  set(source: (Partial<Readonly<Named<F, ValueOf<D>>>> & object) | MatrixOf<F> | NamedValues): void;
  /** Sorts in place, stably; each name moves with its value. */
  sort(compare?: (a: ValueOf<D>, b: ValueOf<D>) => number | bigint): this;
  /** Reverses in place; each name moves with its value. */
  reverse(): this;
  /** A sorted copy. */
  toSorted(compare?: (a: ValueOf<D>, b: ValueOf<D>) => number | bigint): Copy<this, F, D, B, Whole>;
  /** A reversed copy. */
  toReversed(): Copy<this, F, D, B, Whole>;
  /** A copy with the value at `index` replaced. */
  with(index: number, value: ValueOf<D>): Copy<this, F, D, B, Whole>;
  /** A tuple of the callback's results, under the same names. */
  map(
    callback: Visitor<this, Field, ValueOf<D>, ValueOf<D>>,
    thisArg?: unknown,
  ): Copy<this, F, D, B, Whole>;
  /** A tuple of the fields that pass, or `null` if none does. */
  filter(
    callback: Visitor<this, Field, ValueOf<D>, unknown>,
    thisArg?: unknown,
  ): Part<F, D, ArrayBuffer> | null;
  /** A copy of the whole tuple. */
  slice(): Copy<this, F, D, B, Whole>;
  /** A copy of the fields from `begin` up to `end`, or `null` if there are none. */
  slice(begin?: number, end?: number): Part<F, D, ArrayBuffer> | null;
  /** A second tuple over the same memory. */
  subtuple(): this;
  /** The fields from `begin` up to `end` over the same memory, or `null` if there are none. */
  subtuple(begin?: number, end?: number): Part<F, D, B> | null;
  /** A plain object in declared order; bigints become decimal strings. */
  toJSON(): Whole extends true ? Named<F, JsonOf<D>> : Partial<Named<F, JsonOf<D>>>;
  /** Such as `Point(x=3, y=1)`. */
  toString(): string;
}

type ArrayOnlyMethod = 'concat' | 'flat' | 'flatMap' | 'toSpliced';

/** Passes for any method, and cannot be called. */
type Uncallable = (this: never) => never;

type Absent = {
  /** @deprecated Tuples have no such method. */
  readonly concat: Uncallable;
  /** @deprecated Tuples have no such method. */
  readonly flat: Uncallable;
  /** @deprecated Tuples have no such method. */
  readonly flatMap: Uncallable;
  /** @deprecated Tuples have no such method. */
  readonly toSpliced: Uncallable;
};

/**
 * TypeScript destructures by position only what passes for a readonly array. So a tuple is given
 * an array's members, in a form that adds nothing that can be called.
 */
type Destructurable<F extends FieldNames> = [Extract<F[number], ArrayOnlyMethod>] extends [never]
  ? {
      readonly [Member in Exclude<
        keyof (readonly unknown[]),
        number | 'length' | typeof Symbol.iterator | ArrayOnlyMethod
      >]: Member extends typeof Symbol.unscopables ? never : Uncallable;
    } & Absent
  : unknown;

type Indexed<F extends FieldNames, Value> = { [I in Extract<keyof F, `${number}`>]: Value } & {
  readonly length: F['length'];
};

/**
 * A typed array with the named fields `F`; with no `F`, one with whatever fields.
 *
 * @example
 * const length = (p: NamedTypedTuple<['x', 'y']>): number => Math.hypot(p.x, p.y);
 */
export type NamedTypedTuple<
  F extends FieldNames = FieldNames,
  D extends DType = 'float64',
  B extends ArrayBufferLike = ArrayBuffer,
> = TupleMembers<F, D, B, true> &
  Named<F, ValueOf<D>> &
  Indexed<F, ValueOf<D>> &
  TypedArrayOf<D, B> &
  Destructurable<F>;

/**
 * A tuple that has some of the fields `Field`: what `slice`, `subtuple` and `filter` give.
 *
 * @example
 * const tail: PartialTuple<'x' | 'y'> | null = namedtypedtuple(['x', 'y']).of(1, 2).slice(1);
 */
export type PartialTuple<
  Field extends string = string,
  D extends DType = 'float64',
  B extends ArrayBufferLike = ArrayBuffer,
> = TupleMembers<Field[], D, B, false> & {
  [Name in Field]?: ValueOf<D>;
} & TypedArrayOf<D, B>;

/** What a tuple can be copied from. */
export type Source<Value> =
  | (ArrayLike<Value> & object)
  | (Iterable<Value> & object)
  | { readonly length: number; get(index: number): Value | undefined; set: unknown };

/**
 * A record or a decoded frame, as a source of values. Its names are checked when it is read.
 *
 * @example
 * const source: RecordOrFrame = record({ x: 1, y: 2 });
 */
export type RecordOrFrame =
  { getFieldNames(): string[] } | { readonly schema: object; toObject(): unknown };

/**
 * A source whose names only the running program knows: a Map, a record or a frame.
 *
 * @example
 * const source: NamedValues = new Map([['x', 1]]);
 */
export type NamedValues = ReadonlyMap<string, unknown> | RecordOrFrame;

type ByName<F extends FieldNames, Value> =
  (Readonly<Named<F, Value>> & object) | MatrixOf<F> | NamedValues;

/** TypeScript quotes this in its error. */
type UseOf = 'pass the values in an array, or call .of(…)' & { readonly never: never };

/** The class that a static method is called on, if any. */
// biome-ignore lint/suspicious/noConfusingVoidType: `void` is the `this` of a detached call
type Receiver<Instance> = { readonly prototype: Instance } | void;

/** The dtypes whose values are of the same kind, number or bigint. */
type DTypeLike<D> = { [E in DType]: ValueOf<E> extends ValueOf<D> ? E : never }[DType];

export interface TupleConstructor<F extends FieldNames, D extends DType> {
  /** A tuple of zeros. */
  <E extends DType = D>(dtype?: E): NamedTypedTuple<F, NoInfer<E>>;
  /** A tuple over the buffer's own memory. */
  <B extends ArrayBufferLike, E extends DType = D>(
    buffer: B,
    dtype?: E,
  ): NamedTypedTuple<F, NoInfer<E>, B>;
  <B extends ArrayBufferLike, E extends DType = D>(
    buffer: B,
    byteOffset?: number,
    dtype?: E,
  ): NamedTypedTuple<F, NoInfer<E>, B>;
  /** Not a way to call it: this only gives the mistake a clear error. */
  (value: UseOf, next: ValueOf<D>, ...rest: ValueOf<D>[]): never;
  /** A copy of an object, a Map, a record or a frame that has every field. */
  <E extends DType = D>(source: ByName<F, ValueOf<E>>, dtype?: E): NamedTypedTuple<F, NoInfer<E>>;
  /** A copy of one value for each field, by position. */
  <E extends DType>(source: Source<ValueOf<E>>, dtype: E): NamedTypedTuple<F, NoInfer<E>>;
  (source: Source<ValueOf<D>>): NamedTypedTuple<F, D>;

  // `extends` sees the signatures without type parameters, which must agree on what they give.
  new (source?: Source<ValueOf<D>> | D, dtype?: D): NamedTypedTuple<F, D>;
  new <E extends DType>(dtype: E): NamedTypedTuple<F, NoInfer<E>>;
  new <E extends DType>(
    source: Source<ValueOf<E>> | ArrayBuffer,
    dtype: E,
  ): NamedTypedTuple<F, NoInfer<E>>;
  new <E extends DType>(
    buffer: ArrayBuffer,
    byteOffset: number | undefined,
    dtype: E,
  ): NamedTypedTuple<F, NoInfer<E>>;
  new <B extends SharedArrayBuffer, E extends DType = D>(
    buffer: B,
    dtype?: E,
  ): NamedTypedTuple<F, NoInfer<E>, B>;
  new <B extends SharedArrayBuffer, E extends DType = D>(
    buffer: B,
    byteOffset?: number,
    dtype?: E,
  ): NamedTypedTuple<F, NoInfer<E>, B>;
  new (buffer: ArrayBufferLike, byteOffset?: number, dtype?: DTypeLike<D>): NamedTypedTuple<F, D>;
  new (
    source: Source<ValueOf<D>> | ArrayBufferLike | DTypeLike<D>,
    dtype?: DTypeLike<D>,
  ): NamedTypedTuple<F, D>;

  readonly prototype: NamedTypedTuple<F, D>;
  /** The name that tuples print. */
  readonly name: string;
  /** The field names in declared order. */
  readonly fields: Readonly<F>;
  /** The dtype of tuples made without one. */
  readonly dtype: D;
  /** The bytes that one tuple takes in that dtype. */
  readonly byteLength: number;
  /** The bytes that one field takes in that dtype. */
  readonly BYTES_PER_ELEMENT: number;

  /** A tuple of exactly one value for each field. */
  of<Instance extends NamedTypedTuple<F, D> = NamedTypedTuple<F, D>>(
    this: Receiver<Instance>,
    ...values: Positional<F, ValueOf<D>>
  ): Instance;

  /** A copy of `source`, by position. */
  from<Instance extends NamedTypedTuple<F, D> = NamedTypedTuple<F, D>>(
    this: Receiver<Instance>,
    source: Source<ValueOf<D>>,
  ): Instance;
  /** A mapped copy of `source`, by position. */
  from<Item, Instance extends NamedTypedTuple<F, D> = NamedTypedTuple<F, D>>(
    this: Receiver<Instance>,
    source: Source<Item> | { readonly length: number },
    map: (value: Item, index: number, field: F[number]) => ValueOf<D>,
    thisArg?: unknown,
  ): Instance;

  /** A copy of an object's fields, by name; a missing one stays 0. */
  fromObject<Instance extends NamedTypedTuple<F, D> = NamedTypedTuple<F, D>>(
    this: Receiver<Instance>,
    object: string extends F[number]
      ? object
      : Partial<Named<F, ValueOf<D> | JsonOf<D> | undefined>> | MatrixOf<F> | NamedValues,
  ): Instance;
  /** A mapped copy of an object's fields, by name; a missing one stays 0. */
  fromObject<From extends object, Instance extends NamedTypedTuple<F, D> = NamedTypedTuple<F, D>>(
    this: Receiver<Instance>,
    object: From,
    map: (value: From[keyof From & F[number]], field: F[number]) => ValueOf<D>,
    thisArg?: unknown,
  ): Instance;
}

/**
 * A tuple of whatever fields and dtype: what `isNamedTypedTuple` tells of a value.
 *
 * @example
 * const names = (tuple: AnyNamedTypedTuple): string => tuple.fields.join();
 */
export interface AnyNamedTypedTuple
  extends TupleMembers<FieldNames, DType, ArrayBufferLike, false>,
    ArrayBufferView,
    Iterable<number | bigint> {
  readonly length: number;
  [index: number]: number | bigint;
}

/** Any factory or subclass of one, whatever its fields and dtype. */
export interface AnyFactory {
  readonly fields: FieldNames;
  readonly dtype: DType;
  readonly prototype: ArrayBufferView;
}

/** A matrix of three.js, if the fields are a matrix's. */
export type MatrixOf<F extends FieldNames> = F extends readonly ['m11', ...string[]]
  ? { readonly elements: ArrayLike<number> }
  : never;
