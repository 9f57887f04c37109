export { fromArrow } from './from-arrow.ts';
export { readArrow } from './read-arrow.ts';
export { toArrow } from './to-arrow.ts';
export type { InferredArray } from './types.ts';
export { writeArrow } from './write-arrow.ts';
