import { type GroupPart, tuplePart } from '../array/nested/parts.ts';
import type { NestedLayout } from '../array/nested/struct-array.ts';
import { layoutFor } from '../array/owned-layout.ts';
import type { ArrayLayout } from '../array/record-array.ts';
import type { TupleLayout } from '../array/tuple-array.ts';

/** What a table is read into. */
export interface Target {
  readonly layout: ArrayLayout;
  readonly factory: unknown;
}

/** Planar, unless the type has int24, which no channel can hold. */
export function targetOf(type: unknown, encoding: object, subject: string): Target {
  const interleaved = layoutFor(type, encoding, subject);
  const hasInt24 = interleaved.leaves.some((leaf) => leaf.encoding.dtype === 'int24');
  const layout = hasInt24 ? interleaved : layoutFor(type, { ...encoding, planar: true }, subject);
  return { layout, factory: type };
}

/** The tree of any array's records. */
export function rootOf(layout: ArrayLayout): GroupPart {
  if ('root' in layout) return (layout as NestedLayout).root;
  const { family, encoding } = layout as TupleLayout;
  return tuplePart({ family, factory: family.Factory, encoding, columns: 1 });
}
