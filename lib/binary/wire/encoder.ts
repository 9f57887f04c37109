import { outOfRange } from '../../errors.ts';
import { checkBytes } from '../bytes.ts';
import { within } from '../errors.ts';
import { checkFieldName, checkSchema } from '../field.ts';
import { encodeField, type WriteStep } from '../walkers.ts';
import { encodeWith, type Writer } from '../writer.ts';
import { PROTOCOL_VERSION } from './frame.ts';
import { markField, type Plan, planOf, writeTuple } from './plan.ts';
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
    const clears = (value === undefined || value === null) && !field.essential;
    this.#encoded[slot] = clears ? undefined : encodeField(field, field.codec.write, value);
    return this;
  }

  build(): Uint8Array {
    const writeFields: WriteStep = (writer) => {
      for (const [slot, { name, essential }] of this.#plan.fields.entries()) {
        const encoded = this.#encoded[slot];
        try {
          if (markField(writer, encoded, essential)) writer.append(encoded!);
        } catch (error) {
          throw within(error, name);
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
