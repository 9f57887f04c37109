import { copyRecords } from '../array/moves/copy.ts';
import { checkEncoding, valueDType } from '../layout/encoding.ts';
import type { Layout } from '../layout/layout.ts';
import { createLayout } from '../layout/layout.ts';
import type { GroupPart, Part } from '../layout/parts.ts';
import { scalarPart } from '../layout/parts.ts';
import { allocate } from '../memory/allocate.ts';
import type { Storage } from '../memory/storage.ts';
import { remembered } from '../support/cache.ts';
import type { Elements } from '../typed/dtypes.ts';

// Between records of any layout and the plain columns that Arrow has for them.

/** A part whose numbers are stored as refs read them. */
function asRead(part: Part): Part {
  if (part.kind === 'array') return { ...part, element: asRead(part.element) };
  if (part.kind === 'group') {
    return {
      ...part,
      members: part.members.map((member) => ({ ...member, part: asRead(member.part) })),
    };
  }
  const dtype = part.bits?.dtype ?? valueDType(part.encoding);
  return {
    ...part,
    ...scalarPart(checkEncoding({}, dtype, 'toArrow'), part.bool),
    bits: part.bits?.alone,
  };
}

/** A column for each leaf. */
export const columnLayoutOf = /* @__PURE__ */ remembered(({ record }: Layout) =>
  createLayout(asRead(record) as GroupPart, { planar: true, aligned: true, movable: false }),
);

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
