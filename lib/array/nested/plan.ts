import type { ArrayPaths, Ref } from '../hot-paths.ts';
import type { Layout } from '../layout.ts';
import type { Site } from './sites.ts';

/** A nested ref's two own properties. A struct's fields may be called `values` and `at`. */
export const VALUES = '#values';
export const AT = '#at';

export interface NestedRef extends Ref {
  [VALUES]: unknown;
  [AT]: number;
}

/** What a list's refs hold, beside its views. */
export interface ListValues {
  /** The position after the last live record. */
  end: number;
}

export interface ScalarAccess {
  load(values: unknown, at: number): unknown;
  save(values: unknown, at: number, value: unknown): void;
}

/** What the hot paths of a nested record are made from. */
export interface Plan {
  readonly layout: Layout;
  /** The same layout, with addresses that count from the position at each leaf's own site. */
  readonly local: Layout;
  readonly sites: readonly Site[];
  /** Writes values that have been read from an item, but for those that are `undefined`. */
  store(site: Site, values: unknown, at: number, checked: unknown): void;
  /** For each leaf. */
  readonly scalars: readonly ScalarAccess[];
  /** Throws, for a position that has no record any more. */
  gone(): never;
}

/** The refs at one site that is no scalar. */
export interface SitePaths {
  readonly Ref: ArrayPaths['Ref'];
  /** For its prototype: a getter and a setter for each member, or `at` and `set`. */
  readonly descriptors: readonly PropertyDescriptor[];
  /** A plain copy. */
  plain(values: unknown, at: number): unknown;
}

export interface NestedPaths extends ArrayPaths {
  /** By the number of the site. */
  readonly sites: readonly (SitePaths | undefined)[];
}

/** What messages call a site. */
export function subjectOf({ layout }: Plan, { label }: Site): string {
  return `${layout.name}.${label.replace(/\.\[\d+\]/g, '[]')}`;
}
