import type { AnyFactory, NamedTypedTuple } from '../typed/types.ts';
import type { MatrixFields } from './matrix.ts';
import type { Matrix, Operation, Quaternion } from './types.ts';

export type FloatFactory<Fields extends string[]> = AnyFactory & {
  readonly fields: Readonly<Fields>;
  readonly dtype: 'float16' | 'float32' | 'float64';
};

type Point = { x: number; y: number; z: number };
type In<Value> = Readonly<Value>;

type Order = 'XYZ' | 'XZY' | 'YXZ' | 'YZX' | 'ZXY' | 'ZYX';
type FloatDType = FloatFactory<[]>['dtype'];

interface Rotations<Result, Vector> {
  /** No rotation. */
  readonly identity: Operation<[], Quaternion, Result>;
  /** The rotation by `b`, and then by `a`. */
  readonly multiply: Operation<[a: In<Quaternion>, b: In<Quaternion>], Quaternion, Result>;
  /** The rotation back, if `a` has the length 1. */
  readonly conjugate: Operation<[a: In<Quaternion>], Quaternion, Result>;
  /** The inverse, at any length but 0. */
  readonly invert: Operation<[a: In<Quaternion>], Quaternion, Result>;
  /** The same rotation at length 1; zeros stay zeros. */
  readonly normalize: Operation<[a: In<Quaternion>], Quaternion, Result>;
  /** From `a` to `b` at an even pace, by the shorter way. */
  readonly slerp: Operation<[a: In<Quaternion>, b: In<Quaternion>, t: number], Quaternion, Result>;
  /** The angle of the shortest turn from `a` to `b`, in radians from 0 to π. They have any length but 0. */
  readonly angle: (a: In<Quaternion>, b: In<Quaternion>) => number;
  /** The rotation by an angle in radians, about an axis of any length. */
  readonly fromAxisAngle: Operation<[axis: In<Point>, angle: number], Quaternion, Result>;
  /** An axis of length 1, and the angle about it in radians from 0 to 2π. With no rotation, the axis is x. */
  readonly toAxisAngle: Operation<
    [q: In<Quaternion>],
    { readonly axis: Point; angle: number },
    { axis: Vector; angle: number }
  >;
  /** The rotation of three.js's `Euler` with these angles in radians; `order` is `'XYZ'` by default. */
  readonly fromEuler: ((x: number, y: number, z: number) => Result) &
    Operation<[x: number, y: number, z: number, order: Order | undefined], Quaternion, Result>;
  /** The angles in radians that `fromEuler` makes this rotation of; `order` is `'XYZ'` by default. */
  readonly toEuler: ((q: In<Quaternion>) => Vector) &
    Operation<[q: In<Quaternion>, order: Order | undefined], Point, Vector>;
  /** The rotation in a 3 × 3 or a 4 × 4 matrix, which may scale too. */
  readonly fromMatrix: Operation<[matrix: Matrix], Quaternion, Result>;
  /** The shortest rotation from one direction to another. */
  readonly rotationTo: Operation<[from: In<Point>, to: In<Point>], Quaternion, Result>;
}

/**
 * What `quatMath` gives for a factory.
 *
 * @example
 * const { Quat } = shapes();
 * const quat: QuatMath<typeof Quat> = quatMath(Quat);
 */
export type QuatMath<P extends FloatFactory<['x', 'y', 'z', 'w']>> = Rotations<
  P['prototype'],
  NamedTypedTuple<['x', 'y', 'z'], P['dtype']>
>;

interface Square<Result> {
  /** The matrix that changes nothing. */
  readonly identity: Operation<[], Matrix, Result>;
  /** `a` times `b`: what `b` does, and then what `a` does. */
  readonly multiply: Operation<[a: Matrix, b: Matrix], Matrix, Result>;
  /** The inverse. A singular matrix is an error. */
  readonly invert: Operation<[m: Matrix], Matrix, Result>;
  /** Rows for columns. */
  readonly transpose: Operation<[m: Matrix], Matrix, Result>;
  /** How it scales a volume; below 0 if it mirrors. */
  readonly determinant: (m: Matrix) => number;
}

/** Their depths run from -1 and from 0, up to 1. */
type Api = 'webgl' | 'webgpu';

interface Rotating<Result> {
  /** Rotates in three dimensions, by a quaternion of length 1. */
  readonly rotation: Operation<[rotation: In<Quaternion>], Matrix, Result>;
}

interface Spatial<Result, D extends FloatDType> extends Rotating<Result> {
  /** Moves by a vector. */
  readonly translation: Operation<[offset: In<Point>], Matrix, Result>;
  /** Scales each axis, or all by one number. */
  readonly scaling: Operation<[scale: In<Point> | number], Matrix, Result>;
  /** Scales, then rotates, then moves. */
  readonly compose: Operation<
    [position: In<Point>, rotation: In<Quaternion>, scale: In<Point> | number],
    Matrix,
    Result
  >;
  /** What `compose` makes the matrix of. A mirror comes as a negative `scale.x`. */
  readonly decompose: Operation<
    [m: Matrix],
    { readonly position: Point; readonly rotation: Quaternion; readonly scale: Point },
    {
      position: NamedTypedTuple<['x', 'y', 'z'], D>;
      rotation: NamedTypedTuple<['x', 'y', 'z', 'w'], D>;
      scale: NamedTypedTuple<['x', 'y', 'z'], D>;
    }
  >;
  /** The view matrix of a camera at `eye`, which looks down its own -z. */
  readonly lookAt: Operation<[eye: In<Point>, target: In<Point>, up: In<Point>], Matrix, Result>;
  /** Puts an object at `eye`, with its -z towards `target`. It is the inverse of `lookAt`. */
  readonly targetTo: Operation<[eye: In<Point>, target: In<Point>, up: In<Point>], Matrix, Result>;
  /** The 3 × 3 that normals are multiplied by: the inverse transpose. */
  readonly normalMatrix: Operation<[m: Matrix], Matrix, NamedTypedTuple<MatrixFields<3>, D>>;
  /** A projection with a vertical angle of view in radians. For reversed depth, swap `near` and `far`. Either may be Infinity. */
  readonly perspective: Operation<
    [fovY: number, aspect: number, near: number, far: number, api: Api],
    Matrix,
    Result
  >;
  /** A parallel projection of a box. */
  readonly orthographic: Operation<
    [left: number, right: number, bottom: number, top: number, near: number, far: number, api: Api],
    Matrix,
    Result
  >;
}

/**
 * What `matrixMath` gives for a factory.
 *
 * @example
 * const { Mat3 } = shapes();
 * const m3: MatrixMath<typeof Mat3> = matrixMath(Mat3);
 */
export type MatrixMath<M extends FloatFactory<MatrixFields<2 | 3 | 4>>> = Square<M['prototype']> &
  (M['fields']['length'] extends 16
    ? Spatial<M['prototype'], M['dtype']>
    : M['fields']['length'] extends 9
      ? Rotating<M['prototype']>
      : unknown);
