import { readInt32 } from '../../support/bytes.ts';
import { uuidText } from '../../support/uuid.ts';
import { blankTuple } from '../../typed/constructor.ts';
import { copyBytes, readFloat32, readFloat64, readInt64, readUint32 } from '../bytes.ts';
import { CHECKS, forTupleValues, INTEGER_RANGES, type ScalarName } from '../checks.ts';
import type { FieldType } from '../definition.ts';
import { damaged, misfit } from '../errors.ts';
import { decodeUtf8 } from '../utf8.ts';
import type { Writer } from '../writer.ts';
import { dateOfMicros, readJson } from './json-read.ts';
import { writeJson } from './json-write.ts';
import { getDecimal, getUlid, setDecimal, setUlid, setUuid } from './text-cells.ts';

/** The size of a cell that has none of its own. */
export const VARIABLE = 0;

/** How one field type lies in a row. */
export interface Cell {
  readonly size: number;
  /** A fixed cell is set at `at`, which holds zeros; a variable one is appended. */
  set(writer: Writer, at: number, value: unknown): void;
  get(bytes: Uint8Array, start: number, end: number): unknown;
}

const cell = (size: number, set: Cell['set'], get: Cell['get']): Cell => ({ size, set, get });

/** Every smaller integer is stored as an Int64. */
function widened(name: keyof typeof INTEGER_RANGES): Cell {
  const [check, [min, max]] = [CHECKS[name], INTEGER_RANGES[name]];
  return cell(
    8,
    ({ view }, at, value) => {
      const number = check(value);
      view.setUint32(at, number, true);
      if (number < 0) view.setInt32(at + 4, -1, true);
    },
    (bytes, at) => {
      const number = min < 0 ? readInt32(bytes, at) : readUint32(bytes, at);
      if (readInt32(bytes, at + 4) !== (number < 0 ? -1 : 0) || number < min || number > max) {
        throw damaged('OutOfRange', `${readInt64(bytes, at)} is no ${name}`, at);
      }
      return number;
    },
  );
}

function toMicros(nanoseconds: bigint): bigint {
  if (nanoseconds % 1000n !== 0n) {
    throw misfit('whole microseconds, which is what a row holds', nanoseconds);
  }
  return nanoseconds / 1000n;
}

const int64 = (toStored: (value: unknown) => bigint, get: Cell['get']): Cell =>
  cell(8, ({ view }, at, value) => view.setBigInt64(at, toStored(value), true), get);

const SCALARS: Partial<Record<ScalarName, Cell>> = {
  int8: widened('int8'),
  uint8: widened('uint8'),
  int16: widened('int16'),
  uint16: widened('uint16'),
  int32: widened('int32'),
  uint32: widened('uint32'),
  int64: int64(CHECKS.int64, readInt64),
  duration: int64(CHECKS.duration, readInt64),
  timestamp: int64(
    (v) => BigInt(CHECKS.timestamp(v).getTime()) * 1000n,
    (b, at) => dateOfMicros(readInt64(b, at), at),
  ),
  timestamp_ns: int64(
    (v) => toMicros(CHECKS.timestamp_ns(v)),
    (b, at) => readInt64(b, at) * 1000n,
  ),
  float32: cell(8, (w, at, v) => w.setFloat64(at, CHECKS.float32(v)), readFloat64),
  float64: cell(8, (w, at, v) => w.setFloat64(at, CHECKS.float64(v)), readFloat64),
  bool: cell(
    1,
    (w, at, v) => w.view.setUint8(at, CHECKS.bool(v) ? 1 : 0),
    (b, at) => b[at] !== 0,
  ),
  decimal: cell(16, (w, at, v) => setDecimal(w, at, CHECKS.decimal(v)), getDecimal),
  uuid: cell(16, (w, at, v) => setUuid(w, at, CHECKS.uuid(v)), uuidText),
  ulid: cell(16, (w, at, v) => setUlid(w, at, CHECKS.ulid(v)), getUlid),
  string: cell(VARIABLE, (w, _, v) => w.text(CHECKS.string(v)), decodeUtf8),
  bytes: cell(VARIABLE, (w, _, v) => w.append(CHECKS.bytes(v)), copyBytes),
  json: cell(VARIABLE, (w, _, v) => writeJson(w, v), readJson),
};

/** `undefined` if a row cannot hold the type. */
export function cellOf(type: FieldType): Cell | undefined {
  if (type.kind === 'scalar') return SCALARS[type.name];
  if (type.kind !== 'tuple') return undefined;
  const { fields, dtype, write } = type.family.own;
  if (dtype !== 'float32' || fields.length === 0) return undefined;
  return cell(
    4 * fields.length,
    (writer, at, value) =>
      forTupleValues(fields, value, (scalar, slot) =>
        writer.setFloat32(at + 4 * slot, CHECKS.float32(scalar)),
      ),
    (bytes, at) => {
      const tuple = blankTuple(type.family, type.Class);
      for (let slot = 0; slot < fields.length; slot++) {
        write(tuple, slot, readFloat32(bytes, at + 4 * slot));
      }
      return tuple;
    },
  );
}
