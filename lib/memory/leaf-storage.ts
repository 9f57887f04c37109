import type { Encoding } from '../layout/encoding.ts';
import type { Leaf } from '../layout/fields.ts';
import type { Layout } from '../layout/layout.ts';
import { createLayout } from '../layout/layout.ts';
import type { Bits } from '../layout/parts.ts';
import { recordOfOne, scalarPart } from '../layout/parts.ts';
import { remembered } from '../support/cache.ts';
import { Region } from './region.ts';
import { Storage } from './storage.ts';

/** The layout of records that are one number each. */
export function numberLayout(encoding: Encoding, aligned: boolean, bits?: Bits): Layout {
  const record = recordOfOne('value', { ...scalarPart(encoding), bits });
  return createLayout(record, { planar: false, aligned, movable: false });
}

const layoutsOf = /* @__PURE__ */ remembered((_: Layout): Layout[] => []);

/** One number of each record, `shift` bytes after the leaf's first, as a storage over the same memory. */
export function leafStorage(storage: Storage, leaf: Leaf, shift: number): Storage {
  const layouts = layoutsOf(storage.layout);
  layouts[leaf.number] ??= numberLayout(leaf.encoding, storage.layout.aligned, leaf.bits);
  const { buffer, byteOffset, byteStride } = storage.regions[leaf.region]!;
  const region = new Region(buffer, byteOffset + leaf.offset + shift, byteStride);
  return new Storage(layouts[leaf.number]!, [region], storage.length, undefined);
}
