import type { ArrayLayout } from '../array/array-layout.ts';
import { layoutFor } from '../array/owned-layout.ts';

/** What a table is read into. */
export interface Target {
  readonly layout: ArrayLayout;
  readonly factory: unknown;
}

/** Planar, unless the type has int24, which no channel can hold. */
export function targetOf(type: unknown, encoding: object, subject: string): Target {
  const interleaved = layoutFor(type, encoding, subject);
  const hasInt24 = interleaved.leaves.some(
    ({ encoding, bits }) => encoding.dtype === 'int24' && !bits,
  );
  const layout = hasInt24 ? interleaved : layoutFor(type, { ...encoding, planar: true }, subject);
  return { layout, factory: type };
}
