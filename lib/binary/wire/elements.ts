import { readInt32 } from '../../support/bytes.ts';
import {
  dateOf,
  readFloat32,
  readFloat64,
  readInt64,
  readUint16,
  readUint32,
  readUint64,
} from '../bytes.ts';
import { CHECKS } from '../checks.ts';
import type { ElementName } from '../definition.ts';
import { damaged, misfit } from '../errors.ts';
import type { Writer } from '../writer.ts';

/** A value at its full size, with no code: an element of an array. */
export interface Element {
  readonly size: number;
  /** The first of the four codes of an array of these. */
  readonly arrayCode: number;
  set(writer: Writer, at: number, value: unknown): void;
  get(bytes: Uint8Array, at: number): unknown;
}

const NS_PER_MS = 1_000_000n;

function setNanoseconds({ view }: Writer, at: number, ns: bigint, given: unknown): void {
  if (BigInt.asIntN(64, ns) !== ns) throw misfit('within the years 1677 to 2262', given);
  view.setBigInt64(at, ns, true);
}

function getBool(bytes: Uint8Array, at: number): boolean {
  if (bytes[at]! > 1) {
    throw damaged('CorruptCell', `a boolean must be 0 or 1; got ${bytes[at]}`, at);
  }
  return bytes[at] === 1;
}

const element = (
  size: number,
  arrayCode: number,
  set: Element['set'],
  get: Element['get'],
): Element => ({ size, arrayCode, set, get });

export const ELEMENTS: Record<Exclude<ElementName, 'string'>, Element> = {
  bool: element(1, 3, (w, at, v) => w.view.setUint8(at, +CHECKS.bool(v)), getBool),
  int8: element(
    1,
    8,
    (w, at, v) => w.view.setInt8(at, CHECKS.int8(v)),
    (b, at) => (b[at]! << 24) >> 24,
  ),
  uint8: element(
    1,
    13,
    (w, at, v) => w.view.setUint8(at, CHECKS.uint8(v)),
    (b, at) => b[at],
  ),
  int16: element(
    2,
    19,
    (w, at, v) => w.view.setInt16(at, CHECKS.int16(v), true),
    (b, at) => (readUint16(b, at) << 16) >> 16,
  ),
  uint16: element(2, 25, (w, at, v) => w.view.setUint16(at, CHECKS.uint16(v), true), readUint16),
  int32: element(4, 32, (w, at, v) => w.view.setInt32(at, CHECKS.int32(v), true), readInt32),
  uint32: element(4, 39, (w, at, v) => w.view.setUint32(at, CHECKS.uint32(v), true), readUint32),
  int64: element(8, 47, (w, at, v) => w.view.setBigInt64(at, CHECKS.int64(v), true), readInt64),
  uint64: element(8, 55, (w, at, v) => w.view.setBigUint64(at, CHECKS.uint64(v), true), readUint64),
  float64: element(8, 60, (w, at, v) => w.setFloat64(at, CHECKS.float64(v)), readFloat64),
  float32: element(4, 65, (w, at, v) => w.setFloat32(at, CHECKS.float32(v)), readFloat32),
  timestamp: element(
    8,
    78,
    (w, at, v) => setNanoseconds(w, at, BigInt(CHECKS.timestamp(v).getTime()) * NS_PER_MS, v),
    (b, at) => dateOf(readInt64(b, at), NS_PER_MS),
  ),
  timestamp_ns: element(
    8,
    78,
    (w, at, v) => setNanoseconds(w, at, CHECKS.timestamp_ns(v), v),
    readInt64,
  ),
};
