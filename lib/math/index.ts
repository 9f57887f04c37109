export { matrixMath } from './matrix-math.ts';
export { quatMath } from './quat-math.ts';
export { type Shapes, shapes } from './shapes.ts';
export type { MatrixMath, QuatMath } from './spatial-types.ts';
export type { Matrix, VectorMath } from './types.ts';
export { vectorMath } from './vector-math.ts';
