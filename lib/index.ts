export type { ArrayOf, RefOf, TupleOf } from './array/factory-types.ts';
export { interleave } from './array/interleave.ts';
export type { InterleavedLayout, Mesh } from './array/interleave-types.ts';
export type {
  FixedArray,
  StructArray,
  StructArrayLayout,
  StructRef,
} from './array/nested/types.ts';
export type { PlanarArray, TupleArray, TupleArrayLayout, TupleRef } from './array/types.ts';
export {
  isNamedTypedTuple,
  namedtypedtuple as default,
  namedtypedtuple,
  type TupleFactory,
} from './factory.ts';
export { configure } from './support/codegen.ts';
export type {
  AnyNamedTypedTuple,
  DType,
  NamedTypedTuple,
  NamedValues,
  PartialTuple,
  RecordOrFrame,
} from './typed/types.ts';
