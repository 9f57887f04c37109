export { BinaryError, type BinaryErrorCode } from './errors.ts';
export { rowCodec } from './row/codec.ts';
export type { RowCodec } from './row/types.ts';
export { schema } from './schema.ts';
export type { Infer, InferInput, Schema } from './types.ts';
export { wireCodec } from './wire/codec.ts';
export { parseProtocolHeader } from './wire/decoder.ts';
export { defaultRegistry, Registry } from './wire/registry.ts';
export type { Frame, FrameBuilder, WireCodec } from './wire/types.ts';
