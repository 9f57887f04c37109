import type { AnyFactory } from '../typed/types.ts';
import type {
  BufferOf,
  Normalization,
  Options,
  OwnBuffer,
  StoredDType,
  TupleArray,
  ViewSource,
} from './types.ts';
import type { WebGLAttribute, WebGPULayout } from './vertex-formats.ts';

export type AttributeSpec =
  | AnyFactory
  | {
      /** The attribute's fields. */
      readonly type: AnyFactory;
      /** How they are stored; by default the factory's dtype. */
      readonly dtype?: StoredDType | undefined;
      /** Whether integers read as 0..1 or -1..1. */
      readonly normalized?: Normalization | undefined;
      /** Its place in the vertex; by default the next multiple of 4. */
      readonly byteOffset?: number | undefined;
    };

type FactoryOf<Spec> = Spec extends { readonly type: infer Factory extends AnyFactory }
  ? Factory
  : Extract<Spec, AnyFactory>;

type AttributeArray<Spec, B extends ArrayBufferLike> = TupleArray<
  [...FactoryOf<Spec>['fields']],
  Spec extends { readonly dtype: infer D extends StoredDType } ? D : FactoryOf<Spec>['dtype'],
  Spec extends { readonly normalized: infer Normalized extends Normalization } ? Normalized : false,
  B
>;

/**
 * Vertices in one buffer.
 *
 * @example
 * const mesh: Mesh<{ position: typeof Vec3 }> = interleave({ position: Vec3 }).array(3);
 */
export interface Mesh<Specs, B extends ArrayBufferLike = ArrayBufferLike> {
  /** A tuple array for each attribute, all over the same buffer. */
  readonly attributes: { readonly [Name in keyof Specs]: AttributeArray<Specs[Name], B> };
  /** The number of vertices. */
  readonly length: number;
  /** The buffer that holds them. */
  readonly buffer: B;
  /** Their bytes, not copied: ready for `bufferData` or `writeBuffer`. */
  readonly bytes: Uint8Array<B>;
}

/**
 * What `interleave` gives.
 *
 * @example
 * const Vertex: InterleavedLayout<{ position: typeof Vec3 }> = interleave({ position: Vec3 });
 */
export interface InterleavedLayout<Specs> {
  /** The bytes of one vertex. */
  readonly byteStride: number;
  /** So many vertices of zeros, in new memory. */
  array<Shared extends boolean = false>(
    length: number,
    options?: Options<{ shared: Shared }>,
  ): Mesh<Specs, OwnBuffer<Shared>>;
  /** Vertices over the source's own memory. */
  view<Source extends ViewSource>(
    source: Source,
    options?: Options<{ byteOffset: number; length: number }>,
  ): Mesh<Specs, BufferOf<Source>>;
  /** The arguments of `vertexAttribPointer` for each attribute. */
  webgl(): WebGLAttribute<keyof Specs & string>[];
  /** A `GPUVertexBufferLayout`, with shader locations counted from 0. */
  webgpu(): WebGPULayout;
}
