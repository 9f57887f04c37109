import type { ItemOf, StructArray, StructArrayLayout } from '../array/struct-types.ts';
import type { BufferOf, Options, OwnBuffer, ViewSource } from '../array/tuple-types.ts';
import type { Normalization, StoredDType } from '../layout/encoding.ts';
import type { AnyFactory } from '../typed/types.ts';
import type { StepMode, WebGLAttribute, WebGPULayout } from './formats.ts';

export type AttributeSpec =
  | AnyFactory
  | StoredDType
  | {
      /** The attribute's fields, or the dtype of a scalar. */
      readonly type: AnyFactory | StoredDType;
      /** How the fields are stored; by default in the factory's dtype. */
      readonly dtype?: StoredDType | undefined;
      /** Makes a tuple a column-major matrix. The `Mat` shapes are matrices without it. */
      readonly columns?: number | undefined;
      /** Whether integers read as 0..1 or -1..1. */
      readonly normalized?: Normalization | undefined;
      /** Its place in the vertex; by default the next multiple of 4. */
      readonly byteOffset?: number | undefined;
    };

/**
 * Vertices in one buffer.
 *
 * @example
 * const mesh: Mesh<{ position: typeof Vec3 }> = interleave({ position: Vec3 }).array(3);
 */
export interface Mesh<Specs, B extends ArrayBufferLike = ArrayBufferLike>
  extends StructArray<Specs, B> {}

/**
 * What `interleave` gives.
 *
 * @example
 * const Vertex: InterleavedLayout<{ position: typeof Vec3 }> = interleave({ position: Vec3 });
 */
export interface InterleavedLayout<Specs> {
  /** The bytes of one vertex. */
  readonly byteStride: number;
  /** New memory: so many vertices of zeros, or a copy of these items. */
  array<Shared extends boolean = false>(
    lengthOrItems: number | Iterable<ItemOf<Specs>>,
    options?: Options<{ shared: Shared }>,
  ): Mesh<Specs, OwnBuffer<Shared>>;
  /** Vertices over the source's own memory. */
  view<Source extends ViewSource>(
    source: Source,
    options?: Options<StructArrayLayout>,
  ): Mesh<Specs, BufferOf<Source>>;
  /** The arguments of `vertexAttribPointer` for each attribute, and each column of a matrix. */
  webgl(): WebGLAttribute<keyof Specs & string>[];
  /** A `GPUVertexBufferLayout`, with shader locations counted from `firstLocation`, or 0. */
  webgpu<Step extends StepMode = 'vertex'>(
    options?: Options<{ stepMode: Step; firstLocation: number }>,
  ): WebGPULayout<NoInfer<Step>>;
}
