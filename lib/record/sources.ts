import { classOf } from '../support/errors.ts';
import { isObject } from '../support/validate.ts';
import { namedSource } from '../typed/sources.ts';

export interface Entries {
  readonly names: readonly unknown[];
  readonly values: readonly unknown[];
}

/** The names and values of whatever has names. */
export function entriesOf(source: unknown): Entries | undefined {
  if (!isObject(source)) return undefined;
  const named = namedSource(source);
  if (named) return { names: named.names, values: named.names.map((name) => named.get(name)) };
  const kind = classOf(source);
  if (kind === 'Object' && !(Symbol.iterator in source)) {
    return { names: Object.keys(source), values: Object.values(source) };
  }
  if (kind !== 'FormData' && kind !== 'URLSearchParams') return undefined;
  const entries = [...(source as unknown as Map<unknown, unknown>)];
  return { names: entries.map(([name]) => name), values: entries.map(([, value]) => value) };
}
