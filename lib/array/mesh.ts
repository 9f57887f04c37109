import type { Family } from '../typed/constructor.ts';
import type { Encoding } from './encoding.ts';
import { createLayout, flatLeaves, type Layout } from './layout.ts';
import { Storage } from './storage.ts';
import { type Placement, viewOver } from './tuple-layouts.ts';

export interface Attribute {
  readonly name: string;
  readonly family: Family;
  /** The family's factory, or a subclass of it. */
  readonly factory: unknown;
  readonly encoding: Encoding;
  readonly byteOffset: number;
}

/** A whole vertex, as the leaves of all its attributes. It is read by bytes, so any place will do. */
export function vertexLayout(attributes: readonly Attribute[], movable: boolean): Layout {
  const leaves = attributes.flatMap(({ name, family, encoding, byteOffset }) =>
    flatLeaves(family.own.fields, encoding, false).map((leaf) => ({
      ...leaf,
      path: [name, ...leaf.path],
      offset: byteOffset + leaf.offset,
    })),
  );
  return createLayout('mesh', leaves, { planar: false, aligned: false, movable }, false);
}

/** `end` is where the source ends in its buffer. */
export function createMesh(
  attributes: readonly Attribute[],
  layout: Layout,
  { lane, length, reach, end }: Placement & { readonly end: number },
): object {
  const storage = new Storage(layout, [lane], length, undefined, reach);
  const arrays = attributes.map(({ name, family, factory, encoding, byteOffset }) => {
    const placement = {
      lane: lane.shifted(byteOffset),
      length,
      reach: reach && reach - byteOffset,
    };
    return [name, viewOver(family, factory, encoding, placement)];
  });
  return {
    attributes: Object.freeze(Object.fromEntries(arrays)),
    get length(): number {
      return storage.currentLength();
    },
    get buffer(): ArrayBufferLike {
      return lane.buffer;
    },
    get bytes(): Uint8Array {
      const { buffer, byteOffset, byteStride } = lane;
      // The padding after the last vertex is included where the source has it.
      const stop = Math.min(
        byteOffset + storage.open().length * byteStride,
        end,
        buffer.byteLength,
      );
      return new Uint8Array(buffer, byteOffset, stop - byteOffset);
    },
  };
}
