import { readInt32 } from '../../support/bytes.ts';
import { readUint32 } from '../bytes.ts';
import type { Field } from '../definition.ts';
import { damaged, wrongKind } from '../errors.ts';
import type { WriteStep } from '../walkers.ts';
import type { Writer } from '../writer.ts';
import { type Cell, VARIABLE } from './cells.ts';

/** "NDST", read as a little-endian number. */
const MAGIC = 0x5453444e;
const FORMAT_VERSION = 1;
const HEADER_BYTES = 9;

export interface RowField extends Field {
  readonly cell: Cell;
}

/** A field's place in the rows of one version. */
export interface Column {
  readonly field: RowField;
  /** Its byte in the null bitmap, and its bit there. */
  readonly nullByte: number;
  readonly nullMask: number;
  /** Where its cell is, or for a variable one its entry in the offset table. */
  readonly at: number;
  readonly varDataStart: number;
}

/** The fields up to some place in a row: how many, the bytes of their cells, and how many vary. */
export interface Tally {
  readonly count: number;
  readonly fixedBytes: number;
  readonly varCount: number;
}

export const NO_FIELDS: Tally = { count: 0, fixedBytes: 0, varCount: 0 };

/** With a field more, or with one fewer. */
export function tallied(tally: Tally, { cell: { size } }: RowField, sign: 1 | -1): Tally {
  return {
    count: tally.count + sign,
    fixedBytes: tally.fixedBytes + sign * size,
    varCount: tally.varCount + (size === VARIABLE ? sign : 0),
  };
}

export interface Sections {
  readonly fixedSectionStart: number;
  readonly offsetTableStart: number;
  readonly varDataStart: number;
}

export function sectionsOf({ count, fixedBytes, varCount }: Tally): Sections {
  const fixedSectionStart = HEADER_BYTES + Math.ceil(count / 8);
  const offsetTableStart = fixedSectionStart + fixedBytes;
  return {
    fixedSectionStart,
    offsetTableStart,
    varDataStart: offsetTableStart + 4 * (varCount + 1),
  };
}

export function columnAt(field: RowField, before: Tally, sections: Sections): Column {
  return {
    field,
    nullByte: HEADER_BYTES + (before.count >> 3),
    nullMask: 1 << (before.count & 7),
    at:
      field.cell.size === VARIABLE
        ? sections.offsetTableStart + 4 * before.varCount
        : sections.fixedSectionStart + before.fixedBytes,
    varDataStart: sections.varDataStart,
  };
}

interface Layout extends Sections {
  readonly version: number;
  readonly columns: readonly Column[];
  readonly varCount: number;
}

/** The layout of a version with these fields. */
export function layoutOf(fields: readonly RowField[], version: number): Layout {
  const tallies = [NO_FIELDS];
  for (const field of fields) tallies.push(tallied(tallies.at(-1)!, field, 1));
  const total = tallies.at(-1)!;
  const sections = sectionsOf(total);
  const columns = fields.map((field, slot) => columnAt(field, tallies[slot]!, sections));
  return { version, columns, ...sections, varCount: total.varCount };
}

export function truncated(bytes: Uint8Array, needed: number): unknown {
  return damaged('TruncatedTuple', `the row needs ${needed} bytes at least`, bytes.length);
}

/** Checks the header, and gives the schema version in it. */
export function readVersion(bytes: Uint8Array): number {
  if (bytes.length < HEADER_BYTES) throw truncated(bytes, HEADER_BYTES);
  if (readInt32(bytes, 0) !== MAGIC) {
    throw damaged('InvalidMagic', 'a row must begin with "NDST"', 0);
  }
  if (bytes[4] !== FORMAT_VERSION) {
    throw damaged(
      'InvalidFormatVersion',
      `the format version must be ${FORMAT_VERSION}; got ${bytes[4]}`,
      4,
    );
  }
  return readUint32(bytes, 5);
}

/** `readVersion` for a hot loop: whether the header is right and of this version. */
export function hasVersion(bytes: Uint8Array, version: number): boolean {
  return (
    bytes.length >= HEADER_BYTES &&
    readInt32(bytes, 0) === MAGIC &&
    bytes[4] === FORMAT_VERSION &&
    readUint32(bytes, 5) === version
  );
}

/** Writes the header of a row, and zeros up to its variable data. The row begins the buffer. */
export function openRow(writer: Writer, { version, varDataStart }: Layout): void {
  writer.claim(varDataStart + 3);
  writer.length = varDataStart;
  const { view } = writer;
  for (let at = HEADER_BYTES; at < varDataStart; at += 4) view.setInt32(at, 0);
  view.setInt32(0, MAGIC, true);
  view.setUint8(4, FORMAT_VERSION);
  view.setUint32(5, version, true);
}

export function columnWriter({ field, nullByte, nullMask, at, varDataStart }: Column): WriteStep {
  const {
    optional,
    cell: { size, set },
  } = field;
  return (writer, value) => {
    if (value !== undefined && value !== null) set(writer, at, value);
    else if (optional) writer.bytes[nullByte]! |= nullMask;
    else throw wrongKind('given', value);
    if (size === VARIABLE) writer.view.setUint32(at + 4, writer.length - varDataStart, true);
  };
}

export function isNullIn(bytes: Uint8Array, { nullByte, nullMask }: Column): boolean {
  if (bytes.length <= nullByte) throw truncated(bytes, nullByte + 1);
  return (bytes[nullByte]! & nullMask) !== 0;
}

function whenNullOrCut(bytes: Uint8Array, column: Column, needed: number): null {
  if (!isNullIn(bytes, column)) throw truncated(bytes, needed);
  if (!column.field.optional) {
    throw damaged('NullViolation', 'a required field is null', column.nullByte);
  }
  return null;
}

/** Gives what `get` makes of a column's cell, or `null`. */
export function readColumn(bytes: Uint8Array, column: Column, get: Cell['get']): unknown {
  const { field, nullByte, nullMask, at, varDataStart } = column;
  const { size } = field.cell;
  const needed = at + (size === VARIABLE ? 8 : size);
  if (bytes.length < needed || bytes[nullByte]! & nullMask) {
    return whenNullOrCut(bytes, column, needed);
  }
  if (size !== VARIABLE) return get(bytes, at, needed);
  const start = varDataStart + readUint32(bytes, at);
  const end = varDataStart + readUint32(bytes, at + 4);
  if (start > end || end > bytes.length) throw corruptOffsets(bytes, column);
  return get(bytes, start, end);
}

/** The same for a column of the newest version, with its numbers as constants. */
export function columnReader(column: Column): (bytes: Uint8Array) => unknown {
  const { nullByte, nullMask, at, varDataStart } = column;
  const { size, get } = column.field.cell;
  const needed = at + (size === VARIABLE ? 8 : size);
  if (size !== VARIABLE) {
    return (bytes) =>
      bytes.length < needed || bytes[nullByte]! & nullMask
        ? whenNullOrCut(bytes, column, needed)
        : get(bytes, at, needed);
  }
  return (bytes) => {
    if (bytes.length < needed || bytes[nullByte]! & nullMask) {
      return whenNullOrCut(bytes, column, needed);
    }
    const start = varDataStart + readUint32(bytes, at);
    const end = varDataStart + readUint32(bytes, at + 4);
    return start > end || end > bytes.length
      ? readColumn(bytes, column, get)
      : get(bytes, start, end);
  };
}

function corruptOffsets(bytes: Uint8Array, { at }: Column): unknown {
  const [from, to] = [readUint32(bytes, at), readUint32(bytes, at + 4)];
  return damaged(
    'CorruptOffset',
    `offsets ${from} to ${to} lie in no row of ${bytes.length} bytes`,
    at,
  );
}
