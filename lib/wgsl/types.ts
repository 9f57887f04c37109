import type { UnknownField } from '../array/struct-types.ts';
import type { Struct } from '../struct/types.ts';

/**
 * A uniform or storage variable of a shader.
 *
 * @example
 * const time: WgslBinding | undefined = fromWgsl('@group(0)@binding(0) var<uniform> time: f32;').bindings.time;
 */
export interface WgslBinding {
  readonly group: number;
  readonly binding: number;
  /** Its struct, or its element's if it `isArray`. What is no struct in the shader is the one field `value`. */
  readonly type: Struct<Readonly<Record<string, UnknownField>>>;
  /** Whether the variable itself is a runtime-sized array. */
  readonly isArray: boolean;
}

/**
 * What `fromWgsl` gives.
 *
 * @example
 * const shader: WgslDeclarations = fromWgsl('struct Light { power: f32 }');
 */
export interface WgslDeclarations {
  /** All but those with a bool in them, which no buffer can hold. */
  readonly structs: Readonly<Record<string, Struct<Readonly<Record<string, UnknownField>>>>>;
  readonly bindings: Readonly<Record<string, WgslBinding>>;
  /** The struct of each `var<immediate>`. What is no struct in the shader is the one field `value`. */
  readonly immediates: Readonly<Record<string, Struct<Readonly<Record<string, UnknownField>>>>>;
}
