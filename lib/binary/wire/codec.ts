import { checkBytes } from '../../support/bytes.ts';
import { invalid } from '../../support/errors.ts';
import { ofThisCopy } from '../../support/protocol.ts';
import { checkLive, checkOptions, checkRange, isIterable } from '../../support/validate.ts';
import { checkMaxValues } from '../budget.ts';
import { damaged, surface } from '../errors.ts';
import { checkSchema, definitionOf, MAX_NESTING } from '../field.ts';
import { checkDelivery, encodeInto, type Result } from '../results.ts';
import type { Schema } from '../types.ts';
import { encodeWith, MAX_ENCODED_BYTES } from '../writer.ts';
import { Decoder } from './decoder.ts';
import { Builder } from './encoder.ts';
import type { DecodedFrame } from './frame.ts';
import { planOf } from './plan.ts';
import { defaultRegistry, Registry, tableOf } from './registry.ts';
import { decodeStream, encodeStream } from './streams.ts';
import type { WireCodec } from './types.ts';

function checkRegistry(schemas: unknown): Registry {
  if (schemas instanceof Registry) return schemas;
  const list = definitionOf(schemas) ? [schemas] : schemas;
  if (!isIterable(list)) {
    throw invalid(
      'wireCodec: the first argument',
      `a Registry${ofThisCopy(schemas, 'registry')}, a schema or a list of schemas`,
      schemas,
    );
  }
  const registry = new Registry();
  for (const schema of list) registry.register(schema as Schema);
  return registry;
}

function* framesOf(
  decoder: Decoder,
  bytes: Uint8Array,
  length: number,
): Generator<DecodedFrame, void> {
  for (let start = 0; start < length; ) {
    checkLive(bytes, 'decodeAll: bytes');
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
    /** The most values that one call may decode; by default 8,388,608, or one for each byte. */
    readonly maxValues?: number | undefined;
    /** Whether short results share a slab of memory, which is quicker; `false` by default. */
    readonly pooled?: boolean | undefined;
  },
): WireCodec<S> {
  const {
    maxSize = 2 ** 24,
    maxDepth = 64,
    maxValues,
    pooled,
  } = checkOptions(options, 'wireCodec', ['maxSize', 'maxDepth', 'maxValues', 'pooled']);
  const deliver = checkDelivery(pooled, 'wireCodec');
  const encode = (schema: unknown, values: unknown): Result =>
    encodeWith(planOf(checkSchema(schema, 'encode: schema')).writeFrame, values, deliver);
  const decoder = new Decoder(
    tableOf(checkRegistry(registryOrSchemas)),
    checkRange(maxSize, 'wireCodec: maxSize', 1, MAX_ENCODED_BYTES),
    // No schema is deeper than this anyway.
    Math.min(checkRange(maxDepth, 'wireCodec: maxDepth', 1, Number.MAX_SAFE_INTEGER), MAX_NESTING),
    checkMaxValues(maxValues, 'wireCodec'),
    pooled === true,
  );
  const codec = {
    encode,
    encodeInto: (target: unknown, byteOffset: unknown, schema: unknown, values: unknown): number =>
      encodeInto(
        planOf(checkSchema(schema, 'encodeInto: schema')).writeFrame,
        target,
        byteOffset,
        values,
      ),
    builder: (schema: unknown, buffer?: unknown): Builder => new Builder(schema, buffer, deliver),
    decode(input: unknown): DecodedFrame {
      const bytes = checkBytes(input, 'decode: bytes');
      const end = decoder.wholeFrameEnd(bytes, 0, bytes.length, 0);
      if (end < bytes.length) {
        throw surface(
          damaged(
            'TrailingBytes',
            'the frame is followed by more bytes (decodeAll reads many)',
            end,
          ),
        );
      }
      return decoder.read(bytes, 0, end, 0);
    },
    decodeAll(input: unknown): Iterable<DecodedFrame> {
      const bytes = checkBytes(input, 'decodeAll: bytes');
      return framesOf(decoder, bytes, bytes.length);
    },
    encodeStream: (schema?: unknown): unknown => encodeStream(encode, schema),
    decodeStream: (): unknown => decodeStream(decoder),
  };
  return Object.freeze(codec) as unknown as WireCodec<S>;
}
