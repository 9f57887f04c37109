import { recordsOf } from '../bulk/arguments.ts';
import { checkBytes } from '../support/bytes.ts';
import { invalid, outOfRange } from '../support/errors.ts';
import { libraryKind } from '../support/protocol.ts';
import { isIterable, isObject } from '../support/validate.ts';
import { arrayOf, checkRequest, type Request } from './from-arrow.ts';
import { StreamDecoder } from './ipc/decode.ts';
import {
  bytesAfterEnd,
  cutShort,
  END_OF_STREAM,
  hasMagic,
  type Message,
  nextIn,
  PADDED_MAGIC_BYTES,
} from './ipc/messages.ts';
import { batchesOf } from './tables.ts';
import { encode } from './to-arrow.ts';
import type { AnyRecords, ArrowStream, Reading } from './types.ts';

interface Supply {
  next(): IteratorResult<unknown> | Promise<IteratorResult<unknown>>;
  return?(reason?: unknown): unknown;
}

function supplyOf(source: unknown, subject: string, expected: string): Supply {
  if (isObject(source) && typeof source.getReader === 'function') {
    // Not every browser can iterate a stream.
    const reader = (source as unknown as ReadableStream).getReader();
    return {
      next: () => reader.read() as Promise<IteratorResult<unknown>>,
      return: (reason) => reader.cancel(reason),
    };
  }
  if (isObject(source) && Symbol.asyncIterator in source)
    return (source as unknown as AsyncIterable<unknown>)[Symbol.asyncIterator]();
  if (isIterable(source) && !ArrayBuffer.isView(source)) return source[Symbol.iterator]();
  throw invalid(subject, expected, source);
}

/** Asks for an output only when it is read, and stops the supply on an error or a cancellation. */
function streamOf<Output>(outputs: AsyncIterator<Output>, supply: Supply): ReadableStream<Output> {
  const cancel = async (reason: unknown): Promise<void> => void (await supply.return?.(reason));
  return new ReadableStream<Output>(
    {
      async pull(controller) {
        try {
          const { done, value } = await outputs.next();
          if (done) controller.close();
          else controller.enqueue(value);
        } catch (error) {
          // The first error is the one to tell.
          cancel(error).catch(() => {});
          throw error;
        }
      },
      cancel,
    },
    { highWaterMark: 0 },
  );
}

async function* encodeAll(arrays: Supply): AsyncGenerator<Uint8Array<ArrayBuffer>> {
  let first: { readonly schema: Uint8Array; readonly signature: string } | undefined;
  for (let step = await arrays.next(), index = 0; !step.done; step = await arrays.next(), index++) {
    const storage = recordsOf(step.value, 'writeArrow', `array ${index}`);
    // Each is encoded as a whole stream, of which the schema is kept once and the end never.
    const bytes = encode(storage, 'stream', 'writeArrow');
    const schema = (nextIn(bytes) as { message: Message }).message.bytes;
    first ??= {
      schema: schema.slice(),
      signature: `${storage.layout.name} { ${storage.layout.signature} }`,
    };
    if (
      schema.length !== first.schema.length ||
      first.schema.some((byte, at) => byte !== schema[at])
    ) {
      const { name, signature } = storage.layout;
      throw invalid(
        `writeArrow: array ${index}`,
        `of the first one's type, ${first.signature}`,
        `${name} { ${signature} }`,
      );
    }
    yield bytes.subarray(index === 0 ? 0 : schema.length, -END_OF_STREAM.length);
  }
  yield Uint8Array.from(END_OF_STREAM);
}

/**
 * An Arrow stream with one batch for each array. An array is asked for only when the bytes before
 * it have been read, and is encoded at once, so one array can be filled again and again.
 *
 * @example
 * const stream: ReadableStream<Uint8Array> = writeArrow([Point.array(2), Point.array(3)]);
 */
export function writeArrow(
  arrays:
    | AnyRecords
    | Iterable<AnyRecords>
    | AsyncIterable<AnyRecords>
    | ReadableStream<AnyRecords>,
): ReadableStream<Uint8Array<ArrayBuffer>> {
  const supply = supplyOf(
    libraryKind(arrays) ? [arrays] : arrays,
    'writeArrow: arrays',
    'an iterable or a stream of arrays',
  );
  return streamOf(encodeAll(supply), supply);
}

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
      if (done) return false;
      // A copy, as a supply may use its buffer again.
      pieces.push(new Uint8Array(checkBytes(value, 'readArrow: a chunk')));
      total += pieces.at(-1)!.length;
    }
    if (pieces.length === 1) return true;
    this.bytes = new Uint8Array(total);
    let at = 0;
    for (const piece of pieces) {
      this.bytes.set(piece, at);
      at += piece.length;
    }
    return true;
  }

  skip(count: number): void {
    this.bytes = this.bytes.subarray(count);
  }
}

async function* decodeAll(chunks: Supply, request: Request): AsyncGenerator<unknown> {
  const [pending, decoder] = [new Pending(chunks), new StreamDecoder(request.maxBytes)];
  if (!(await pending.reach(PADDED_MAGIC_BYTES))) throw cutShort();
  const isFile = hasMagic(pending.bytes, 0);
  if (isFile) pending.skip(PADDED_MAGIC_BYTES);
  for (let firstRow = 0; ; ) {
    const next = nextIn(pending.bytes);
    if ('needed' in next) {
      if (next.needed > request.maxBytes)
        throw outOfRange(
          'readArrow: the bytes of a batch',
          `at most ${request.maxBytes} (maxBytes)`,
          next.needed,
        );
      if (!(await pending.reach(next.needed))) throw cutShort();
    } else if ('endMarker' in next) {
      // What follows in a file is its index, which a stream has no use for.
      if (isFile) return void (await chunks.return?.());
      if (await pending.reach(next.endMarker + 1)) throw bytesAfterEnd();
      return;
    } else {
      pending.skip(next.message.bytes.length);
      if (!decoder.accept(next.message)) continue;
      const array = arrayOf(
        batchesOf(decoder.tableOf([next.message]), 'readArrow'),
        request,
        firstRow,
      );
      firstRow += array.length;
      yield array;
    }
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
