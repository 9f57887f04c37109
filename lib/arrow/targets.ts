import { type GroupPart, tuplePart } from '../array/nested/parts.ts';
import type { NestedLayout } from '../array/nested/struct-array.ts';
import type { ArrayLayout } from '../array/record-array.ts';
import type { TupleLayout } from '../array/tuple-array.ts';

/** What a table is read into. */
export interface Target {
  readonly layout: ArrayLayout;
  readonly factory: unknown;
}

/** The tree of any array's records. */
export function rootOf(layout: ArrayLayout): GroupPart {
  if ('root' in layout) return (layout as NestedLayout).root;
  const { family, encoding } = layout as TupleLayout;
  return tuplePart({ family, factory: family.Factory, encoding, columns: 1 });
}
