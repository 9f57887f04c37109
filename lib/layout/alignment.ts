import { remembered } from '../support/cache.ts';
import { largestValue } from './fields.ts';
import type { Part } from './parts.ts';

function liesAligned(part: Part, byteOffset: number): boolean {
  if (part.kind === 'scalar') return part.encoding.native && byteOffset % part.byteLength === 0;
  if (part.kind === 'group') {
    return part.members.every((member) => liesAligned(member.part, byteOffset + member.byteOffset));
  }
  return part.byteStride % largestValue(part) === 0 && liesAligned(part.element, byteOffset);
}

/** What a record's address must be a multiple of for typed arrays to read it; NaN if none will do. */
const alignmentOf = /* @__PURE__ */ remembered((record: Part): number =>
  liesAligned(record, 0) ? largestValue(record) : Number.NaN,
);

/** Whether typed arrays can read interleaved records at these places. */
export function isAligned(record: Part, byteOffset: number, byteStride: number): boolean {
  const alignment = alignmentOf(record);
  return byteOffset % alignment === 0 && byteStride % alignment === 0;
}

export function roundUp(bytes: number, alignment: number): number {
  return Math.ceil(bytes / alignment) * alignment;
}
