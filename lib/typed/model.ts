import { invalid, quote, visible } from '../support/errors.ts';
import { libraryKind } from '../support/protocol.ts';
import type { Callback, Properties } from '../support/validate.ts';
import type { Elements, ElementsConstructor, Scalar } from './dtypes.ts';
import type { DType } from './types.ts';

/** On every tuple prototype: the tuple's type. */
export const TYPE: unique symbol = Symbol('type');
/** `null` on the prototype; a tuple shadows it when a sort or reverse first moves its fields. */
export const ORDER: unique symbol = Symbol('order');

/**
 * Where the fields of one tuple are. A *slot* is a field's place in the declaration. Orders never
 * change, so tuples share them, and they are plain data, so a deep clone keeps them.
 */
export interface Order {
  /** The slot of the field at each index. */
  readonly slots: readonly number[];
  /** The index of the field in each slot. */
  readonly indexes: readonly number[];
}

export type Tuple = Elements & { readonly [TYPE]: TupleType; [ORDER]: Order | null };

/** The fields of a tuple or a struct. */
export interface Names {
  readonly name: string;
  readonly fields: readonly string[];
  readonly slotOf: ReadonlyMap<string, number>;
}

/** What the dtypes of one factory have in common. */
export interface Shape extends Names {
  readonly declared: Order;
  readonly reversed: Order;
  /** Until some tuple has moved its fields, closures need not look for an order. */
  readonly usage: { moved: boolean };
}

/** Everything that touches a tuple's elements, kept per type so that it sees one class only. */
export interface HotPaths {
  /** The common calls of methods that do so little that finding the type would be most of it. */
  readonly shortcuts: object;
  /** For the prototype: a getter and a setter for each field. */
  readonly accessors: PropertyDescriptorMap;
  /** The tuple's order. Like the loops below, it throws if the tuple's memory is gone. */
  open(tuple: Tuple): Order;
  read(tuple: Tuple, index: number): Scalar;
  write(tuple: Tuple, index: number, value: Scalar): void;
  /** Calls back until a result's truth equals `stopAt`; gives that index, or -1. */
  scan(tuple: Tuple, callback: Callback, step: 1 | -1, stopAt: boolean | null): number;
  /** Reduces the elements from index `first` on. */
  fold(tuple: Tuple, reducer: Callback, step: 1 | -1, first: number, initial: unknown): unknown;
  /** The field of the first element equal to `value`, from index `first` on. */
  search(tuple: Tuple, value: unknown, step: 1 | -1, first: number): string | undefined;
  fieldAt(tuple: Tuple, index: number): string | undefined;
  toObject(tuple: Tuple): Properties;
  toText(tuple: Tuple): string;
}

/** One shape in one dtype. */
export interface TupleType extends Shape, Omit<HotPaths, 'shortcuts' | 'accessors'> {
  readonly shape: Shape;
  readonly dtype: DType;
  readonly bigints: boolean;
  readonly compiled: boolean;
  readonly Base: ElementsConstructor;
  /** Makes tuples from native arguments, unchecked. */
  readonly Class: ElementsConstructor<Tuple>;
  /** The type that has just these fields, in this order. */
  derive(fields: readonly string[]): TupleType;
}

export function isTuple(value: unknown): value is Tuple {
  return ArrayBuffer.isView(value) && TYPE in value;
}

/** Any tuple, even behind a Proxy. Its indexes tell nothing of its fields, which a sort moves. */
export function hasTupleFields(value: unknown): value is { readonly fields: string[] } {
  return libraryKind(value) === 'tuple';
}

/** A tuple of this copy of the package or of another. It may lack `TYPE`. */
export function isAnyTuple(value: unknown): value is Elements & { readonly fields: string[] } {
  return ArrayBuffer.isView(value) && hasTupleFields(value);
}

/** On the prototype of refs to tuples and structs: their names. */
export const REF_SHAPE: unique symbol = Symbol('ref shape');

/** The type of a method's `this`. */
export function typeOf(tuple: Tuple, method: string): TupleType {
  const type: TupleType | undefined = tuple?.[TYPE];
  if (type === undefined) throw invalid(`${method}: this`, 'a named typed tuple', tuple);
  return type;
}

export function memoryGone(name: string): TypeError {
  return new TypeError(`${visible(name)}: the buffer has been detached or shrunk`);
}

export function isIntegerText(value: unknown): value is string {
  return typeof value === 'string' && /^-?\d+$/.test(value);
}

/** A value for a field. Numbers convert as in any typed array; bigints also come as JSON has them. */
export function toScalar(type: TupleType, value: unknown, field: string): Scalar {
  const kind = typeof value;
  if (kind === (type.bigints ? 'bigint' : 'number')) return value as Scalar;
  if (!type.bigints && kind !== 'bigint' && kind !== 'symbol') {
    // An object must stand for a number, as a Date does. An empty array would pass for 0.
    const number = Array.isArray(value) && value.length === 0 ? Number.NaN : Number(value);
    if (Object(value) !== value || !Number.isNaN(number)) return number;
  }
  if (type.bigints && isIntegerText(value)) return BigInt(value);
  throw invalid(
    `${type.name}: field ${quote(field)}`,
    `a ${type.bigints ? 'bigint' : 'number'}`,
    value,
  );
}
