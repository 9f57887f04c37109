import type { Scalar } from '../../typed/dtypes.ts';
import type { DType } from '../../typed/types.ts';
import { spend, TYPED_ARRAY_COST } from '../budget.ts';
import { copyBytes } from '../bytes.ts';
import { CHECKS, type ScalarName } from '../checks.ts';
import { decodeUtf8 } from '../utf8.ts';
import { ELEMENTS, type Element } from './elements.ts';
import {
  checkFits,
  codesFrom,
  readCounted,
  readTag,
  type ValueCodec,
  wrongCode,
} from './values.ts';
import { closeLength, openLength, readSized, tagOf, writeSized } from './widths.ts';

export const STRING_CODE = 69;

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

export const string: ValueCodec = {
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
      spend(TYPED_ARRAY_COST, start);
      return copyBytes(bytes, first, first + count);
    },
  },
};
