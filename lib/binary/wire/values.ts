import { blankTuple } from '../../typed/constructor.ts';
import { constructorOf, type Scalar } from '../../typed/dtypes.ts';
import type { DType } from '../../typed/types.ts';
import {
  copyBytes,
  dateOf,
  readFloat32,
  readFloat64,
  readInt32,
  readInt64,
  readUint16,
  readUint32,
  readUint64,
} from '../bytes.ts';
import { CHECKS, checkList, forTupleValues, type ScalarName } from '../checks.ts';
import { damaged, forIndexes, misfit } from '../errors.ts';
import type { ElementName, FieldType } from '../field.ts';
import { decodeUtf8 } from '../utf8.ts';
import type { WriteStep } from '../walkers.ts';
import type { Writer } from '../writer.ts';
import { closeLength, openLength, readSized, tagOf, writeSized } from './widths.ts';

/** How one field type lies on the wire. */
export interface ValueCodec {
  /** Whether a value of this type can begin with this code. */
  allows(code: number): boolean;
  readonly write: WriteStep;
  /** `levels` is how many more tuples may lie inside one another. */
  read(bytes: Uint8Array, start: number, end: number, levels: number): unknown;
}

/** A value at its full size, with no code: an element of an array. */
interface Element {
  readonly size: number;
  /** The first of the four codes of an array of these. */
  readonly arrayCode: number;
  set(writer: Writer, at: number, value: unknown): void;
  get(bytes: Uint8Array, at: number): unknown;
}

const STRING_CODE = 69;
const STRING_ARRAY_CODE = 73;
const NS_PER_MS = 1_000_000n;

function setNanoseconds({ view }: Writer, at: number, ns: bigint, given: unknown): void {
  if (BigInt.asIntN(64, ns) !== ns) throw misfit('within the years 1677 to 2262', given);
  view.setBigInt64(at, ns, true);
}

function getBool(bytes: Uint8Array, at: number): boolean {
  if (bytes[at]! > 1)
    throw damaged('CorruptCell', `a boolean must be 0 or 1; got ${bytes[at]}`, at);
  return bytes[at] === 1;
}

const element = (
  size: number,
  arrayCode: number,
  set: Element['set'],
  get: Element['get'],
): Element => ({ size, arrayCode, set, get });

const ELEMENTS: Record<Exclude<ElementName, 'string'>, Element> = {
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

export function wrongCode(bytes: Uint8Array, at: number): unknown {
  return damaged('TypeMismatch', `type code ${bytes[at]} is not one of this field's type`, at);
}

/** A value that begins at `start` must end by `end`. */
export function checkFits(start: number, stop: number, end: number): void {
  if (stop > end)
    throw damaged(
      'TruncatedValue',
      `the value needs ${stop - start} bytes and has ${end - start}`,
      start,
    );
}

/** The width tag in the code at `start`, once the number that follows is known to be there. */
function readTag(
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

/** An integer is written in as few bytes as its bits need, and read back zero-extended. */
function narrowing(
  name: Exclude<DType, `float${string}` | 'uint8c'>,
  firstCode: number,
): ValueCodec {
  const { size, get } = ELEMENTS[name];
  const check: (value: unknown) => Scalar = CHECKS[name];
  const fullTag = Math.log2(size);
  return {
    allows: codesFrom(firstCode, fullTag + 1),
    write(writer, value) {
      const number = Number(check(value));
      const tag = number < 0 ? fullTag : Math.min(tagOf(number), fullTag);
      if (tag < 3) return writeSized(writer, firstCode, tag, number);
      const at = writer.claim(9);
      writer.bytes[at] = firstCode + tag;
      writer.view.setBigUint64(at + 1, value as bigint, true);
    },
    read(bytes, start, end) {
      const tag = readTag(bytes, start, end, firstCode, fullTag);
      if (tag === fullTag) return get(bytes, start + 1);
      const number = readSized(bytes, start + 1, tag);
      return size === 8 ? BigInt(number) : number;
    },
  };
}

function fixed({ size, set, get }: Element, code: number): ValueCodec {
  return {
    allows: codesFrom(code, 1),
    write(writer, value) {
      const at = writer.claim(1 + size);
      writer.bytes[at] = code;
      set(writer, at + 1, value);
    },
    read(bytes, start, end) {
      if (bytes[start] !== code) throw wrongCode(bytes, start);
      checkFits(start, start + 1 + size, end);
      return get(bytes, start + 1);
    },
  };
}

const string: ValueCodec = {
  allows: codesFrom(STRING_CODE),
  write(writer, value) {
    const start = openLength(writer);
    writer.text(CHECKS.string(value));
    const tag = closeLength(writer, start);
    writer.bytes[start] = STRING_CODE + tag;
  },
  read(bytes, start, end) {
    const tag = readTag(bytes, start, end, STRING_CODE);
    const first = start + 1 + (1 << tag);
    const stop = first + readSized(bytes, start + 1, tag);
    checkFits(start, stop, end);
    return decodeUtf8(bytes, first, stop);
  },
};

export const SCALARS: Partial<Record<ScalarName, ValueCodec>> = {
  int8: narrowing('int8', 29),
  uint8: narrowing('uint8', 36),
  int16: narrowing('int16', 17),
  uint16: narrowing('uint16', 23),
  int32: narrowing('int32', 29),
  uint32: narrowing('uint32', 36),
  int64: narrowing('int64', 43),
  uint64: narrowing('uint64', 51),
  float64: fixed(ELEMENTS.float64, 59),
  float32: fixed(ELEMENTS.float32, 64),
  timestamp: fixed(ELEMENTS.timestamp, 77),
  timestamp_ns: fixed(ELEMENTS.timestamp_ns, 77),
  string,
  bool: {
    allows: codesFrom(1, 2),
    write: (writer, value) => writer.byte(CHECKS.bool(value) ? 1 : 2),
    read(bytes, start) {
      if (bytes[start] !== 1 && bytes[start] !== 2) throw wrongCode(bytes, start);
      return bytes[start] === 1;
    },
  },
  bytes: {
    allows: codesFrom(ELEMENTS.uint8.arrayCode),
    write(writer, value) {
      const { length } = CHECKS.bytes(value);
      writeSized(writer, ELEMENTS.uint8.arrayCode, tagOf(length), length);
      writer.append(value as Uint8Array);
    },
    read(bytes, start, end) {
      const [first, count] = readCounted(bytes, start, end, ELEMENTS.uint8.arrayCode, 1);
      return copyBytes(bytes, first, first + count);
    },
  },
};

/** Writes the code and the count of an array, and gives where its elements go. */
function openArray(writer: Writer, arrayCode: number, count: number, size: number): number {
  writeSized(writer, arrayCode, tagOf(count), count);
  return writer.claim(count * size);
}

const stringArray: ValueCodec = {
  allows: codesFrom(STRING_ARRAY_CODE),
  write(writer, value) {
    const list = checkList(value);
    const { length } = list;
    openArray(writer, STRING_ARRAY_CODE, length, 0);
    forIndexes(length, (index) => string.write(writer, list[index]));
  },
  read(bytes, start, end) {
    // A string takes two bytes at least.
    let [at, count] = readCounted(bytes, start, end, STRING_ARRAY_CODE, 2);
    const strings: string[] = [];
    forIndexes(count, () => {
      checkFits(at, at + 2, end);
      const [first, length] = readCounted(bytes, at, end, STRING_CODE, 1);
      at = first + length;
      strings.push(decodeUtf8(bytes, first, at));
    });
    return strings;
  },
};

export function arrayCodec(name: ElementName): ValueCodec {
  if (name === 'string') return stringArray;
  const { size, arrayCode, set, get } = ELEMENTS[name];
  const List = /int|float/.test(name) ? constructorOf(name as DType) : Array;
  return {
    allows: codesFrom(arrayCode),
    write(writer, value) {
      const list = checkList(value);
      const { length } = list;
      const first = openArray(writer, arrayCode, length, size);
      forIndexes(length, (index) => set(writer, first + index * size, list[index]));
    },
    read(bytes, start, end) {
      const [first, count] = readCounted(bytes, start, end, arrayCode, size);
      const list = new List(count) as unknown[];
      forIndexes(count, (index) => {
        list[index] = get(bytes, first + index * size);
      });
      return list;
    },
  };
}

/** A typed tuple is an array of its dtype; `undefined` if there is no such array. */
export function tupleCodec({
  family,
  Class,
}: Extract<FieldType, { kind: 'tuple' }>): ValueCodec | undefined {
  const { fields, dtype, write } = family.own;
  if (dtype === 'float16') return undefined;
  const { size, arrayCode, set, get } = ELEMENTS[dtype === 'uint8c' ? 'uint8' : dtype];
  return {
    allows: codesFrom(arrayCode),
    write(writer, value) {
      const first = openArray(writer, arrayCode, fields.length, size);
      forTupleValues(fields, value, (scalar, slot) => set(writer, first + slot * size, scalar));
    },
    read(bytes, start, end) {
      const [first, count] = readCounted(bytes, start, end, arrayCode, size);
      if (count !== fields.length)
        throw damaged(
          'TypeMismatch',
          `the tuple has ${fields.length} fields; got ${count} elements`,
          start,
        );
      const tuple = blankTuple(family, Class);
      for (let slot = 0; slot < count; slot++)
        write(tuple, slot, get(bytes, first + slot * size) as Scalar);
      return tuple;
    },
  };
}
