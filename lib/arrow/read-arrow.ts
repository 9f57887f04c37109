import { arrayOf } from './from-arrow.ts';
import { StreamDecoder } from './ipc/decode.ts';
import { messagesIn } from './ipc/incoming.ts';
import { checkRequest, type Request, readsText } from './request.ts';
import { type Supply, streamOf, supplyOf } from './supply.ts';
import type { ArrowStream, Reading } from './types.ts';

async function* decodeAll(chunks: Supply, request: Request): AsyncGenerator<unknown> {
  const { maxBytes } = request;
  const decoder = new StreamDecoder(maxBytes, maxBytes, readsText(request));
  let firstRow = 0;
  for await (const message of messagesIn(chunks, maxBytes, () => decoder.checkUnmarkedEnd())) {
    const batch = decoder.accept(message);
    if (!batch) continue;
    const array = arrayOf(decoder.tableOf([batch]), request, firstRow);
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
