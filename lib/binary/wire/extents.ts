import { readUint32 } from '../bytes.ts';
import type { Field } from '../definition.ts';
import { damaged, within } from '../errors.ts';
import { type ValueCodec, wrongCode } from './values.ts';
import { readSized } from './widths.ts';

/** The version byte, two hashes and the field count. */
export const TUPLE_HEADER_BYTES = 13;

/** In place of a start: the writer left the field out, or did not know of it. */
export const ABSENT = -1;
const UNKNOWN_TO_WRITER = -2;

/** Each field's start and end, in turn, and last how many more levels may be nested inside. */
export type Extents = number[];

export interface WireField extends Field {
  readonly codec: ValueCodec;
  /** Required since version 1: the one kind that must be there. */
  readonly essential: boolean;
}

/** An offset of all ones means absent. */
export function readOffset(bytes: Uint8Array, at: number, tag: number): number {
  const offset = readSized(bytes, at, tag);
  const absent =
    tag < 3
      ? offset === 2 ** (8 << tag) - 1
      : readUint32(bytes, at) + readUint32(bytes, at + 4) === 2 * 0xffffffff;
  return absent ? ABSENT : offset;
}

/** The fields that have one offset. */
interface Group {
  readonly start: number;
  end: number;
  readonly slots: number[];
  /** How many fields past our schema have it too. They take any code. */
  strangers: number;
}

/** The slot whose value lies at a group's offset; `undefined` if it is no field of ours. */
function ownerIn(
  { start, slots, strangers }: Group,
  fields: readonly WireField[],
  bytes: Uint8Array,
): number | undefined {
  if (slots.length + strangers === 1) return slots[0];
  const candidates = slots.filter((slot) => fields[slot]!.codec.allows(bytes[start]!));
  const count = candidates.length + strangers;
  if (count === 1) return candidates[0];
  const certain = candidates.filter(
    (slot) => fields[slot]!.essential && fields[slot]!.type.kind !== 'schemas',
  );
  if (certain.length === 1) return certain[0];
  const fault =
    count === 0
      ? wrongCode(bytes, start)
      : damaged('AmbiguousTuple', `${count} fields could own one value`, start);
  throw within(fault, fields[candidates[0] ?? slots[0]!]!.name);
}

/** The last of these sorted groups that begins at or before `position`. */
function groupBefore(groups: readonly Group[], position: number): Group | undefined {
  let [low, high] = [0, groups.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (groups[middle]!.start <= position) low = middle + 1;
    else high = middle;
  }
  return groups[low - 1];
}

/** Groups our fields by where they begin. The writer's other fields only bound them, and take no memory. */
function groupsOf(
  known: number,
  count: number,
  end: number,
  startOf: (slot: number) => number,
): Group[] {
  const byStart = new Map<number, Group>();
  for (let slot = 0; slot < Math.min(known, count); slot++) {
    const start = startOf(slot);
    if (start === ABSENT) continue;
    if (!byStart.has(start)) byStart.set(start, { start, end, slots: [], strangers: 0 });
    byStart.get(start)!.slots.push(slot);
  }
  const groups = [...byStart.values()].sort((a, b) => a.start - b.start);
  for (let rank = 1; rank < groups.length; rank++) groups[rank - 1]!.end = groups[rank]!.start;
  for (let slot = known; slot < count; slot++) {
    const start = startOf(slot);
    const group = groupBefore(groups, start);
    if (group?.start === start) group.strangers++;
    else if (group) group.end = Math.min(group.end, start);
  }
  return groups;
}

/**
 * The general case: values in any order, and Go's habit of giving an unset field offset 0 and an
 * empty array of tuples the offset of whatever follows.
 */
function resolveShared(
  extents: Extents,
  fields: readonly WireField[],
  bytes: Uint8Array,
  table: number,
  data: number,
  end: number,
  tag: number,
): void {
  const corrupt = (slot: number, problem: string): unknown =>
    within(damaged('CorruptOffset', problem, table + (slot << tag)), fields[slot]?.name ?? '');
  const groups = groupsOf(fields.length, (data - table) >> tag, end, (slot) => {
    const offset = readOffset(bytes, table + (slot << tag), tag);
    if (data + offset > end) {
      throw corrupt(slot, `offset ${offset} is past the ${end - data} bytes of data`);
    }
    if (slot < fields.length) extents[2 * slot] = ABSENT;
    return offset === ABSENT ? ABSENT : data + offset;
  });
  for (const group of groups) {
    const { start, slots } = group;
    const owner = start < end ? ownerIn(group, fields, bytes) : undefined;
    for (const slot of slots) {
      const { type, essential } = fields[slot]!;
      const isEmptyArray = type.kind === 'schemas' && (start > data || essential);
      if (slot === owner || isEmptyArray) {
        extents[2 * slot] = start;
        extents[2 * slot + 1] = slot === owner ? group.end : start;
      } else if (start > data) {
        throw corrupt(slot, `there is no value of its own at offset ${start - data}`);
      }
    }
  }
}

/** Where the fields of the tuple from `start` to `end` lie. The caller has checked its header. */
export function extentsOf(
  fields: readonly WireField[],
  bytes: Uint8Array,
  start: number,
  end: number,
  levels: number,
): Extents {
  const tag = bytes[start]! >> 6;
  const count = readUint32(bytes, start + 9);
  const table = start + TUPLE_HEADER_BYTES;
  const data = table + count * (1 << tag);
  if (data > end) {
    throw damaged('TruncatedTuple', `the tuple is too short for ${count} offsets`, start + 9);
  }

  const known = fields.length;
  const extents: Extents = new Array(2 * known + 1);
  for (let slot = count; slot < known; slot++) extents[2 * slot] = UNKNOWN_TO_WRITER;
  extents[2 * known] = levels;
  // The usual case, from the last field back: each value ends where the next one begins.
  let next = end;
  let allPresent = count >= known;
  for (let slot = count - 1; slot >= 0; slot--) {
    const offset =
      tag === 0 && bytes[table + slot] !== 0xff
        ? bytes[table + slot]!
        : readOffset(bytes, table + (slot << tag), tag);
    if (offset !== ABSENT && data + offset >= next) {
      resolveShared(extents, fields, bytes, table, data, end, tag);
      allPresent = false;
      break;
    }
    if (slot < known) {
      extents[2 * slot] = offset === ABSENT ? ABSENT : data + offset;
      extents[2 * slot + 1] = next;
    }
    if (offset === ABSENT) allPresent = false;
    else next = data + offset;
  }
  for (let slot = 0; !allPresent && slot < known; slot++) {
    if (extents[2 * slot]! < 0 && fields[slot]!.essential) {
      throw within(
        damaged(
          'NullViolation',
          'a required field is absent',
          Math.min(table + (slot << tag), data),
        ),
        fields[slot]!.name,
      );
    }
  }
  return extents;
}
