import { checkBytes } from '../support/bytes.ts';
import { outOfRange } from '../support/errors.ts';
import { arrayOf, checkRequest, type Request } from './from-arrow.ts';
import { messagesOfFile, StreamDecoder } from './ipc/decode.ts';
import { SCHEMA } from './ipc/guard.ts';
import {
  bytesAfterEnd,
  cutShort,
  hasMagic,
  type Message,
  type Next,
  nextIn,
  PADDED_MAGIC_BYTES,
} from './ipc/messages.ts';
import { type Supply, streamOf, supplyOf } from './supply.ts';
import { batchesOf } from './tables.ts';
import type { ArrowStream, Reading } from './types.ts';

/** The bytes that have come and are not yet a message. They grow with the input, not with its claims. */
class Pending {
  bytes: Uint8Array = new Uint8Array(0);
  readonly #chunks: Supply;

  constructor(chunks: Supply) {
    this.#chunks = chunks;
  }

  /** Gives whether there are now so many bytes. */
  async reach(needed: number): Promise<boolean> {
    const pieces = [this.bytes];
    let total = this.bytes.length;
    while (total < needed) {
      const { done, value } = await this.#chunks.next();
      if (done) break;
      // A copy, as a supply may use its buffer again.
      pieces.push(new Uint8Array(checkBytes(value, 'readArrow: a chunk')));
      total += pieces.at(-1)!.length;
    }
    if (pieces.length === 1) return total >= needed;
    this.bytes = new Uint8Array(total);
    let at = 0;
    for (const piece of pieces) {
      this.bytes.set(piece, at);
      at += piece.length;
    }
    return total >= needed;
  }

  skip(count: number): void {
    this.bytes = this.bytes.subarray(count);
  }
}

function tooMany(subject: string, maxBytes: number, count: number): RangeError {
  return outOfRange(`readArrow: the bytes of ${subject}`, `at most ${maxBytes} (maxBytes)`, count);
}

/** Waits for the message or the end marker that begins at `start`. */
async function nextOf(
  pending: Pending,
  start: number,
  maxBytes: number,
): Promise<Exclude<Next, { needed: number }>> {
  for (;;) {
    const next = nextIn(pending.bytes.subarray(start));
    if (!('needed' in next)) return next;
    if (next.needed > maxBytes) throw tooMany('a batch', maxBytes, next.needed);
    if (!(await pending.reach(start + next.needed))) throw cutShort();
  }
}

async function* messagesIn(
  chunks: Supply,
  decoder: StreamDecoder,
  maxBytes: number,
): AsyncGenerator<Message> {
  const pending = new Pending(chunks);
  await pending.reach(PADDED_MAGIC_BYTES);
  const isFile = hasMagic(pending.bytes, 0);
  if (isFile) {
    const first = await nextOf(pending, PADDED_MAGIC_BYTES, maxBytes);
    if (!('message' in first && first.message.kind === SCHEMA)) {
      // apache-arrow's files have their schema at the end alone, so all must be held.
      if (await pending.reach(maxBytes + 1)) {
        throw tooMany('a file with its schema last', maxBytes, pending.bytes.length);
      }
      return yield* messagesOfFile(pending.bytes);
    }
    pending.skip(PADDED_MAGIC_BYTES);
  }
  while (isFile || (await pending.reach(1))) {
    const next = await nextOf(pending, 0, maxBytes);
    if ('endMarker' in next) {
      // What follows in a file is its index, which a stream has no use for.
      if (isFile) await chunks.return?.();
      else if (await pending.reach(next.endMarker + 1)) throw bytesAfterEnd();
      return;
    }
    pending.skip(next.message.bytes.length);
    yield next.message;
  }
  decoder.checkUnmarkedEnd();
}

async function* decodeAll(chunks: Supply, request: Request): AsyncGenerator<unknown> {
  const decoder = new StreamDecoder(request.maxBytes);
  let firstRow = 0;
  for await (const message of messagesIn(chunks, decoder, request.maxBytes)) {
    if (!decoder.accept(message)) continue;
    const array = arrayOf(batchesOf(decoder.tableOf([message]), 'readArrow'), request, firstRow);
    firstRow += array.length;
    yield array;
  }
}

/**
 * A stream of planar arrays, one for each batch of an Arrow stream. The type and the options are as
 * for `fromArrow`. Bytes are asked for only when an array is.
 *
 * @example
 * const arrays = readArrow(writeArrow([Point.array(2), Point.array(3)]), Point);
 * arrays.getReader().read().then(({ value }) => value?.length);
 */
export const readArrow = function readArrow(
  stream: unknown,
  type?: unknown,
  options?: unknown,
): unknown {
  const request = checkRequest('readArrow', type, options);
  const supply = supplyOf(
    stream,
    'readArrow: stream',
    'a stream or an iterable of bytes (fromArrow takes them whole)',
  );
  return streamOf(decodeAll(supply, request), supply);
} as Reading<ArrowStream, 'stream'>;
