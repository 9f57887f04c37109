import type { AnyFactory, DType, FieldNames, Named } from '../typed/types.ts';

export type NumberDType = Exclude<DType, 'int64' | 'uint64'>;
export type NumberFactory = AnyFactory & { readonly dtype: NumberDType };

/**
 * A square, column-major matrix: a list as gl-matrix has it, three.js's, or one with the fields of
 * a `Mat` shape, such as a DOMMatrix. As a 3 × 3, a DOMMatrix that `is2D` is its 2D transform.
 *
 * @example
 * const identity: Matrix = [1, 0, 0, 1];
 */
export type Matrix =
  | (ArrayLike<number> & object)
  | { readonly elements: ArrayLike<number> }
  | Readonly<Record<'m11' | 'm12' | 'm21' | 'm22', number>>;

/** A tuple, ref or object with a number for each field. Fields known only at run time allow any. */
type Vector<F extends FieldNames> = string extends F[number] ? object : Named<F, number>;

export type Quaternion = { x: number; y: number; z: number; w: number };

/** Gives a new tuple or, with a last argument `out`, writes there and gives that. */
export interface Operation<Args extends unknown[], In, Result> {
  (...args: Args): Result;
  <Out extends In = In & Result>(...args: [...Args, out: Out | undefined]): Out;
}

interface Operations<In, Result> {
  /** `a + b`. */
  readonly add: Operation<[a: Readonly<In>, b: Readonly<In>], In, Result>;
  /** `a - b`. */
  readonly subtract: Operation<[a: Readonly<In>, b: Readonly<In>], In, Result>;
  /** `a * b`, field by field. */
  readonly multiply: Operation<[a: Readonly<In>, b: Readonly<In>], In, Result>;
  /** `a / b`, field by field. */
  readonly divide: Operation<[a: Readonly<In>, b: Readonly<In>], In, Result>;
  /** Keeps each field from `min` to `max`, which are numbers or vectors. */
  readonly clamp: Operation<
    [a: Readonly<In>, min: Readonly<In> | number, max: Readonly<In> | number],
    In,
    Result
  >;
  /** Each field rounded down. */
  readonly floor: Operation<[a: Readonly<In>], In, Result>;
  /** Each field rounded up. */
  readonly ceil: Operation<[a: Readonly<In>], In, Result>;
  /** Each field as `Math.round` rounds it. */
  readonly round: Operation<[a: Readonly<In>], In, Result>;
  /** `a * k`. */
  readonly scale: Operation<[a: Readonly<In>, k: number], In, Result>;
  /** `a + b * k`. */
  readonly addScaled: Operation<[a: Readonly<In>, b: Readonly<In>, k: number], In, Result>;
  /** `-a`. */
  readonly negate: Operation<[a: Readonly<In>], In, Result>;
  /** `a + (b - a) * t`. */
  readonly lerp: Operation<[a: Readonly<In>, b: Readonly<In>, t: number], In, Result>;
  /** The smaller of each field. */
  readonly min: Operation<[a: Readonly<In>, b: Readonly<In>], In, Result>;
  /** The larger of each field. */
  readonly max: Operation<[a: Readonly<In>, b: Readonly<In>], In, Result>;
  /** The same direction at length 1; a zero vector stays zero. */
  readonly normalize: Operation<[a: Readonly<In>], In, Result>;
  /** The dot product. */
  readonly dot: (a: Readonly<In>, b: Readonly<In>) => number;
  /** The Euclidean length. */
  readonly length: (a: Readonly<In>) => number;
  /** The square of the length. */
  readonly lengthSquared: (a: Readonly<In>) => number;
  /** The length of `a - b`. */
  readonly distance: (a: Readonly<In>, b: Readonly<In>) => number;
  /** The square of the distance. */
  readonly distanceSquared: (a: Readonly<In>, b: Readonly<In>) => number;
  /** The angle between two directions, in radians from 0 to π. */
  readonly angle: (a: Readonly<In>, b: Readonly<In>) => number;
  /** Whether no field differs by more than `tolerance`, which is 0.000001 by default. */
  readonly equalsWithin: (a: Readonly<In>, b: Readonly<In>, tolerance?: number) => boolean;
}

interface Cross<In, Result> {
  /** The cross product. */
  readonly cross: Operation<[a: Readonly<In>, b: Readonly<In>], In, Result>;
  /** `v` rotated by a quaternion of length 1. */
  readonly rotate: Operation<[v: Readonly<In>, quaternion: Readonly<Quaternion>], In, Result>;
}

interface Transform<In, Result> {
  /** The matrix times `v`. If the matrix is larger, `v` is a point, and is divided by w. */
  readonly transform: Operation<[v: Readonly<In>, matrix: Matrix], In, Result>;
}

/**
 * What `vectorMath` gives for a factory.
 *
 * @example
 * const plane: VectorMath<typeof Point> = vectorMath(Point);
 */
export type VectorMath<P extends NumberFactory> = Operations<
  Vector<[...P['fields']]>,
  P['prototype']
> &
  (3 extends P['fields']['length'] ? Cross<Vector<[...P['fields']]>, P['prototype']> : unknown) &
  ([P['fields']['length'] & (2 | 3 | 4)] extends [never]
    ? unknown
    : Transform<Vector<[...P['fields']]>, P['prototype']>);

/** `never`, unless it is `Quat` or a matrix. */
export type HasOwnProduct<P extends NumberFactory> = '~quaternion' extends keyof P
  ? unknown
  : P['fields'][0] extends 'm11'
    ? unknown
    : never;

export type WithFieldProduct<P extends NumberFactory> = Omit<VectorMath<P>, 'multiply'> & {
  /** @deprecated This multiplies field by field. For the product, use `multiply` of `quatMath` or `matrixMath`. */
  readonly multiply: VectorMath<P>['multiply'];
};
