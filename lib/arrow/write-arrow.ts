import { recordsOf } from '../bulk/arguments.ts';
import { invalid } from '../support/errors.ts';
import { libraryKind } from '../support/protocol.ts';
import { END_OF_STREAM, type Message, nextIn } from './ipc/messages.ts';
import { type Supply, streamOf, supplyOf } from './supply.ts';
import { encode, encodeNothing } from './to-arrow.ts';
import type { AnyRecords } from './types.ts';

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
  yield first ? Uint8Array.from(END_OF_STREAM) : encodeNothing();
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
