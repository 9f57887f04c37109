import { createFamily, defineStatics, type Family } from '../typed/constructor.ts';
import { createShape, createType } from '../typed/tuple-type.ts';
import type { DType } from '../typed/types.ts';
import { arrayStatics } from './tuple-statics.ts';

/** A factory of tuples and of their arrays, from arguments that have been checked. */
export function createFactory(name: string, fields: readonly string[], dtype: DType): Family {
  const family = createFamily(createType(createShape(name, fields), dtype));
  defineStatics(family.Factory, arrayStatics(family));
  return family;
}
