import { invalid } from '../../support/errors.ts';
import { checkOptions, checkRange, isIterable } from '../../support/validate.ts';
import { checkBytes } from '../bytes.ts';
import { damaged, surface } from '../errors.ts';
import { definitionOf, MAX_NESTING } from '../field.ts';
import type { Schema } from '../types.ts';
import { MAX_ENCODED_BYTES } from '../writer.ts';
import { Decoder } from './decoder.ts';
import { Builder, encode } from './encoder.ts';
import type { DecodedFrame } from './frame.ts';
import { defaultRegistry, Registry, tableOf } from './registry.ts';
import { decodeStream, encodeStream } from './streams.ts';
import type { WireCodec } from './types.ts';

function checkRegistry(schemas: unknown): Registry {
  if (schemas instanceof Registry) return schemas;
  const list = definitionOf(schemas) ? [schemas] : schemas;
  if (!isIterable(list))
    throw invalid(
      'wireCodec: the first argument',
      'a Registry, a schema or a list of schemas',
      schemas,
    );
  const registry = new Registry();
  for (const schema of list) registry.register(schema as Schema);
  return registry;
}

function* framesOf(decoder: Decoder, bytes: Uint8Array): Generator<DecodedFrame, void> {
  const { length } = bytes;
  for (let start = 0; start < length; ) {
    const end = decoder.wholeFrameEnd(bytes, start, bytes.length, 0);
    yield decoder.read(bytes, start, end, 0);
    start = end;
  }
}

/**
 * Encodes and decodes self-describing frames, for streams that mix types. A registry stays live:
 * the codec also decodes what is registered later.
 *
 * @example
 * const wire = wireCodec([User]);
 * wire.decode(wire.encode(User, { id: 7, name: 'Ada' })).get('name'); // => 'Ada'
 */
export function wireCodec<S extends Schema = Schema>(
  registryOrSchemas: Registry | Iterable<S> | S = defaultRegistry,
  options?: {
    /** The most bytes in a tuple to be decoded; 16 MiB by default. */
    readonly maxSize?: number | undefined;
    /** How deep tuples to be decoded may be nested, the outermost included; 64 by default. */
    readonly maxDepth?: number | undefined;
  },
): WireCodec<S> {
  const { maxSize = 2 ** 24, maxDepth = 64 } = checkOptions(options, 'wireCodec', [
    'maxSize',
    'maxDepth',
  ]);
  const decoder = new Decoder(
    tableOf(checkRegistry(registryOrSchemas)),
    checkRange(maxSize, 'wireCodec: maxSize', 1, MAX_ENCODED_BYTES),
    // No schema is deeper than this anyway.
    Math.min(checkRange(maxDepth, 'wireCodec: maxDepth', 1, Number.MAX_SAFE_INTEGER), MAX_NESTING),
  );
  const codec = {
    encode,
    builder: (schema: unknown, buffer?: unknown): Builder => new Builder(schema, buffer),
    decode(input: unknown): DecodedFrame {
      const bytes = checkBytes(input, 'decode: bytes');
      const end = decoder.wholeFrameEnd(bytes, 0, bytes.length, 0);
      if (end < bytes.length)
        throw surface(
          damaged(
            'TrailingBytes',
            'the frame is followed by more bytes (decodeAll reads many)',
            end,
          ),
        );
      return decoder.read(bytes, 0, end, 0);
    },
    decodeAll: (input: unknown): Iterable<DecodedFrame> =>
      framesOf(decoder, checkBytes(input, 'decodeAll: bytes')),
    encodeStream,
    decodeStream: (): unknown => decodeStream(decoder),
  };
  return Object.freeze(codec) as unknown as WireCodec<S>;
}
