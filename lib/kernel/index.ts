export { kernel } from './kernel.ts';
export type { KernelReason } from './reasons.ts';
export type { Kernel, KernelExplanation, KernelOptions } from './types.ts';
