import { isDate, isPlainObject } from '../../support/validate.ts';
import { dtypeOf } from '../../typed/dtypes.ts';
import { isAnyTuple } from '../../typed/model.ts';
import { CHECKS, INT64_MAX, INT64_MIN } from '../checks.ts';
import { forIndexes, misfit, within, wrongKind } from '../errors.ts';
import { MAX_NESTING } from '../field.ts';
import type { Writer } from '../writer.ts';

// MessagePack as NodeDB writes it. Libraries write positive integers in the unsigned forms, which
// gives other bytes.

/** A marker, and a big-endian number of `size` bytes. */
function writeMarked(writer: Writer, marker: number, size: number, number: number | bigint): void {
  const at = writer.claim(1 + size);
  const { view } = writer;
  view.setUint8(at, marker);
  if (size === 1) view.setUint8(at + 1, number as number);
  else if (size === 2) view.setUint16(at + 1, number as number);
  else if (size === 4) view.setUint32(at + 1, number as number);
  else view.setBigUint64(at + 1, BigInt(number));
}

/** `marker16` is that of the 16-bit form, which the 32-bit one follows. */
function writeLength(writer: Writer, marker16: number, length: number): void {
  writeMarked(writer, length > 0xffff ? marker16 + 1 : marker16, length > 0xffff ? 4 : 2, length);
}

function writeNumber(writer: Writer, number: number): void {
  if (!Number.isFinite(number)) throw misfit('finite, as JSON numbers are', number);
  if (!Number.isSafeInteger(number) || Object.is(number, -0)) {
    const at = writer.claim(9);
    writer.view.setUint8(at, 0xcb);
    writer.view.setFloat64(at + 1, number);
  } else if (number >= -32 && number <= 127) {
    writer.byte(number);
  } else {
    const tag = [2 ** 7, 2 ** 15, 2 ** 31, Infinity].findIndex(
      (limit) => number >= -limit && number < limit,
    );
    writeMarked(writer, 0xd0 + tag, 1 << tag, number);
  }
}

/** Only those that a number cannot hold, since the others would come back as numbers. */
function writeBigInt(writer: Writer, number: bigint): void {
  if (Number.isSafeInteger(Number(number))) {
    throw wrongKind('a number, unless it is beyond 2^53', number);
  }
  if (number < INT64_MIN || number >= 1n << 64n) throw misfit('within 64 bits', number);
  writeMarked(writer, number > INT64_MAX ? 0xcf : 0xd3, 8, number);
}

function writeString(writer: Writer, text: string): void {
  const start = writer.claim(1);
  writer.text(text);
  const length = writer.length - start - 1;
  if (length < 32) {
    writer.bytes[start] = 0xa0 | length;
    return;
  }
  const bytes = writer.bytes.slice(start + 1, writer.length);
  writer.length = start;
  if (length <= 0xff) writeMarked(writer, 0xd9, 1, length);
  else writeLength(writer, 0xda, length);
  writer.append(bytes);
}

function writeContainer(writer: Writer, value: object, depth: number): void {
  if (depth === MAX_NESTING) {
    throw misfit(`nested at most ${MAX_NESTING} deep, with no cycle`, value);
  }
  writer.countContainer();
  const keys = Array.isArray(value) ? undefined : Object.keys(value);
  const { length } = keys ?? (value as unknown[]);
  if (length < 16) writer.byte((keys ? 0x80 : 0x90) | length);
  else writeLength(writer, keys ? 0xde : 0xdc, length);
  if (!keys) {
    forIndexes(length, (index) => writeJson(writer, (value as unknown[])[index], depth + 1));
  }
  for (const key of keys ?? []) {
    try {
      writeString(writer, key);
      writeJson(writer, Reflect.get(value, key), depth + 1);
    } catch (error) {
      throw within(error, key);
    }
  }
}

function writeDate(writer: Writer, date: Date): void {
  // An extension of 8 bytes, whose type 1 is a time in UTC.
  writer.byte(0xd7);
  writeMarked(writer, 1, 8, BigInt(CHECKS.timestamp(date).getTime()) * 1000n);
}

/** No names are stored, so a tuple's bytes go in declared order, wherever a sort has left them. */
function bytesOf(value: unknown): Uint8Array {
  const bytes = CHECKS.bytes(value);
  if (!isAnyTuple(value)) return bytes;
  return Uint8Array.from(value.fields, (field) => Reflect.get(value, field));
}

function writeBytes(writer: Writer, bytes: Uint8Array): void {
  if (bytes.length <= 0xff) writeMarked(writer, 0xc4, 1, bytes.length);
  else writeLength(writer, 0xc5, bytes.length);
  writer.append(bytes);
}

export function writeJson(writer: Writer, value: unknown, depth = 0): void {
  if (value === null) writer.byte(0xc0);
  else if (typeof value === 'boolean') writer.byte(value ? 0xc3 : 0xc2);
  else if (typeof value === 'number') writeNumber(writer, value);
  else if (typeof value === 'bigint') writeBigInt(writer, value);
  else if (typeof value === 'string') writeString(writer, value);
  else if (Array.isArray(value) || isPlainObject(value)) writeContainer(writer, value, depth);
  else if (isDate(value)) writeDate(writer, value);
  else if (dtypeOf(value) === 'uint8') writeBytes(writer, bytesOf(value));
  else throw wrongKind('a JSON value', value);
}
