import type { ArrayOf } from '../array/factory-types.ts';
import type { AnyStruct } from '../array/struct-types.ts';
import type { AnyFactory } from '../typed/types.ts';
import type { Struct, StructFields } from './types.ts';

/**
 * What `toMessage` gives. Only `buffers` is meant to be read.
 *
 * @example
 * const message: ArrayMessage = toMessage(Point.array(3));
 */
export interface ArrayMessage {
  /** The array's memory, which `postMessage` can transfer unless it is shared. */
  readonly buffers: ArrayBufferLike[];
  readonly format: string;
  readonly record: string;
  readonly planar: boolean;
  readonly length: number;
  readonly regions: readonly (readonly [buffer: number, byteOffset: number, byteStride: number])[];
}

export interface MessageReader {
  <Type extends AnyFactory | AnyStruct>(message: ArrayMessage, type: Type): ArrayOf<Type>;
  <Mesh>(
    message: ArrayMessage,
    type: { view(source: ArrayBufferLike): Mesh; readonly byteStride: number },
  ): Mesh;
  (message: ArrayMessage): ArrayOf<Struct<StructFields>>;
}
