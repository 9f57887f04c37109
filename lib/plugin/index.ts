export { kernels } from './kernels.ts';
export type { KernelsOptions } from './types.ts';
