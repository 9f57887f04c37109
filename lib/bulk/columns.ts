import type { Layout } from '../layout/layout.ts';
import { decode, encode } from '../simd/encodings.ts';
import type { Numbers } from '../simd/lanes.ts';
import type { Loop, Stream } from '../simd/loop.ts';
import type { Slot } from '../simd/records.ts';

// How the values of a tuple array come to the lanes of a loop.

/** The layout of an array, and the stride that its layout does not say. */
export interface Spacing {
  readonly layout: Layout;
  readonly byteStride: number;
}

/** Four values that are worked on at once. */
export interface Column extends Slot {
  readonly stream: Stream;
  /** The leaf of each lane. */
  readonly leaves: readonly number[];
}

export const isGapless = ({ layout, byteStride }: Spacing): boolean =>
  layout.planar || (byteStride === layout.widths[0] && !layout.record.tuple!.padded);

/**
 * Adds a stream for each region, and gives their columns. If `flat`, those take the values just as
 * they lie. Else there is one for each leaf.
 */
export function columnsOf(loop: Loop, { layout, byteStride }: Spacing, flat: boolean): Column[][] {
  const { leaves, widths, planar, aligned } = layout;
  return widths.map((width, region) => {
    const stream = loop.stream(planar ? width : byteStride, width, aligned, flat);
    const own = planar ? [region] : [...leaves.keys()];
    const { encoding } = leaves[own[0]!]!;
    return Array.from({ length: (loop.group / 4) * own.length }, (_, index) => ({
      stream,
      encoding,
      offset: flat ? 4 * index * encoding.size : leaves[own[index]!]!.offset,
      leaves: [0, 1, 2, 3].map((lane) => own[flat ? (4 * index + lane) % own.length : index]!),
    }));
  });
}

export const read = (loop: Loop, column: Column): Numbers =>
  decode(column.encoding, loop.load(column.stream, column));

/** Stores a new value in every column. */
export function write(
  loop: Loop,
  regions: readonly Column[][],
  compute: (column: Column, index: number, region: number) => Numbers,
): void {
  for (const [region, columns] of regions.entries()) {
    loop.store(
      columns[0]!.stream,
      columns.map((column, index) => ({
        ...column,
        value: encode(column.encoding, compute(column, index, region)),
      })),
    );
  }
}
