import type { Family } from '../typed/constructor.ts';
import { blankTuple } from '../typed/constructor.ts';
import type { TupleClass } from '../typed/subclass.ts';
import type { DType } from '../typed/types.ts';
import type { Formula } from './formulas.ts';
import type { Functions } from './general.ts';

/** What makes the tuples that functions give. */
export interface Maker {
  readonly fields: readonly string[];
  readonly dtype: DType;
  readonly isSubclass: boolean;
  /** Gives a tuple of zeros. */
  readonly create: () => object;
}

export function makerOf(factory: object, family: Family): Maker {
  const { fields, dtype } = family.own;
  const create = (): object => blankTuple(family, factory as TupleClass);
  return { fields, dtype, isSubclass: factory !== family.Factory, create };
}

/** What the functions of `vectorMath` and its like are compiled from, alone or into a kernel. */
export interface Inlinable extends Maker {
  readonly formulas: Readonly<Record<string, Formula>>;
  /** By the `shape` of an output. */
  readonly makers: Readonly<Record<string, Maker>>;
  /** They take what is not plainly right. */
  readonly general: Functions;
}

export const inlinables: WeakMap<object, Inlinable> = /* @__PURE__ */ new WeakMap();
