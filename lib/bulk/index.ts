export { arena } from './arena.ts';
export { compose } from './compose.ts';
export { convert } from './convert.ts';
export { add, addScaled, clamp, multiply, scale } from './elementwise.ts';
export { normalize } from './normalize.ts';
export { bounds, mean, peak, rms, sum } from './reductions.ts';
export { argsort, gather, sortBy } from './sorting.ts';
export { transform } from './transform.ts';
export type { Arena } from './types.ts';
