export { equals } from './equals.ts';
export { hash } from './hash.ts';
export { intern, tupleSpace } from './intern.ts';
export { TupleType } from './sizes.ts';
export { MutabilityError, tuple } from './tuple.ts';
export type { Tuple, TupleSpace } from './types.ts';
