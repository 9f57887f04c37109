export { type Shapes, shapes } from './shapes.ts';
export type { Matrix, VectorMath } from './types.ts';
export { vectorMath } from './vector-math.ts';
