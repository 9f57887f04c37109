import type { DType } from '../typed/types.ts';
import type { Functions } from './general.ts';

/** What a kernel needs to inline the functions of a `vectorMath` object. */
export interface Inlinable {
  readonly fields: readonly string[];
  readonly dtype: DType;
  readonly isSubclass: boolean;
  /** Gives a tuple of zeros. */
  readonly create: () => object;
  /** They take what is not plainly right. */
  readonly general: Functions;
}

export const inlinables: WeakMap<object, Inlinable> = /* @__PURE__ */ new WeakMap();
