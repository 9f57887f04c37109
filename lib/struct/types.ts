import type {
  AnyStruct,
  ChannelsIf,
  DemandedIf,
  ItemOf,
  PathIn,
  Picked,
  StructArray,
  StructArrayLayout,
  StructRef,
  UnknownField,
} from '../array/struct-types.ts';
import type { BufferOf, Options, OwnBuffer, TupleArray, ViewSource } from '../array/tuple-types.ts';
import type { Normalization, StoredDType } from '../layout/encoding.ts';
import type { AnyFactory, FieldNames, MatrixOf } from '../typed/types.ts';

export type LayoutName = 'c' | 'packed' | 'wgsl' | 'wgsl-uniform' | 'std140';

type FieldType = StoredDType | 'bool' | AnyFactory | AnyStruct | UnknownField;

interface TypeOptions {
  /** A dtype, `'bool'`, `'text'`, a tuple factory, a struct, or a fixed array for an array of arrays. */
  readonly type: FieldType | 'text' | TypeOptions;
  /** Makes a fixed array of so many elements. Of text, it is the bytes. */
  readonly length?: number | undefined;
  /** Names for an integer's values: from 0 up, or each with its number. */
  readonly enum?: readonly string[] | Readonly<Record<string, number | string>> | undefined;
  /** Makes an `'int32'` or a `'uint32'` an atomic in WGSL. */
  readonly atomic?: boolean | undefined;
  /** How a tuple's fields are stored; by default in the factory's dtype. */
  readonly dtype?: StoredDType | undefined;
  /** Whether integers read as 0..1 or -1..1. */
  readonly normalized?: Normalization | undefined;
  /** Makes a tuple a column-major matrix. The `Mat` shapes are matrices without it. */
  readonly columns?: number | undefined;
}

interface FieldOptions extends Omit<TypeOptions, 'length'> {
  /** Makes a fixed array, or with `'runtime'`, on the last field, one whose length each record has for itself. */
  readonly length?: number | 'runtime' | undefined;
  /** What its offset must be a multiple of, as WGSL's `@align`. */
  readonly align?: number | undefined;
  /** The bytes that it takes with its padding, as WGSL's `@size`. */
  readonly size?: number | undefined;
  /** Makes an integer or a bool a bit field of so many bits. */
  readonly bits?: number | undefined;
  /** Its place in the struct; by default the next that the layout allows. */
  readonly byteOffset?: number | undefined;
}

export type StructFields = Readonly<Record<string, FieldType | FieldOptions>>;

export interface StructOptions {
  /** The name that records print and shaders declare; `'Struct'` by default. */
  readonly name?: string | undefined;
  /** Whose rules place the fields; `'c'` by default. */
  readonly layout?: LayoutName | undefined;
  /** The byte order of a `'packed'` layout; `true` by default. */
  readonly littleEndian?: boolean | undefined;
}

/** A ref to a struct, or to a nested field of one. */
export interface AnyRecord {
  toJSON(): unknown;
}

/** Some of the values that a ref has, at any depth. */
export type Patch<Live> = Live extends { toJSON(): infer Json }
  ? Json extends unknown[]
    ? Live extends { readonly fields: readonly string[]; [Symbol.iterator](): Iterator<infer Ref> }
      ?
          | Live
          | ({
              readonly [index: number]: ElementPatch<Ref, Live['fields'][number]> | undefined;
            } & object)
      : { readonly [index: number]: Patch<Live[number & keyof Live]> | undefined } & object
    :
        | ({ readonly [Name in keyof Json & keyof Live]?: Patch<Live[Name]> | undefined } & object)
        | (Live extends Iterable<infer Value> ? ArrayLike<Value> & object : never)
        | ('m11' extends keyof Json ? MatrixOf<['m11']> : never)
  : Live | (Live extends bigint ? string : never);

/** An element of a runtime-sized field. One that is no tuple or struct is the `value` of a record there. */
type ElementPatch<Ref, Names> = [Names] extends ['value']
  ? Patch<Ref> | Patch<Ref['value' & keyof Ref]>
  : Patch<Ref>;

/** Only a struct with a runtime-sized field takes options. */
type RecordOptions<Fields> = string extends keyof Fields
  ? [options?: Options<{ length: number }>]
  : Extract<Fields[keyof Fields], { readonly length: 'runtime' }> extends never
    ? []
    : [options?: Options<{ length: number }>];

export interface Picker {
  <Fields, B extends ArrayBufferLike, const Paths extends readonly PathIn<Fields, true>[]>(
    array: StructArray<Fields, B, unknown>,
    fields: Paths,
  ): Picked<Fields, Paths, B>;
  <
    F extends FieldNames,
    D extends StoredDType,
    N extends Normalization,
    B extends ArrayBufferLike,
    const Names extends readonly F[number][],
  >(
    array: TupleArray<F, D, N, B>,
    fields: Names,
  ): TupleArray<[...Names], D, N, B>;
}

/**
 * What `struct` gives.
 *
 * @example
 * const Ball: Struct<{ mass: 'float32' }> = struct({ mass: 'float32' });
 */
export interface Struct<Fields> extends AnyStruct<Fields> {
  /** One record with its own memory: zeros, but for the fields given. */
  (init?: Patch<StructRef<Fields>>, ...options: RecordOptions<Fields>): StructRef<Fields>;
  new (init?: Patch<StructRef<Fields>>, ...options: RecordOptions<Fields>): StructRef<Fields>;
  /** One record over the source's own memory. A runtime-sized field takes the rest of it. */
  recordAt(source: ViewSource, byteOffset?: number): StructRef<Fields>;
  /** The name that records print and shaders declare. */
  readonly name: string;
  /** The field names in declared order. */
  readonly fields: readonly (keyof Fields & string)[];
  /** Whose rules place the fields. */
  readonly layout: LayoutName;
  /** The bytes of one record, with its padding: also the stride of an array. */
  readonly byteLength: number;
  /** What the layout wants a record's address to be a multiple of. */
  readonly alignment: number;
  /** Where a field begins in the record, by a path such as `'lights.2.color.x'`. */
  offsetOf(path: PathIn<Fields>): number;
  /** The WGSL declarations of the struct and of those inside it. */
  wgsl(): string;
  /** The GLSL uniform block, after the structs inside it. `instance` names the block's variable. */
  glsl(instance?: string): string;
  /** An array with its own memory: so many records of zeros, or a copy of these items. */
  array<Shared extends boolean = false, Planar extends boolean = boolean>(
    lengthOrItems: number | Iterable<ItemOf<Fields>>,
    options?: Options<{ planar: Planar; shared: Shared; byteStride: number }>,
  ): StructArray<
    Fields,
    OwnBuffer<Shared>,
    ChannelsIf<Planar, Fields, OwnBuffer<Shared>>,
    NoInfer<DemandedIf<Planar, Fields, OwnBuffer<Shared>>>
  >;
  /** An array over the source's own memory. */
  view<Source extends ViewSource>(
    source: Source,
    options?: Options<StructArrayLayout>,
  ): StructArray<Fields, BufferOf<Source>>;
}

export interface ListOptions<Planar extends boolean = boolean, Shared extends boolean = false> {
  /** Whether its memory is a SharedArrayBuffer, for threads. */
  readonly shared?: Shared | undefined;
  /** How many records it can hold before it first moves to larger memory. */
  readonly capacity?: number | undefined;
  /** Whether each leaf has a column of its own. */
  readonly planar?: Planar | undefined;
  /** From the start of one record to the next, if that is to be more than its bytes. */
  readonly byteStride?: number | undefined;
}
