import { blankTuple } from '../../typed/constructor.ts';
import { constructorOf, type Scalar } from '../../typed/dtypes.ts';
import type { DType } from '../../typed/types.ts';
import { spend, TYPED_ARRAY_COST } from '../budget.ts';
import { checkList, forTupleValues } from '../checks.ts';
import type { ElementName, FieldType } from '../definition.ts';
import { damaged, forIndexes } from '../errors.ts';
import { decodeUtf8 } from '../utf8.ts';
import type { Writer } from '../writer.ts';
import { ELEMENTS } from './elements.ts';
import { STRING_CODE, string } from './scalars.ts';
import { checkFits, codesFrom, readCounted, type ValueCodec } from './values.ts';
import { tagOf, writeSized } from './widths.ts';

const STRING_ARRAY_CODE = 73;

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
    spend(count, start);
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
      spend(List === Array ? count : TYPED_ARRAY_COST, start);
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
      if (count !== fields.length) {
        throw damaged(
          'TypeMismatch',
          `the tuple has ${fields.length} fields; got ${count} elements`,
          start,
        );
      }
      spend(TYPED_ARRAY_COST, start);
      const tuple = blankTuple(family, Class);
      for (let slot = 0; slot < count; slot++) {
        write(tuple, slot, get(bytes, first + slot * size) as Scalar);
      }
      return tuple;
    },
  };
}
