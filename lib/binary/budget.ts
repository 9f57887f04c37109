import { checkRange } from '../support/validate.ts';
import { damaged } from './errors.ts';

// A few bytes can stand for many values: an empty tuple gets every field that the reader's schema
// has. So each call that decodes has a budget. One value is about 8 bytes of memory.

/** By default; input of more bytes than this may have one value for each. */
const DEFAULT_MAX_VALUES = 2 ** 23;

/** A typed array takes as much memory as this many values, and an object or array at least as this. */
export const TYPED_ARRAY_COST = 16;
export const CONTAINER_COST = 6;

/** Engines keep an object of more fields as a hash table, which takes several times the memory. */
const MAX_COMPACT_FIELDS = 127;

export function objectCost(fieldCount: number): number {
  return CONTAINER_COST + fieldCount * (fieldCount > MAX_COMPACT_FIELDS ? 4 : 1);
}

let limit = 0;
let left = 0;

/** `undefined` stands for the default. */
export function checkMaxValues(given: unknown, method: string): number | undefined {
  if (given === undefined || given === Infinity) return given as number | undefined;
  return checkRange(given, `${method}: maxValues`, 1, Number.MAX_SAFE_INTEGER);
}

/** Begins a call that decodes so many bytes. */
export function openBudget(maxValues: number | undefined, byteLength: number): void {
  limit = maxValues ?? Math.max(DEFAULT_MAX_VALUES, byteLength);
  left = limit;
}

/** Called before the values are made. */
export function spend(values: number, position: number): void {
  left -= values;
  if (left < 0) {
    throw damaged(
      'TooManyValues',
      `decoding would make over ${limit} values (maxValues)`,
      position,
    );
  }
}
