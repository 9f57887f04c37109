import type { AnyFactory } from '../typed/types.ts';
import type { FieldsOf } from './factory-types.ts';
import type {
  AnyChannels,
  AnyStruct,
  ItemOf,
  PlainOf,
  StructArray,
  StructRef,
} from './struct-types.ts';
import type { Item, PlanarArray, TupleArray, TupleRef } from './tuple-types.ts';

interface Growing<Given, Copy, Ref> {
  /** How many records it can hold before it moves to larger memory. */
  readonly capacity: number;
  /** Appends records, and gives the new length. */
  push(...items: Given[]): number;
  /** Removes the last record and gives a copy of it; `undefined` if there is none. */
  pop(): Copy | undefined;
  /** Removes a record by moving the last one to its place. */
  swapRemove(index: number): void;
  /** Removes the records that pass, keeps the order of the rest, and gives the number removed. */
  removeWhere(predicate: (ref: Ref, index: number) => unknown, thisArg?: unknown): number;
  /** Removes all records, and keeps the memory. */
  clear(): void;
  /** Makes room for at least so many records in all. */
  reserve(capacity: number): void;
}

/**
 * What `list` gives for a struct.
 *
 * @example
 * const balls: StructList<{ mass: 'float32' }> = list(struct({ mass: 'float32' }));
 */
export interface StructList<
  Fields,
  Channels = AnyChannels<Fields, ArrayBuffer>,
  Buffer extends ArrayBufferLike = ArrayBuffer,
  out Demanded = NoInfer<Channels>,
> extends StructArray<Fields, Buffer, Channels, Demanded>,
    Growing<ItemOf<Fields>, PlainOf<Fields>, StructRef<Fields>> {}

/**
 * What `list` gives for a tuple factory. Leave `Mark` to its default. A list made planar has an
 * optional key there, so that its variable may still be given another list.
 *
 * @example
 * const points: TupleList<typeof Point> = list(Point);
 */
export interface TupleList<
  P extends AnyFactory,
  Buffer extends ArrayBufferLike = ArrayBuffer,
  out Mark = object,
> extends TupleArray<[...P['fields']], P['dtype'], false, Buffer, P['prototype']>,
    Growing<
      Item<[...P['fields']], P['dtype']>,
      P['prototype'],
      TupleRef<[...P['fields']], P['dtype']>
    > {
  /** A planar list's typed arrays, by name; `undefined` for any other list. */
  readonly channels:
    | PlanarArray<[...P['fields']], P['dtype'], false, Buffer>['channels']
    | (Required<Mark> extends { '~planar': unknown } ? never : undefined);
}

/**
 * A list of a struct or of a tuple factory: planar or not, shared or not, in an arena or not.
 *
 * @example
 * const addOrigin = (points: ListOf<typeof Point>): number => points.push([0, 0]);
 * addOrigin(list(Point)); // => 1
 */
export type ListOf<Type extends AnyFactory | AnyStruct> = [Type] extends [AnyFactory]
  ? TupleList<Type, ArrayBufferLike>
  : StructList<FieldsOf<Type>, AnyChannels<FieldsOf<Type>, ArrayBufferLike>, ArrayBufferLike>;
