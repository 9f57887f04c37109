import { INSPECT, type Inspect, type InspectOptions } from '../../support/inspect.ts';
import { keepFromVue } from '../../support/members.ts';
import { KIND, type Kind, NAMED, type NamedSource } from '../../support/protocol.ts';
import type { Properties } from '../../support/validate.ts';
import { openBudget } from '../budget.ts';
import { copyBytes, readUint32 } from '../bytes.ts';
import { BinaryError, surface, within } from '../errors.ts';
import { checkFieldName, checkSchema, MAX_NESTING } from '../field.ts';
import type { Schema } from '../types.ts';
import { ABSENT, type Extents, extentsOf, readOffset, TUPLE_HEADER_BYTES } from './extents.ts';
import { type Plan, PROTOCOL_VERSION, planOf } from './plan.ts';
import type { FrameHeader } from './types.ts';
import { isVersionOf } from './versions.ts';

/** A tuple whose header is checked, in a private copy of the input. */
export interface Located {
  readonly plan: Plan;
  readonly bytes: Uint8Array;
  readonly start: number;
  readonly end: number;
  readonly extents: Extents;
  /** From a position in the copy to the same one in the input. */
  readonly shift: number;
  readonly maxValues: number | undefined;
}

/** What deep equality compares, a test's diff shows, and a cloner copies. */
interface Contents {
  readonly values?: Properties | undefined;
  readonly tuple: Uint8Array;
}

const CONTENTS: PropertyDescriptor = {
  enumerable: true,
  get(this: DecodedFrame): Contents {
    const { bytes, start, end } = locate(this);
    return { values: valuesIfSound(this), tuple: copyBytes(bytes, start, end) };
  },
};

function valuesIfSound(frame: DecodedFrame): Properties | undefined {
  try {
    return frame.toObject();
  } catch (error) {
    if (error instanceof BinaryError) return undefined;
    throw error;
  }
}

/** A deep clone has the contents, but no private field. */
function locateInClone({ schema, contents: { tuple } }: DecodedFrame): Located {
  const plan = planOf(checkSchema(schema, 'frame: schema'));
  const extents = extentsOf(plan.fields, tuple, 0, tuple.length, MAX_NESTING);
  return {
    plan,
    bytes: tuple,
    start: 0,
    end: tuple.length,
    extents,
    shift: 0,
    maxValues: undefined,
  };
}

function openToRead(frame: DecodedFrame): Located {
  const located = locate(frame);
  openBudget(located.maxValues, located.end - located.start);
  return located;
}

/** One tuple from the wire, whose values are read on demand. */
export class DecodedFrame {
  readonly schema: Schema;
  declare readonly contents: Contents;
  readonly #located: Located;

  constructor(schema: Schema, located: Located, pooled: boolean) {
    this.schema = schema;
    this.#located = located;
    // Defining a getter costs half as much as decoding, but a view takes its slab into any clone.
    if (pooled) this.contents = { tuple: located.bytes.subarray(located.start, located.end) };
    else Object.defineProperty(this, 'contents', CONTENTS);
  }

  static locate(frame: DecodedFrame): Located {
    return #located in frame ? frame.#located : locateInClone(frame);
  }

  get [KIND](): Kind {
    return 'frame';
  }

  [NAMED](): NamedSource {
    const { slotOf } = locate(this).plan.definition;
    return {
      names: this.schema.fields,
      get: (name) => (slotOf.has(name) ? this.get(name) : undefined),
    };
  }

  get header(): FrameHeader {
    const { bytes, start, end } = locate(this);
    const tag = bytes[start]! >> 6;
    const fieldCount = readUint32(bytes, start + 9);
    return {
      protocolVersion: PROTOCOL_VERSION,
      tupleVersion: bytes[start]! & 0x3f,
      namespaceHash: this.schema.namespaceHash,
      hash: this.schema.hash,
      fieldCount,
      fieldSize: 1 << tag,
      contentLength: end - start,
      offsets: Array.from({ length: fieldCount }, (_, slot) => {
        const offset = readOffset(bytes, start + TUPLE_HEADER_BYTES + (slot << tag), tag);
        return offset === ABSENT ? null : offset;
      }),
    };
  }

  get payload(): Uint8Array {
    const { bytes, start, end } = locate(this);
    return copyBytes(bytes, dataStart(bytes, start), end);
  }

  is(schema: unknown): boolean {
    return isVersionOf(checkSchema(schema, 'is: schema'), locate(this).plan.definition);
  }

  offset(field: unknown): number | null {
    const { plan, bytes, start, extents } = locate(this);
    const first = extents[2 * checkFieldName(plan.definition, field, 'offset: field')]!;
    return first < 0 ? null : first - dataStart(bytes, start);
  }

  get(field: unknown): unknown {
    const { plan, bytes, extents, shift } = openToRead(this);
    const read = plan.readSteps[checkFieldName(plan.definition, field, 'get: field')]!;
    try {
      return read(bytes, extents);
    } catch (error) {
      throw surface(within(error, field as string), shift);
    }
  }

  toObject(): Properties {
    const { plan, bytes, extents, shift } = openToRead(this);
    try {
      return plan.readFields(bytes, extents);
    } catch (error) {
      throw surface(error, shift);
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
keepFromVue(DecodedFrame);

const { locate } = DecodedFrame;

function dataStart(bytes: Uint8Array, start: number): number {
  return start + TUPLE_HEADER_BYTES + (readUint32(bytes, start + 9) << (bytes[start]! >> 6));
}
