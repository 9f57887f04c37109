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
export function alignmentOf(record: Part): number {
  return liesAligned(record, 0) ? largestValue(record) : Number.NaN;
}

export function roundUp(bytes: number, alignment: number): number {
  return Math.ceil(bytes / alignment) * alignment;
}
