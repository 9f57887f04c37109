import { invalid, outOfRange, quote } from '../../support/errors.ts';
import type { Properties } from '../../support/validate.ts';
import { objectCost, spend } from '../budget.ts';
import { readUint32 } from '../bytes.ts';
import { checkList } from '../checks.ts';
import type { Definition, Field } from '../definition.ts';
import { damaged, forIndexes, within, wrongKind } from '../errors.ts';
import { labelOf, MAX_NESTING } from '../field.ts';
import {
  fallbackOf,
  objectReader,
  objectWriter,
  type ReadStep,
  type WriteStep,
} from '../walkers.ts';
import type { Writer } from '../writer.ts';
import { arrayCodec, tupleCodec } from './arrays.ts';
import { ABSENT, type Extents, extentsOf, TUPLE_HEADER_BYTES, type WireField } from './extents.ts';
import { SCALARS } from './scalars.ts';
import { checkFits, codesFrom, readCounted, type ValueCodec } from './values.ts';
import { closeLength, openLength, setSized, tagOf } from './widths.ts';

export const PROTOCOL_VERSION = 1;
const MAX_VERSIONS = 63;
const TUPLE_CODE = 82;
const TUPLE_ARRAY_CODE = 86;
/** Go gives long elements of a tuple array the codes of a timestamp array. */
const GO_TUPLE_ARRAY_CODE = 78;

/** All that is worked out once for a schema. */
export interface Plan {
  readonly definition: Definition;
  readonly fields: readonly WireField[];
  readonly writeFields: WriteStep;
  readonly writeFrame: WriteStep;
  readonly readSteps: readonly ReadStep<Extents>[];
  readonly readFields: (bytes: Uint8Array, extents: Extents) => Properties;
}

/** Whether a value leaves its field out. Throws if the field may not be. */
export function leavesOut(field: WireField, value: unknown): boolean {
  if (value !== undefined && value !== null) return false;
  const { essential, optional, fallback } = field;
  if (essential) throw wrongKind('given', value);
  if (value === null && !optional && fallback !== undefined) {
    throw wrongKind('given or left out, since null would read as its default', value);
  }
  return true;
}

/** Notes where a field's value is about to go, or that it has none; tells which. */
export function markField(writer: Writer, field: WireField, value: unknown): boolean {
  const present = !leavesOut(field, value);
  writer.offsets[writer.offsetCount++] = present ? writer.length : ABSENT;
  return present;
}

/** Writes a tuple whose fields `writeFields` writes, each after a `markField`. */
function writeTuple(
  writer: Writer,
  { definition, fields }: Plan,
  writeFields: WriteStep,
  values: unknown,
): void {
  const count = fields.length;
  // Offsets are taken to need one byte each, and widened afterwards if they do not.
  const start = writer.claim(TUPLE_HEADER_BYTES + count);
  const data = writer.length;
  const firstOffset = writer.offsetCount;
  writeFields(writer, values);
  const dataLength = writer.length - data;
  // Unlike every other width, this one grows at 254.
  const tag = dataLength === 254 ? 1 : tagOf(dataLength);
  if (tag > 0) writer.insert(data, count * ((1 << tag) - 1));

  let { version } = definition;
  for (let slot = 0; slot < count; slot++) {
    const position = writer.offsets[firstOffset + slot]!;
    if (position === ABSENT && !fields[slot]!.optional) {
      version = Math.min(version, fields[slot]!.addedIn - 1);
    }
    setSized(
      writer,
      start + TUPLE_HEADER_BYTES + (slot << tag),
      tag,
      position === ABSENT ? ABSENT : position - data,
    );
  }
  writer.offsetCount = firstOffset;
  const { view } = writer;
  view.setUint8(start, (tag << 6) | version);
  view.setUint32(start + 1, definition.namespaceHash, true);
  view.setUint32(start + 5, definition.hash, true);
  view.setUint32(start + 9, count, true);
}

export function writeFrame(
  writer: Writer,
  plan: Plan,
  writeFields: WriteStep,
  values: unknown,
): void {
  const start = openLength(writer);
  writeTuple(writer, plan, writeFields, values);
  const tag = closeLength(writer, start);
  writer.bytes[start] = (tag << 6) | PROTOCOL_VERSION;
}

export function checkTupleHeader(start: number, end: number): void {
  if (end - start < TUPLE_HEADER_BYTES) {
    throw damaged(
      'TruncatedTuple',
      `a tuple needs ${TUPLE_HEADER_BYTES} bytes at least; got ${end - start}`,
      start,
    );
  }
}

function writeNested(writer: Writer, plan: Plan, firstCode: number, values: unknown): void {
  writer.countContainer();
  const start = openLength(writer);
  writeTuple(writer, plan, plan.writeFields, values);
  const tag = closeLength(writer, start);
  writer.bytes[start] = firstCode + tag;
}

function readNested(
  plan: Plan,
  bytes: Uint8Array,
  start: number,
  length: number,
  levels: number,
): Properties {
  if (levels === 0) {
    throw damaged('NestingTooDeep', 'tuples are nested deeper than maxDepth', start);
  }
  checkTupleHeader(start, start + length);
  spend(objectCost(plan.fields.length), start);
  const { definition } = plan;
  if (
    readUint32(bytes, start + 1) !== definition.namespaceHash ||
    readUint32(bytes, start + 5) !== definition.hash
  ) {
    throw damaged('TypeMismatch', `the tuple is not of ${labelOf(definition)}`, start + 1);
  }
  return plan.readFields(bytes, extentsOf(plan.fields, bytes, start, start + length, levels - 1));
}

function nestedCodec(plan: Plan): ValueCodec {
  return {
    allows: codesFrom(TUPLE_CODE),
    write: (writer, values) => writeNested(writer, plan, TUPLE_CODE, values),
    read: (bytes, start, end, levels) =>
      readNested(plan, bytes, ...readCounted(bytes, start, end, TUPLE_CODE, 1), levels),
  };
}

function nestedArrayCodec(plan: Plan): ValueCodec {
  const [isOurs, isGos] = [codesFrom(TUPLE_ARRAY_CODE), codesFrom(GO_TUPLE_ARRAY_CODE + 1, 3)];
  return {
    allows: (code) => isOurs(code) || isGos(code),
    write(writer, value) {
      const list = checkList(value);
      // An element of length 0 stands for the empty array.
      if (list.length === 0) writer.append(Uint8Array.of(TUPLE_ARRAY_CODE, 0));
      forIndexes(list.length, (index) => writeNested(writer, plan, TUPLE_ARRAY_CODE, list[index]));
    },
    read(bytes, start, end, levels) {
      const list: Properties[] = [];
      if (end - start === 2 && bytes[start] === TUPLE_ARRAY_CODE && bytes[start + 1] === 0) {
        return list;
      }
      try {
        for (let at = start; at < end; ) {
          checkFits(at, at + 2, end);
          const [first, length] = readCounted(
            bytes,
            at,
            end,
            isGos(bytes[at]!) ? GO_TUPLE_ARRAY_CODE : TUPLE_ARRAY_CODE,
            1,
          );
          list.push(readNested(plan, bytes, first, length, levels));
          at = first + length;
        }
      } catch (error) {
        throw within(error, list.length);
      }
      return list;
    },
  };
}

function codecOf({ type }: Field): ValueCodec | undefined {
  switch (type.kind) {
    case 'scalar':
      return SCALARS[type.name];
    case 'array':
      return arrayCodec(type.name);
    case 'tuple':
      return tupleCodec(type);
    case 'schema':
      return nestedCodec(planOf(type.definition));
    case 'schemas':
      return nestedArrayCodec(planOf(type.definition));
  }
}

function checkWireFields(definition: Definition): WireField[] {
  const subject = `wire format: ${labelOf(definition)}`;
  const { version, history, bitemporal } = definition;
  if (version > MAX_VERSIONS) {
    throw outOfRange(`${subject}: the number of versions`, `at most ${MAX_VERSIONS}`, version);
  }
  if (bitemporal) throw invalid(`${subject}: bitemporal`, 'false (it is for rows)', bitemporal);
  return history.map((field) => {
    if (field.droppedIn <= version) {
      throw invalid(subject, 'free of dropped fields (they are for rows)', field.name);
    }
    const codec = codecOf(field);
    if (!codec) {
      throw invalid(
        `${subject}: field ${quote(field.name)}`,
        'of a type that the format has',
        field.declared,
      );
    }
    return { ...field, codec, essential: !field.optional && field.addedIn === 1 };
  });
}

function createPlan(definition: Definition): Plan {
  const fields = checkWireFields(definition);
  const writeSteps = fields.map((field): WriteStep => {
    const { write } = field.codec;
    return (writer, value) => {
      if (markField(writer, field, value)) write(writer, value);
    };
  });
  const levelsAt = 2 * fields.length;
  const readSteps = fields.map((field, slot): ReadStep<Extents> => {
    const { write, read } = field.codec;
    const fallback = fallbackOf(field, write, (bytes) => read(bytes, 0, bytes.length, MAX_NESTING));
    return (bytes, extents) => {
      const start = extents[2 * slot]!;
      if (start >= 0) return read(bytes, start, extents[2 * slot + 1]!, extents[levelsAt]!);
      // A writer that leaves out a required field has written a tuple of an older version.
      return start === ABSENT && field.optional ? null : fallback();
    };
  });
  const plan: Plan = {
    definition,
    fields,
    readSteps,
    writeFields: objectWriter(definition, writeSteps),
    writeFrame: (writer, values) => writeFrame(writer, plan, plan.writeFields, values),
    readFields: objectReader(definition, readSteps),
  };
  return plan;
}

const plans = new WeakMap<Definition, Plan>();

/** Throws if the wire format cannot hold the schema. */
export function planOf(definition: Definition): Plan {
  return plans.get(definition) ?? plans.set(definition, createPlan(definition)).get(definition)!;
}
