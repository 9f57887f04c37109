export { checkWgsl } from './check-wgsl.ts';
export { fromWgsl } from './from-wgsl.ts';
export type { WgslBinding, WgslDeclarations } from './types.ts';
