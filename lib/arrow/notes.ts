import { isPlainObject } from '../support/validate.ts';
import { Damage } from './errors.ts';

// What Arrow's types cannot say is kept as JSON in the metadata of the schema and of each field.
// Files hold these keys and members, so their meanings must never change.

const KEY = 'named-typed-tuple.v1';

export interface Notes {
  /** Of a tuple or a struct. */
  readonly kind?: unknown;
  readonly name?: unknown;
  /** Of a matrix. */
  readonly columns?: unknown;
  /** How a scalar was stored, where its column has another type. */
  readonly dtype?: unknown;
  readonly normalized?: unknown;
  /** Of an enum's integers: each name with its number. */
  readonly enum?: unknown;
  /** Of text: the bytes of its field. */
  readonly text?: unknown;
}

export type Metadata = ReadonlyMap<string, string> | null | undefined;

export function metadataOf(notes: Notes): Map<string, string> | undefined {
  return Object.keys(notes).length > 0 ? new Map([[KEY, JSON.stringify(notes)]]) : undefined;
}

export const isOurs = (metadata: Metadata): boolean => metadata?.has(KEY) === true;

export function notesIn(metadata: Metadata): Notes {
  const text = metadata?.get(KEY);
  if (text === undefined) return {};
  let notes: unknown;
  try {
    notes = JSON.parse(text);
  } catch {
    // Refused below, like any other text that is no object.
  }
  if (isPlainObject(notes)) return notes;
  throw new Damage(`its metadata ${KEY} is no JSON object`);
}
