import { classOf } from '../support/errors.ts';
import { isObject, type Properties } from '../support/validate.ts';
import { dtypeOf, holdsBigInts } from '../typed/dtypes.ts';
import { Trail } from '../value/trail.ts';

/** Gives what JSON can hold for each value. A part that needs no change is not copied. */
export function jsonMaker(): (value: unknown) => unknown {
  const trail = new Trail('toJSON: the record');
  const known = new Map<unknown, unknown>();

  const contentsOf = (value: Properties): unknown => {
    const kind = classOf(value);
    if (kind === 'Set' || holdsBigInts(dtypeOf(value) ?? '')) {
      return Array.from(value as unknown as Set<unknown>, toJson);
    }
    if (kind === 'Map') {
      const entries = Array.from(value as unknown as Map<unknown, unknown>);
      const pairs = entries.map((entry) => entry.map(toJson) as [string, unknown]);
      return entries.every(([key]) => typeof key === 'string') ? Object.fromEntries(pairs) : pairs;
    }
    if (ArrayBuffer.isView(value)) return value;
    if (Array.isArray(value)) {
      const elements = Array.from(value, toJson);
      return elements.every((element, at) => Object.is(element, value[at])) ? value : elements;
    }
    const entries = Object.entries(value).map(([key, inner]) => [key, toJson(inner)] as const);
    return entries.every(([key, inner]) => Object.is(inner, value[key]))
      ? value
      : Object.fromEntries(entries);
  };

  const toJson = (value: unknown): unknown => {
    if (typeof value === 'bigint') return String(value);
    if (!isObject(value) || typeof value.toJSON === 'function') return value;
    if (!known.has(value)) {
      known.set(
        value,
        trail.inside(value, () => contentsOf(value)),
      );
    }
    return known.get(value);
  };
  return toJson;
}
