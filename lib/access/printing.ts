import type { Field } from '../layout/fields.ts';
import type { Inspect, InspectOptions } from '../support/inspect.ts';
import { INSPECT, orDetached } from '../support/inspect.ts';
import type { Properties } from '../support/validate.ts';

// What `console.log` shows of refs and arrays. Node's `maxArrayLength` bounds the records and the
// fields of each, and all together have about a hundred times that many values.

const DEFAULT_MAX_LENGTH = 100;
const VALUES_PER_ELEMENT = 100;

const maxLengthOf = (options: InspectOptions): number =>
  options.maxArrayLength ?? DEFAULT_MAX_LENGTH;

/** The first elements of an array or a fixed array, as Node prints those of a list. */
export function inspectElements(
  array: { readonly length: number; at(index: number): unknown },
  element: Field,
  options: InspectOptions,
  inspect: Inspect,
): string {
  const { length } = array;
  const maxArrayLength = maxLengthOf(options);
  const fitting = Math.ceil((maxArrayLength * VALUES_PER_ELEMENT) / element.valueCount);
  const count = Math.min(length, maxArrayLength, fitting);
  return orDetached(() => {
    const shown = Array.from({ length: count }, (_, index) => array.at(index));
    if (count < length && count < maxArrayLength) {
      shown.push({ [INSPECT]: () => `... ${length - count} more items` });
      return inspect(shown, options);
    }
    // Holes past the records shown make Node count the rest.
    return inspect(Object.assign(shown, { length }), { ...options, maxArrayLength });
  });
}

/** The first members of a ref, as Node prints an object. */
export function inspectMembers(
  ref: Properties,
  names: readonly string[],
  options: InspectOptions,
  inspect: Inspect,
): string {
  const shown = names.slice(0, Math.max(maxLengthOf(options), DEFAULT_MAX_LENGTH));
  return orDetached(() => {
    const text = inspect(Object.fromEntries(shown.map((name) => [name, ref[name]])), options);
    const left = names.length - shown.length;
    return left === 0 ? text : text.replace(/,?(\s*)}$/, `,$1  ... ${left} more fields$1}`);
  });
}
