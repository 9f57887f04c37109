import type { ArrayLayout } from '../array/array-layout.ts';

/** What a table is read into. */
export interface Target {
  readonly layout: ArrayLayout;
  readonly factory: unknown;
}
