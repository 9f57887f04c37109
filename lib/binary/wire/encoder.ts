import { checkBytes } from '../../support/bytes.ts';
import { outOfRange } from '../../support/errors.ts';
import { keepFromVue } from '../../support/members.ts';
import { checkLive } from '../../support/validate.ts';
import { within } from '../errors.ts';
import { checkFieldName, checkSchema } from '../field.ts';
import type { Result } from '../results.ts';
import { encodeField, type WriteStep } from '../walkers.ts';
import { type Deliver, encodeWith } from '../writer.ts';
import { leavesOut, markField, type Plan, planOf, writeFrame } from './plan.ts';

/** Encodes each value as it is put, so that it is checked at once and cannot change afterwards. */
export class Builder {
  readonly #deliver: Deliver<Result>;
  readonly #plan: Plan;
  readonly #target: Uint8Array | undefined;
  readonly #encoded: (Uint8Array | undefined)[] = [];

  constructor(schema: unknown, buffer: unknown, deliver: Deliver<Result>) {
    this.#deliver = deliver;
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
    const frame = encodeWith(
      (writer) => writeFrame(writer, this.#plan, writeFields, undefined),
      undefined,
      this.#deliver,
    );
    const target = this.#target;
    if (!target) return frame;
    checkLive(target, 'build: the buffer');
    if (target.length < frame.length) {
      throw outOfRange("build: the buffer's length", `at least ${frame.length}`, target.length);
    }
    target.set(frame);
    return target.subarray(0, frame.length);
  }
}
keepFromVue(Builder);
