import type { Normalization, StoredDType } from '../layout/encoding.ts';
import type {
  AnyFactory,
  DType,
  FieldNames,
  NamedTypedTuple,
  TypedArrayOf,
  ValueOf,
} from '../typed/types.ts';
import type { AnyStruct, StructArray, StructRef } from './struct-types.ts';
import type {
  BufferOf,
  Channels,
  Item,
  Options,
  OwnBuffer,
  PlanarArray,
  TupleArray,
  TupleArrayLayout,
  TupleRef,
  ValueDType,
  ViewSource,
} from './tuple-types.ts';

type DTypeOf<Channel> = {
  [D in DType]: Channel extends { readonly [Symbol.toStringTag]: TagOf<D> } ? D : never;
}[DType];
type TagOf<D extends DType> = D extends 'float16'
  ? 'Float16Array'
  : TypedArrayOf<Exclude<D, 'float16'>>[typeof Symbol.toStringTag];

/** The tuples of a subclass, which in another dtype have just its members; else `unknown`. */
type SubclassOf<Instance, F extends FieldNames, D extends DType, Value> =
  NamedTypedTuple<F, D> extends Instance
    ? unknown
    : [Value] extends [D]
      ? Instance
      : Omit<Instance, keyof NamedTypedTuple<F, D>> & NamedTypedTuple<F, Value & DType>;

/** A uint8 factory views the pixels of an ImageData as they are: clamped. */
type ViewDType<D, Source> = [D, Source] extends ['uint8', Uint8ClampedArray] ? 'uint8c' : D;

/** What a factory of dtype `D`, or its subclass, makes with the options of `array`. */
export type OwnedArray<
  F extends FieldNames,
  D extends DType,
  Instance,
  E extends StoredDType,
  Normalized extends Normalization,
  Planar,
  B extends ArrayBufferLike,
> = [Planar] extends [true]
  ? PlanarArray<F, E, Normalized, B, SubclassOf<Instance, F, D, ValueDType<E, Normalized>>>
  : TupleArray<F, E, Normalized, B, SubclassOf<Instance, F, D, ValueDType<E, Normalized>>>;

export interface TupleArrayConstructors<F extends FieldNames, D extends DType> {
  /** A tuple array with its own memory: so many records of zeros, or a copy of these items. */
  array<
    E extends StoredDType = D,
    Shared extends boolean = false,
    Normalized extends Normalization = false,
    Planar extends boolean = false,
    Instance = NamedTypedTuple<F, D>,
  >(
    this: Receiver<Instance>,
    lengthOrItems: number | Iterable<Item<F, NoInfer<E>>>,
    options?: Options<{ dtype: E; normalized: Normalized; planar: Planar; shared: Shared }>,
  ): OwnedArray<F, D, Instance, NoInfer<E>, NoInfer<Normalized>, Planar, OwnBuffer<Shared>>;

  /** A tuple array over the source's own memory. */
  view<
    Source extends ViewSource,
    E extends StoredDType = ViewDType<D, Source>,
    Normalized extends Normalization = false,
    Instance = NamedTypedTuple<F, D>,
  >(
    this: Receiver<Instance>,
    source: Source,
    options?: Options<TupleArrayLayout<E, Normalized>>,
  ): TupleArray<
    F,
    NoInfer<E>,
    NoInfer<Normalized>,
    BufferOf<Source>,
    SubclassOf<Instance, F, D, ValueDType<E, Normalized>>
  >;

  /** A tuple array over one typed array for each field, in order or by name. */
  planar<
    Channel extends ArrayBufferView & ArrayLike<number | bigint>,
    Instance = NamedTypedTuple<F, D>,
  >(
    this: Receiver<Instance>,
    channels: Channels<F, Channel>,
  ): PlanarArray<
    F,
    DTypeOf<Channel>,
    false,
    BufferOf<Channel>,
    SubclassOf<Instance, F, D, DTypeOf<Channel>>
  >;
}

/** The class that a static method is called on. Any `this` will do, as of `{ view: P.view }`. */
// biome-ignore lint/suspicious/noConfusingVoidType: `void` is the `this` of a detached call
type Receiver<Instance> = { readonly prototype: Instance } | object | undefined | void;

/**
 * The tuples of a factory, or of a subclass of one.
 *
 * @example
 * const origin: TupleOf<typeof Point> = Point.of(0, 0);
 */
export type TupleOf<Factory extends AnyFactory> = Factory['prototype'];

/**
 * A record of a struct, or a ref from any array of a factory whose fields read as the factory's do:
 * numbers, or bigints.
 *
 * @example
 * const lift = (point: RefOf<typeof Point>): void => { point.y += 1; };
 */
export type RefOf<Type extends AnyFactory | AnyStruct> = [Type] extends [AnyFactory]
  ? TupleRef<[...Type['fields']], Type['dtype']>
  : StructRef<FieldsOf<Type>>;

export type FieldsOf<Type> = Type extends AnyStruct<infer Fields> ? Fields : never;

/**
 * An array or list of a struct, or of a factory in any layout whose fields read as the factory's do:
 * numbers, or bigints.
 *
 * @example
 * const isFlat = (points: ArrayOf<typeof Point>): boolean => points.every(({ y }) => y === 0);
 */
export type ArrayOf<Type extends AnyFactory | AnyStruct> = [Type] extends [AnyFactory]
  ? ValueOf<Type['dtype']> extends bigint
    ? TupleArray<[...Type['fields']], 'int64' | 'uint64'>
    : TupleArray<[...Type['fields']], Exclude<StoredDType, 'int64' | 'uint64'>, Normalization>
  : StructArray<FieldsOf<Type>>;
