import { readUint32 } from '../bytes.ts';
import { damaged, within } from '../errors.ts';
import type { Field } from '../field.ts';
import { type ValueCodec, wrongCode } from './values.ts';
import { readSized } from './widths.ts';

/** The version byte, two hashes and the field count. */
export const TUPLE_HEADER_BYTES = 13;

/** In place of a start: the writer left the field out, or did not know of it. */
export const ABSENT = -1;
export const UNKNOWN_TO_WRITER = -2;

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

/** Of fields that share an offset, the one whose value is there. A slot past `fields` takes any code. */
function ownerAmong(
  slots: readonly number[],
  fields: readonly WireField[],
  bytes: Uint8Array,
  at: number,
): number {
  if (slots.length === 1) return slots[0]!;
  const candidates = slots.filter((slot) => fields[slot]?.codec.allows(bytes[at]!) ?? true);
  if (candidates.length === 0) throw within(wrongCode(bytes, at), fields[slots[0]!]!.name);
  if (candidates.length === 1) return candidates[0]!;
  const certain = candidates.filter(
    (slot) => fields[slot]?.essential && fields[slot].type.kind !== 'schemas',
  );
  if (certain.length === 1) return certain[0]!;
  const fault = damaged('AmbiguousTuple', `${candidates.length} fields could own one value`, at);
  throw within(fault, fields[candidates[0]!]?.name ?? '');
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
  const slotsAt = new Map<number, number[]>();
  for (let slot = 0; table + (slot << tag) < data; slot++) {
    const entry = table + (slot << tag);
    const offset = readOffset(bytes, entry, tag);
    if (slot < fields.length) extents[2 * slot] = ABSENT;
    if (offset === ABSENT) continue;
    if (data + offset > end) {
      throw within(
        damaged('CorruptOffset', `offset ${offset} is past the ${end - data} bytes of data`, entry),
        fields[slot]?.name ?? '',
      );
    }
    slotsAt
      .set(data + offset, slotsAt.get(data + offset) ?? [])
      .get(data + offset)!
      .push(slot);
  }
  const starts = [...slotsAt.keys()].sort((a, b) => a - b);
  starts.forEach((start, rank) => {
    const slots = slotsAt.get(start)!;
    const owner = start < end ? ownerAmong(slots, fields, bytes, start) : undefined;
    for (const slot of slots) {
      const field = fields[slot];
      if (!field) continue;
      const isEmptyArray = field.type.kind === 'schemas' && (start > data || field.essential);
      if (slot === owner || isEmptyArray) {
        extents[2 * slot] = start;
        extents[2 * slot + 1] = slot === owner ? (starts[rank + 1] ?? end) : start;
      } else if (start > data) {
        throw within(
          damaged(
            'CorruptOffset',
            `there is no value of its own at offset ${start - data}`,
            table + (slot << tag),
          ),
          field.name,
        );
      }
    }
  });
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
  if (data > end)
    throw damaged('TruncatedTuple', `the tuple is too short for ${count} offsets`, start + 9);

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
