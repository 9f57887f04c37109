import { INSPECT, type Inspect, type InspectOptions } from '../../support/inspect.ts';
import type { Properties } from '../../support/validate.ts';
import { copyBytes, readUint32 } from '../bytes.ts';
import { surface, within } from '../errors.ts';
import {
  checkFieldName,
  checkSchema,
  type Definition,
  type Field,
  type FieldType,
  sameNames,
} from '../field.ts';
import type { Schema } from '../types.ts';
import { ABSENT, type Extents, readOffset, TUPLE_HEADER_BYTES } from './extents.ts';
import type { Plan } from './plan.ts';
import type { Registered } from './registry.ts';
import type { FrameHeader } from './types.ts';

export const PROTOCOL_VERSION = 1;

function decodesAlike(a: FieldType, b: FieldType): boolean {
  if (a.kind !== b.kind) return false;
  if ('name' in a) return a.name === (b as typeof a).name;
  return 'Class' in a
    ? a.Class === (b as typeof a).Class
    : isVersionOf(a.definition, (b as typeof a).definition);
}

/** Whether what `own` decodes has every field of `wanted`, as a later version's does. */
function isVersionOf(wanted: Definition, own: Definition): boolean {
  if (wanted === own) return true;
  const has = ({ name, optional, type }: Field, slot: number): boolean => {
    const field = own.fields[slot];
    return field?.name === name && field.optional === optional && decodesAlike(type, field.type);
  };
  return sameNames(wanted, own) && wanted.fields.every(has);
}

/** A tuple whose header is checked and whose values are read on demand, from a private copy. */
export class DecodedFrame {
  readonly schema: Schema;
  readonly #plan: Plan;
  readonly #bytes: Uint8Array;
  readonly #start: number;
  readonly #end: number;
  readonly #extents: Extents;
  /** From a position in the copy to the same one in the input. */
  readonly #shift: number;

  constructor(
    { schema, plan }: Registered,
    bytes: Uint8Array,
    start: number,
    end: number,
    extents: Extents,
    shift: number,
  ) {
    this.schema = schema;
    this.#plan = plan;
    this.#bytes = bytes;
    this.#start = start;
    this.#end = end;
    this.#extents = extents;
    this.#shift = shift;
  }

  get header(): FrameHeader {
    const [bytes, start] = [this.#bytes, this.#start];
    const tag = bytes[start]! >> 6;
    const fieldCount = readUint32(bytes, start + 9);
    return {
      protocolVersion: PROTOCOL_VERSION,
      tupleVersion: bytes[start]! & 0x3f,
      namespaceHash: this.schema.namespaceHash,
      hash: this.schema.hash,
      fieldCount,
      fieldSize: 1 << tag,
      contentLength: this.#end - start,
      offsets: Array.from({ length: fieldCount }, (_, slot) => {
        const offset = readOffset(bytes, start + TUPLE_HEADER_BYTES + (slot << tag), tag);
        return offset === ABSENT ? null : offset;
      }),
    };
  }

  get payload(): Uint8Array {
    return copyBytes(this.#bytes, dataStart(this.#bytes, this.#start), this.#end);
  }

  is(schema: unknown): boolean {
    return isVersionOf(checkSchema(schema, 'is: schema'), this.#plan.definition);
  }

  offset(field: unknown): number | null {
    const start = this.#extents[2 * checkFieldName(this.#plan.definition, field, 'offset: field')]!;
    return start < 0 ? null : start - dataStart(this.#bytes, this.#start);
  }

  get(field: unknown): unknown {
    const read = this.#plan.readSteps[checkFieldName(this.#plan.definition, field, 'get: field')]!;
    try {
      return read(this.#bytes, this.#extents);
    } catch (error) {
      throw surface(within(error, field as string), this.#shift);
    }
  }

  toObject(): Properties {
    try {
      return this.#plan.readFields(this.#bytes, this.#extents);
    } catch (error) {
      throw surface(error, this.#shift);
    }
  }

  [INSPECT](_depth: number, options: InspectOptions, inspect: Inspect): string {
    const { namespace, name } = this.schema;
    const head = `Frame<${namespace && `${namespace}/`}${name}>`;
    try {
      return `${head} ${inspect(this.toObject(), options)}`;
    } catch (error) {
      return `${head} (${(error as Error).message})`;
    }
  }
}

function dataStart(bytes: Uint8Array, start: number): number {
  return start + TUPLE_HEADER_BYTES + (readUint32(bytes, start + 9) << (bytes[start]! >> 6));
}
