export type { ArrayOf, RefOf, TupleOf } from './array/factory-types.ts';
export type { ListOf } from './array/list-types.ts';
export type {
  FixedArray,
  StructArray,
  StructArrayLayout,
  StructChannels,
  StructRef,
} from './array/struct-types.ts';
export type { PlanarArray, TupleArray, TupleArrayLayout, TupleRef } from './array/tuple-types.ts';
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
export { interleave } from './vertex/interleave.ts';
export type { InterleavedLayout, Mesh } from './vertex/types.ts';
