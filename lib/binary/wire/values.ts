import { damaged } from '../errors.ts';
import type { WriteStep } from '../walkers.ts';
import { readSized } from './widths.ts';

/** How one field type lies on the wire. */
export interface ValueCodec {
  /** Whether a value of this type can begin with this code. */
  allows(code: number): boolean;
  readonly write: WriteStep;
  /** `levels` is how many more tuples may lie inside one another. */
  read(bytes: Uint8Array, start: number, end: number, levels: number): unknown;
}

export function wrongCode(bytes: Uint8Array, at: number): unknown {
  return damaged('TypeMismatch', `type code ${bytes[at]} is not one of this field's type`, at);
}

/** A value that begins at `start` must end by `end`. */
export function checkFits(start: number, stop: number, end: number): void {
  if (stop > end) {
    throw damaged(
      'TruncatedValue',
      `the value needs ${stop - start} bytes and has ${end - start}`,
      start,
    );
  }
}

/** The width tag in the code at `start`, once the number that follows is known to be there. */
export function readTag(
  bytes: Uint8Array,
  start: number,
  end: number,
  firstCode: number,
  lastTag = 3,
): number {
  const tag = bytes[start]! - firstCode;
  if (tag < 0 || tag > lastTag) throw wrongCode(bytes, start);
  checkFits(start, start + 1 + (1 << tag), end);
  return tag;
}

/** Where the items after a code and a count begin, and how many there are. */
export function readCounted(
  bytes: Uint8Array,
  start: number,
  end: number,
  firstCode: number,
  itemSize: number,
): [first: number, count: number] {
  const tag = readTag(bytes, start, end, firstCode);
  const first = start + 1 + (1 << tag);
  const count = readSized(bytes, start + 1, tag);
  checkFits(start, first + count * itemSize, end);
  return [first, count];
}

export const codesFrom =
  (first: number, count = 4): ValueCodec['allows'] =>
  (code) =>
    code >= first && code < first + count;
