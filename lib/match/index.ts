export { double, int } from './criteria.ts';
export { criteriaMatcher, elementMatcher, isTupleTypeMatched, optional } from './matcher.ts';
export { elementTypesOf, isLeaf } from './shapes.ts';
export * from './size-guards.ts';
export type { Criterion, ElementMatcher, Matcher, Optional } from './types.ts';
