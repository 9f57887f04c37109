import { namedtypedtuple, type TupleFactory } from '../factory.ts';
import { IS_MATRIX } from '../support/protocol.ts';
import { checkOptions } from '../support/validate.ts';
import { checkDType } from '../typed/dtypes.ts';
import { matrixFields } from '../typed/matrices.ts';
import type { DType } from '../typed/types.ts';
import type { MatrixFields } from './matrix.ts';

/**
 * What `shapes` gives.
 *
 * @example
 * const doubles: Shapes<'float64'> = shapes({ dtype: 'float64' });
 */
export interface Shapes<D extends DType = 'float32'> {
  readonly Vec2: TupleFactory<['x', 'y'], D>;
  readonly Vec3: TupleFactory<['x', 'y', 'z'], D>;
  readonly Vec4: TupleFactory<['x', 'y', 'z', 'w'], D>;
  readonly Quat: TupleFactory<['x', 'y', 'z', 'w'], D> & {
    /** Only the type checker sees this, and tells it from `Vec4` by it. */
    readonly '~quaternion'?: undefined;
  };
  /** Column-major: `m21` is the top of the second column. */
  readonly Mat2: TupleFactory<MatrixFields<2>, D>;
  /** Column-major: `m31` is the x translation in two dimensions. */
  readonly Mat3: TupleFactory<MatrixFields<3>, D>;
  /** Column-major, named as DOMMatrix names them: `m41` is the x translation. */
  readonly Mat4: TupleFactory<MatrixFields<4>, D>;
  readonly Rgba: TupleFactory<['r', 'g', 'b', 'a'], D>;
}

/** The fields of a vector, or the size of a matrix. */
const SHAPES: Record<keyof Shapes, string | number> = {
  Vec2: 'xy',
  Vec3: 'xyz',
  Vec4: 'xyzw',
  Quat: 'xyzw',
  Mat2: 2,
  Mat3: 3,
  Mat4: 4,
  Rgba: 'rgba',
};

const known = new Map<DType, object>();

function createFactory(name: string, shape: string | number, dtype: DType): object {
  if (typeof shape === 'string') return namedtypedtuple([...shape], { name, dtype });
  const Factory = namedtypedtuple(matrixFields(shape), { name, dtype });
  Object.defineProperty(Factory.prototype, IS_MATRIX, { value: true });
  return Factory;
}

function createShapes(dtype: DType): object {
  const factories = {};
  for (const [name, shape] of Object.entries(SHAPES)) {
    let Factory: object | undefined;
    Object.defineProperty(factories, name, {
      enumerable: true,
      get: () => (Factory ??= createFactory(name, shape, dtype)),
    });
  }
  return Object.freeze(factories);
}

/**
 * Ready factories for vectors, matrices and colours. The same dtype always gives the same ones,
 * and each is made when it is first used.
 *
 * @example
 * const { Vec2, Mat4 } = shapes();
 * String(Vec2.of(1, 2)); // => 'Vec2(x=1, y=2)'
 * Mat4.fields[12]; // => 'm41'
 */
export function shapes<D extends DType = 'float32'>(options?: {
  /** The element type; `'float32'` by default. */
  readonly dtype?: D | undefined;
}): Shapes<NoInfer<D>> {
  const { dtype: given = 'float32' } = checkOptions(options, 'shapes', ['dtype']);
  const dtype = checkDType(given, 'shapes: dtype');
  if (!known.has(dtype)) known.set(dtype, createShapes(dtype));
  return known.get(dtype) as Shapes<D>;
}
