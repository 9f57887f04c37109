import { invalid } from '../../support/errors.ts';
import { isObject } from '../../support/validate.ts';
import { checkBytes } from '../bytes.ts';
import { checkSchema } from '../field.ts';
import type { Decoder } from './decoder.ts';
import { encode } from './encoder.ts';
import { DecodedFrame } from './frame.ts';
import { planOf } from './plan.ts';

/** How much of a chunk is taken in before the frames so far have been read. */
const PIECE_BYTES = 65_536;

function encodeMessage(message: unknown): Uint8Array {
  if (Array.isArray(message) && message.length === 2) return encode(message[0], message[1]);
  if (isObject(message) && 'schema' in message && !(message instanceof DecodedFrame))
    return encode(message.schema, message.values);
  throw invalid('encodeStream: a chunk', '{ schema, values } or [schema, values]', message);
}

export function encodeStream(schema: unknown): TransformStream<unknown, Uint8Array> {
  if (schema !== undefined) planOf(checkSchema(schema, 'encodeStream: schema'));
  return new TransformStream({
    transform(chunk, controller) {
      controller.enqueue(schema === undefined ? encodeMessage(chunk) : encode(schema, chunk));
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
      this.#bytes = new Uint8Array(Math.max(2 * kept.length + piece.length, PIECE_BYTES));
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
    if (this.#start < this.#end)
      this.#decoder.wholeFrameEnd(this.#bytes, this.#start, this.#end, this.#base);
  }
}

/**
 * A transformer must queue every frame of a chunk at once, and loses them if a later one is
 * damaged. So this one only takes bytes in, and its readable side decodes one frame a read.
 */
export function decodeStream(decoder: Decoder): TransformStream<unknown, DecodedFrame> {
  const pending = new Pending(decoder);
  let wantMore: (() => void) | undefined;
  const intake = new TransformStream<unknown, undefined>({
    async transform(chunk, controller) {
      const bytes = checkBytes(chunk, 'decodeStream: a chunk');
      for (let at = 0; at < bytes.length; at += PIECE_BYTES) {
        if (at > 0) {
          await new Promise<void>((resolve) => {
            wantMore = resolve;
          });
        }
        controller.enqueue(undefined);
        pending.push(bytes.subarray(at, at + PIECE_BYTES));
      }
    },
  });
  const arrivals = intake.readable.getReader();
  const stop = (reason: unknown): Promise<void> => {
    const cancelled = arrivals.cancel(reason);
    wantMore?.();
    return cancelled;
  };
  const readable = new ReadableStream<DecodedFrame>(
    {
      start(controller) {
        // An abort shows at once, not at the next read.
        arrivals.closed.catch((reason) => controller.error(reason));
      },
      async pull(controller) {
        try {
          for (;;) {
            const frame = pending.take();
            if (frame) return controller.enqueue(frame);
            wantMore?.();
            if ((await arrivals.read()).done) break;
          }
          pending.checkEmpty();
          controller.close();
        } catch (error) {
          // The writing side fails with the same error, if it has not failed already.
          stop(error).catch(() => {});
          throw error;
        }
      },
      cancel: stop,
    },
    { highWaterMark: 0 },
  );
  return Object.defineProperty(intake, 'readable', { value: readable }) as never;
}
