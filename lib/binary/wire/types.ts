import type { RecordOrFrame } from '../../typed/types.ts';
import type { Bytes, Infer, InferInput, Output, Schema } from '../types.ts';

export type FrameHeader = {
  protocolVersion: number;
  /** The newest version whose required fields the writer set. */
  tupleVersion: number;
  namespaceHash: number;
  hash: number;
  /** The number of fields in the writer's schema. */
  fieldCount: number;
  /** The bytes of one offset. */
  fieldSize: number;
  /** The bytes of the tuple: the frame without its first byte and its length. */
  contentLength: number;
  /** As written; `null` marks an absent field. */
  offsets: (number | null)[];
};

/** Methods take the schema from `this`, so that any frame passes as a plain `Frame`. */
type HasSchema = { readonly schema: Schema };

/**
 * One tuple from the wire. Its values are decoded when asked for.
 *
 * @example
 * const greet = (frame: Frame): string => (frame.is(User) ? frame.get('name') : 'stranger');
 */
export interface Frame<out S extends Schema = Schema> {
  /** The registered schema that decodes it. */
  readonly schema: S;
  /** What its header says. */
  readonly header: FrameHeader;
  /** A copy of its encoded values. */
  readonly payload: Uint8Array<ArrayBuffer>;
  /** Whether it is of this schema, or of a later version of it. */
  is<Other extends Schema>(schema: Other): this is Frame<Other>;
  /** Where a field's value begins in the payload; `null` if it is absent. */
  offset<Self extends HasSchema>(
    this: Self,
    field: keyof Output<Self['schema']> & string,
  ): number | null;
  /** Decodes one field alone. */
  get<Self extends HasSchema, Field extends keyof Output<Self['schema']> & string>(
    this: Self,
    field: Field,
  ): Output<Self['schema']>[Field];
  /** Decodes every field. */
  toObject<Self extends HasSchema>(this: Self): Output<Self['schema']>;
}

type FrameOf<S> = S extends Schema ? Frame<S> : never;

type Message<S> = S extends Schema
  ?
      | { readonly schema: S; readonly values: InferInput<S> }
      | readonly [schema: S, values: InferInput<S>]
  : never;

/**
 * Collects the fields of one frame.
 *
 * @example
 * const builder: FrameBuilder<typeof User> = wireCodec(User).builder(User);
 */
export interface FrameBuilder<S extends Schema, Result = Uint8Array> {
  /** Sets a field, or with `null` leaves it out. */
  put<Field extends keyof InferInput<S> & string>(field: Field, value: InferInput<S>[Field]): this;
  /** The frame of the fields so far. */
  build(): Result;
}

/**
 * What `wireCodec` gives.
 *
 * @example
 * const wire: WireCodec<typeof User> = wireCodec([User]);
 */
export interface WireCodec<Known extends Schema = Schema> {
  /** One frame. */
  encode<S extends Schema>(
    schema: S,
    values: InferInput<S> | Infer<S> | RecordOrFrame,
  ): Uint8Array<ArrayBuffer>;
  /** Writes a frame into your own memory, and gives the number of its bytes. */
  encodeInto<S extends Schema>(
    target: Bytes,
    byteOffset: number,
    schema: S,
    values: InferInput<S> | Infer<S> | RecordOrFrame,
  ): number;
  /** Builds a frame field by field. */
  builder<S extends Schema>(schema: S): FrameBuilder<S, Uint8Array<ArrayBuffer>>;
  /** Builds a frame field by field, at the start of `buffer`. */
  builder<S extends Schema>(schema: S, buffer: Bytes): FrameBuilder<S, Uint8Array>;
  /** The one frame in these bytes. */
  decode(bytes: Bytes): FrameOf<Known>;
  /** Iterates frames that lie back to back. */
  decodeAll(bytes: Bytes): IterableIterator<FrameOf<Known>>;
  /** From `{ schema, values }` or `[schema, values]` to frames. */
  encodeStream(): TransformStream<Message<Known>, Uint8Array<ArrayBuffer>>;
  /** From values of one schema to frames. */
  encodeStream<S extends Schema>(
    schema: S,
  ): TransformStream<InferInput<S>, Uint8Array<ArrayBuffer>>;
  /** From bytes, cut anywhere, to frames. */
  decodeStream(): TransformStream<Bytes, FrameOf<Known>>;
}
