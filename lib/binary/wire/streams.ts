import { checkBytes } from '../../support/bytes.ts';
import { invalid } from '../../support/errors.ts';
import { pacedTransform } from '../../support/paced-transform.ts';
import { libraryKind } from '../../support/protocol.ts';
import { checkLive, isObject } from '../../support/validate.ts';
import { checkSchema } from '../field.ts';
import type { Decoder } from './decoder.ts';
import type { DecodedFrame } from './frame.ts';
import { planOf } from './plan.ts';

/** How much of a chunk is decoded before the frames so far have been read. */
const PIECE_BYTES = 16_384;

type Encode = (schema: unknown, values: unknown) => Uint8Array;

function encodeMessage(encode: Encode, message: unknown): Uint8Array {
  if (Array.isArray(message) && message.length === 2) return encode(message[0], message[1]);
  if (isObject(message) && 'schema' in message) {
    return encode(message.schema, libraryKind(message) === 'frame' ? message : message.values);
  }
  throw invalid('encodeStream: a chunk', '{ schema, values } or [schema, values]', message);
}

export function encodeStream(
  encode: Encode,
  schema: unknown,
): TransformStream<unknown, Uint8Array> {
  if (schema !== undefined) planOf(checkSchema(schema, 'encodeStream: schema'));
  return new TransformStream({
    transform(chunk, controller) {
      controller.enqueue(
        schema === undefined ? encodeMessage(encode, chunk) : encode(schema, chunk),
      );
    },
  });
}

/** The bytes that have come and are not yet a frame. It grows with them, not with what they claim. */
class Pending {
  readonly #decoder: Decoder;
  #bytes = new Uint8Array(0);
  #start = 0;
  #end = 0;
  /** The position in the stream of `#bytes[0]`. */
  #base = 0;

  constructor(decoder: Decoder) {
    this.#decoder = decoder;
  }

  push(piece: Uint8Array): void {
    if (this.#end + piece.length > this.#bytes.length) {
      const kept = this.#bytes.subarray(this.#start, this.#end);
      this.#bytes = new Uint8Array(Math.max(2 * kept.length + piece.length, 4 * PIECE_BYTES));
      this.#bytes.set(kept);
      this.#base += this.#start;
      this.#start = 0;
      this.#end = kept.length;
    }
    this.#bytes.set(piece, this.#end);
    this.#end += piece.length;
  }

  take(): DecodedFrame | undefined {
    const start = this.#start;
    const end = this.#decoder.frameEnd(this.#bytes, start, this.#end, this.#base);
    if (end > this.#end) return undefined;
    this.#start = end;
    return this.#decoder.read(this.#bytes, start, end, this.#base);
  }

  checkEmpty(): void {
    if (this.#start < this.#end) {
      this.#decoder.wholeFrameEnd(this.#bytes, this.#start, this.#end, this.#base);
    }
  }
}

export function decodeStream(decoder: Decoder): TransformStream<unknown, DecodedFrame> {
  const pending = new Pending(decoder);
  return pacedTransform<DecodedFrame>({
    async transform(chunk, { enqueue, demand }) {
      const bytes = checkBytes(chunk, 'decodeStream: a chunk');
      for (let at = 0, { length } = bytes; at < length; at += PIECE_BYTES) {
        const wait = demand();
        if (wait) await wait;
        checkLive(bytes, 'decodeStream: a chunk');
        pending.push(bytes.subarray(at, at + PIECE_BYTES));
        for (let frame = pending.take(); frame; frame = pending.take()) enqueue(frame);
      }
    },
    flush: () => pending.checkEmpty(),
  });
}
