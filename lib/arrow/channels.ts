import { allocate } from '../array/allocate.ts';
import { checkEncoding, valueDType } from '../array/encoding.ts';
import { createLayout, type Layout } from '../array/layout.ts';
import { copyRecords } from '../array/moves.ts';
import { columnLeaf } from '../array/nested/sites.ts';
import type { Storage } from '../array/storage.ts';
import { perLayout } from '../bulk/loops.ts';
import type { Elements } from '../typed/dtypes.ts';

// Between records of any layout and the plain columns that Arrow has for them.

/** A column for each leaf, with the values that refs read. */
export const columnLayoutOf = /* @__PURE__ */ perLayout((layout): Layout => {
  const leaves = layout.leaves.map((leaf, lane) =>
    columnLeaf(leaf, checkEncoding({}, valueDType(leaf.encoding), 'toArrow'), lane),
  );
  const arrangement = { planar: true, aligned: true, movable: false };
  const columns = createLayout(layout.name, leaves, arrangement, layout.compiled);
  return Object.assign(columns, { ownMover: layout.ownMover });
});

/** A copy of the records in another layout. */
export function copyInto<Of extends Layout>(
  layout: Of,
  storage: Storage,
  factory?: unknown,
): Storage<Of> {
  const copy = allocate(layout, storage.length, factory);
  copyRecords(copy, 0, storage, 0, storage.length);
  return copy;
}

/** The records' own channels if they will do, and else copies. */
export function channelsOf(storage: Storage): readonly Elements[] {
  const { layout } = storage;
  const isReady = layout.planar && !layout.leaves.some(({ encoding }) => encoding.normalized);
  return (isReady ? storage : copyInto(columnLayoutOf(layout), storage)).views as Elements[];
}
