import { outOfRange } from '../../support/errors.ts';
import { checkBytes } from '../bytes.ts';
import { within } from '../errors.ts';
import { checkFieldName, checkSchema } from '../field.ts';
import { encodeField, type WriteStep } from '../walkers.ts';
import { encodeWith, type Writer } from '../writer.ts';
import { PROTOCOL_VERSION } from './frame.ts';
import { leavesOut, markField, type Plan, planOf, writeTuple } from './plan.ts';
import { closeLength, openLength } from './widths.ts';

function encodeFrame(plan: Plan, writeFields: WriteStep, values: unknown): Uint8Array<ArrayBuffer> {
  return encodeWith((writer: Writer) => {
    const start = openLength(writer);
    writeTuple(writer, plan, writeFields, values);
    const tag = closeLength(writer, start);
    writer.bytes[start] = (tag << 6) | PROTOCOL_VERSION;
  });
}

export function encode(schema: unknown, values: unknown): Uint8Array<ArrayBuffer> {
  const plan = planOf(checkSchema(schema, 'encode: schema'));
  return encodeFrame(plan, plan.writeFields, values);
}

/** Encodes each value as it is put, so that it is checked at once and cannot change afterwards. */
export class Builder {
  readonly #plan: Plan;
  readonly #target: Uint8Array | undefined;
  readonly #encoded: (Uint8Array | undefined)[] = [];

  constructor(schema: unknown, buffer: unknown) {
    this.#plan = planOf(checkSchema(schema, 'builder: schema'));
    this.#target = buffer === undefined ? undefined : checkBytes(buffer, 'builder: buffer');
  }

  put(name: unknown, value: unknown): this {
    const slot = checkFieldName(this.#plan.definition, name, 'put: field');
    const field = this.#plan.fields[slot]!;
    const write: WriteStep = (writer) => {
      if (!leavesOut(field, value)) field.codec.write(writer, value);
    };
    // Every value takes a byte at least.
    const encoded = encodeField(field, write, value);
    this.#encoded[slot] = encoded.length > 0 ? encoded : undefined;
    return this;
  }

  build(): Uint8Array {
    const writeFields: WriteStep = (writer) => {
      for (const [slot, field] of this.#plan.fields.entries()) {
        const encoded = this.#encoded[slot];
        try {
          if (markField(writer, field, encoded)) writer.append(encoded!);
        } catch (error) {
          throw within(error, field.name);
        }
      }
    };
    const frame = encodeFrame(this.#plan, writeFields, undefined);
    const target = this.#target;
    if (!target) return frame;
    if (target.length < frame.length)
      throw outOfRange("build: the buffer's length", `at least ${frame.length}`, target.length);
    target.set(frame);
    return target.subarray(0, frame.length);
  }
}
