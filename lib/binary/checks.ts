import { libraryKind } from '../support/protocol.ts';
import {
  ATTACHED,
  isArrayLike,
  isDate,
  isGone,
  isObject,
  isPlainObject,
  type Properties,
} from '../support/validate.ts';
import { dtypeOf } from '../typed/dtypes.ts';
import { cellsOf } from '../typed/matrices.ts';
import { hasTupleFields } from '../typed/model.ts';
import { namedSource } from '../typed/sources.ts';
import { misfit, within, wrongKind } from './errors.ts';

// What a value must be, whichever format it goes to. Each check gives the value back.

// No `**` on bigints anywhere: Babel turns it into Math.pow, which throws.
export const INT64_MIN: bigint = -(1n << 63n);
export const INT64_MAX: bigint = (1n << 63n) - 1n;

export const INTEGER_RANGES = {
  int8: [-128, 127],
  uint8: [0, 255],
  int16: [-32_768, 32_767],
  uint16: [0, 65_535],
  int32: [-2_147_483_648, 2_147_483_647],
  uint32: [0, 4_294_967_295],
} as const;

function integer([min, max]: readonly [number, number]): (value: unknown) => number {
  return (value) => {
    if (!Number.isInteger(value)) throw wrongKind('an integer', value);
    if ((value as number) < min || (value as number) > max) {
      throw misfit(`from ${min} to ${max}`, value);
    }
    return value as number;
  };
}

function bigint(min: bigint, max: bigint): (value: unknown) => bigint {
  return (value) => {
    if (typeof value !== 'bigint') throw wrongKind('a bigint', value);
    if (value < min || value > max) throw misfit(`from ${min} to ${max}`, value);
    return value;
  };
}

function float64(value: unknown): number {
  if (typeof value !== 'number') throw wrongKind('a number', value);
  return value;
}

function text(pattern: RegExp, expected: string): (value: unknown) => string {
  return (value) => {
    if (typeof value !== 'string' || !pattern.test(value)) throw wrongKind(expected, value);
    return value;
  };
}

function checkAttachedView<View extends ArrayBufferView>(view: View): View {
  if (isGone(view)) throw wrongKind(ATTACHED, view);
  return view;
}

export const CHECKS = {
  int8: integer(INTEGER_RANGES.int8),
  uint8: integer(INTEGER_RANGES.uint8),
  int16: integer(INTEGER_RANGES.int16),
  uint16: integer(INTEGER_RANGES.uint16),
  int32: integer(INTEGER_RANGES.int32),
  uint32: integer(INTEGER_RANGES.uint32),
  int64: bigint(INT64_MIN, INT64_MAX),
  uint64: bigint(0n, (1n << 64n) - 1n),
  float64,
  float32(value: unknown): number {
    const rounded = Math.fround(float64(value));
    if (!Number.isFinite(rounded) && Number.isFinite(value)) {
      throw misfit('within the range of float32', value);
    }
    return rounded;
  },
  bool(value: unknown): boolean {
    if (typeof value !== 'boolean') throw wrongKind('true or false', value);
    return value;
  },
  string(value: unknown): string {
    if (typeof value !== 'string') throw wrongKind('a string', value);
    return value;
  },
  bytes(value: unknown): Uint8Array {
    if (!(value instanceof Uint8Array) && dtypeOf(value) !== 'uint8') {
      throw wrongKind('a Uint8Array', value);
    }
    return checkAttachedView(value as Uint8Array);
  },
  timestamp(value: unknown): Date {
    if (!isDate(value) || Number.isNaN(value.getTime())) throw wrongKind('a valid Date', value);
    return value;
  },
  // As far as a row's microseconds reach; the wire format reaches less far.
  timestamp_ns: bigint(INT64_MIN * 1000n, INT64_MAX * 1000n),
  duration: bigint(INT64_MIN, INT64_MAX),
  decimal: text(/^[+-]?\d+(?:\.\d+)?$/, 'a decimal string such as "-1.50"'),
  uuid: text(/^[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}$/i, 'a UUID with hyphens'),
  ulid: text(/^[0-7][\dA-HJKMNP-TV-Z]{25}$/i, 'a ULID of 26 characters'),
  // Checked as it is written.
  json: (value: unknown): unknown => value,
};

export type ScalarName = keyof typeof CHECKS;

export function checkList(value: unknown): ArrayLike<unknown> {
  if (Array.isArray(value)) return value;
  if (ArrayBuffer.isView(value) && isArrayLike(value)) return checkAttachedView(value);
  if (libraryKind(value) === 'fixed array') return [...(value as Iterable<unknown>)];
  throw wrongKind('an array or a typed array', value);
}

/** Behind a Proxy, a tuple is no view, and its `length` may throw. */
function countOf(list: Properties): unknown {
  const isProxied = !ArrayBuffer.isView(list) && hasTupleFields(list);
  return isProxied ? list.fields.length : list.length;
}

/**
 * Visits the values for a tuple field in declared order. Whatever has names is read by name, and a
 * list by position.
 */
export function forTupleValues(
  fields: readonly string[],
  given: unknown,
  visit: (element: unknown, slot: number) => void,
): void {
  if (!isObject(given)) throw wrongKind('a tuple, an array or an object', given);
  const value = (cellsOf(given, fields) ?? given) as Properties;
  const kind = libraryKind(value);
  const listed = kind !== 'tuple' && kind !== 'ref' && isArrayLike(value);
  const counted = listed || kind === 'tuple';
  if (counted && countOf(value) !== fields.length)
    throw misfit(`of length ${fields.length}`, value);
  // Other keys of an object would be dropped.
  if (!listed && isPlainObject(value) && Object.keys(value).length > fields.length) {
    throw wrongKind(`an object with just the fields ${fields.join(', ')}`, value);
  }
  // The fields of tuples and refs are properties, which is quicker.
  const named = counted || kind === 'ref' ? undefined : namedSource(value);
  let slot = 0;
  try {
    for (; slot < fields.length; slot++) {
      const field = fields[slot]!;
      visit(named ? named.get(field) : (value as Properties)[listed ? slot : field], slot);
    }
  } catch (error) {
    throw within(error, fields[slot]!);
  }
}
