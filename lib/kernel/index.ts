export { kernel } from './kernel.ts';
export type { KernelReason } from './reasons.ts';
export { threads } from './threads/pool.ts';
export type { Kernel, KernelExplanation, KernelOptions, ThreadPool } from './types.ts';
