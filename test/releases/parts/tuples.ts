// The core of 5fd6374, but for its default export.
import {
  type AnyNamedTypedTuple,
  configure,
  type DType,
  type InterleavedLayout,
  interleave,
  isNamedTypedTuple,
  type Mesh,
  type NamedTypedTuple,
  namedtypedtuple,
  type PartialTuple,
  type TupleArray,
  type TupleArrayLayout,
  type TupleFactory,
  type TupleRef,
} from 'named-typed-tuple';
import { check } from './check.js';

configure({ codegen: true });

const dtype = 'float32' satisfies DType;
export const Point: TupleFactory<['x', 'y'], 'float32'> = namedtypedtuple(['x', 'y'], {
  dtype,
  name: 'Point',
});
export class Arrow extends Point {
  get reach(): number {
    return Math.hypot(this.x, this.y);
  }
}
check([new Arrow([3, 4]).reach, Arrow.of(6, 8).reach], [5, 10]);

const point: NamedTypedTuple<['x', 'y'], 'float32'> = Point.fromObject({ x: 2, y: 1 }).sort();
const tail: PartialTuple<'x' | 'y', 'float32'> | null = point.slice(1);
check(
  [`${point}`, tail, point.ind2key(0), point.key2ind('x')],
  ['Point(x=2, y=1)', { x: 2 }, 'y', 1],
);
check(
  Point.from([1, 2], (value, _index, field) => (field === 'y' ? -value : value)),
  { x: 1, y: -2 },
);
const typed: Float32Array = Point(new ArrayBuffer(16), 8);
const wide: BigInt64Array = Point([1n, 2n], 'int64');
const found: AnyNamedTypedTuple[] = ([typed, wide, [1, 2]] as unknown[]).filter(isNamedTypedTuple);
check(found.length, 2);

let points: TupleArray<['x', 'y'], 'float32'> = Point.array([[3, 4], { x: 1, y: 2 }]);
const lift = (ref: TupleRef<['x', 'y'], 'float32'>): void => {
  ref.y += 1;
};
points.sort((a, b) => a.x - b.x).forEach(lift);
const layout: TupleArrayLayout<'float32', false> = points.layout;
points = Point.view(points.buffer, layout);
check(
  [points.get(0), points.tuple(1), points.column('y').stride],
  [{ x: 1, y: 3 }, { x: 3, y: 5 }, 2],
);
points = Point.planar({ x: Float32Array.of(1, 2), y: Float32Array.of(3, 4) });
check(points.swap(0, 1).subarray(1).slice(), [{ x: 1, y: 3 }]);
check(Point.view(Uint8Array.of(255, 0), { dtype: 'uint8', normalized: true }).at(0).x, 1);

const Vertex: InterleavedLayout<{ position: typeof Point }> = interleave({ position: Point });
const mesh: Mesh<{ position: typeof Point }> = Vertex.view(Vertex.array(2).buffer, { length: 1 });
mesh.attributes.position.fill([1, 2]);
const stepMode: 'vertex' = Vertex.webgpu().stepMode;
check([mesh.bytes.length, Vertex.webgl()[0]?.size, stepMode], [8, 2, 'vertex']);
