import { outOfRange } from '../../support/errors.ts';
import { type ArrowField, type ArrowType, isKnownType, TYPE_IDS } from '../column-types.ts';
import { Damage } from '../errors.ts';
import type { FlatTable } from './flatbuffer.ts';
import { bigEndian, unknown } from './refusals.ts';

// The numbers are the places of members in Arrow's Schema.fbs.

const MAX_DEPTH = 64;
const BIG_ENDIAN = 1;

export interface Schema {
  readonly fields: readonly ArrowField[];
  readonly metadata: ReadonlyMap<string, string>;
}

export function readMetadata(owner: FlatTable, member: number): Map<string, string> {
  return new Map(owner.tables(member).map((pair) => [pair.text(0), pair.text(1)]));
}

function oneOf(value: number, allowed: readonly number[]): number {
  if (allowed.includes(value)) return value;
  throw new Damage('a column has a type that cannot be');
}

/** What tells types of one id apart, as far as their buffers and numbers go. */
function detailsOf(typeId: number, table: FlatTable | undefined): Partial<ArrowType> {
  const read = (member: number, size: 1 | 2 | 4, fallback = 0): number =>
    table?.integer(member, size, fallback) ?? fallback;
  switch (typeId) {
    case TYPE_IDS.int:
      return { bitWidth: oneOf(read(0, 4), [8, 16, 32, 64]), signed: read(1, 1) !== 0 };
    case TYPE_IDS.float:
      return { precision: oneOf(read(0, 2), [0, 1, 2]) };
    case TYPE_IDS.decimal:
      return { scale: read(1, 4), bitWidth: oneOf(read(2, 4, 128), [32, 64, 128, 256]) };
    case TYPE_IDS.date:
      return { unit: oneOf(read(0, 2, 1), [0, 1]) };
    case TYPE_IDS.time:
      return { bitWidth: oneOf(read(1, 4, 32), [32, 64]) };
    case TYPE_IDS.union:
      return { mode: oneOf(read(0, 2), [0, 1]) };
    case TYPE_IDS.fixedList:
      return { stride: read(0, 4) };
    default:
      return {};
  }
}

function readField(field: FlatTable, depth: number): ArrowField {
  if (depth > MAX_DEPTH) {
    throw outOfRange("the nesting of the Arrow data's columns", `at most ${MAX_DEPTH}`, depth);
  }
  const typeId = field.integer(2, 1);
  if (!isKnownType(typeId)) throw unknown('column type', typeId);
  const children = field.tables(5).map((child) => readField(child, depth + 1));
  let type: ArrowType = { typeId, children, ...detailsOf(typeId, field.table(3)) };
  const encoding = field.table(4);
  if (encoding) {
    const keys = encoding.table(1);
    const details = keys ? detailsOf(TYPE_IDS.int, keys) : { bitWidth: 32, signed: true };
    type = {
      typeId: TYPE_IDS.dictionary,
      id: encoding.integer(0, 8),
      indices: { typeId: TYPE_IDS.int, ...details },
      dictionary: type,
    };
  }
  return { name: field.text(0), type, metadata: readMetadata(field, 6) };
}

export function readSchema(schema: FlatTable | undefined): Schema {
  if (!schema) throw new Damage('it has no schema');
  const byteOrder = schema.integer(0, 2);
  if (byteOrder > BIG_ENDIAN) throw new Damage('its byte order is none that there is');
  if (byteOrder === BIG_ENDIAN) throw bigEndian();
  return {
    fields: schema.tables(1).map((field) => readField(field, 1)),
    metadata: readMetadata(schema, 2),
  };
}
