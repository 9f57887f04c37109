import { type Inspect, type InspectOptions, orDetached } from '../support/inspect.ts';

const MAX_PRINTED_RECORDS = 100;

/** The first records of an array, as Node prints the elements of a list. */
export function inspectRecords(
  array: { readonly length: number; at(index: number): unknown },
  options: InspectOptions,
  inspect: Inspect,
): string {
  const { length } = array;
  const maxArrayLength = options.maxArrayLength ?? MAX_PRINTED_RECORDS;
  return orDetached(() => {
    // Holes past the records shown make Node count the rest.
    const refs = Array.from({ length: Math.min(length, maxArrayLength) }, (_, index) =>
      array.at(index),
    );
    return inspect(Object.assign(refs, { length }), { ...options, maxArrayLength });
  });
}
