export { fromArrow } from './from-arrow.ts';
export { readArrow, writeArrow } from './streams.ts';
export { toArrow } from './to-arrow.ts';
export type { InferredArray } from './types.ts';
