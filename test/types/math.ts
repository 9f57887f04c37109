import { mat4 } from 'gl-matrix';
import { interleave, type NamedTypedTuple, namedtypedtuple, type TupleOf } from 'named-typed-tuple';
import {
  add,
  addScaled,
  arena,
  argsort,
  bounds,
  clamp,
  convert,
  gather,
  scale,
  sortBy,
  sum,
  transform,
} from 'named-typed-tuple/bulk';
import { shapes, vectorMath } from 'named-typed-tuple/math';
import { accepts, typeOf } from './same.js';

const { Vec2, Vec3, Mat4, Rgba } = shapes();
const v3 = vectorMath(Vec3);
const p = Vec3.of(1, 2, 3);
const points = Vec3.array(4);

accepts<Float32Array>(p);
accepts<Float64Array>(shapes({ dtype: 'float64' }).Quat());
typeOf(Mat4().m41).is<number>();
typeOf(v3.add(p, { x: 1, y: 2, z: 3 })).is<TupleOf<typeof Vec3>>();
typeOf(v3.addScaled(p, points.at(0), 2, { x: 0, y: 0, z: 0, id: 'a' }).id).is<string>();
typeOf(v3.cross(p, p, points.at(1)).z).is<number>();
typeOf(v3.length(points.at(0))).is<number>();
for (const matrix of [Mat4(), mat4.create(), new DOMMatrix(), { elements: [1] }])
  v3.transform(p, matrix, p);
vectorMath(Rgba).transform(Rgba(), Mat4());
class Vec extends Vec3 {
  declare readonly tag: 'vec';
}
typeOf(vectorMath(Vec).negate(p).tag).is<'vec'>();
declare const names: string[];
vectorMath(namedtypedtuple(names)).add(p, p);
// @ts-expect-error: z is missing
v3.add(p, Vec2());
// @ts-expect-error: z is missing
v3.add(p, p, Vec2());
// @ts-expect-error: no number
v3.scale(p, p);
// @ts-expect-error: three fields only
vectorMath(Vec2).cross;
// @ts-expect-error: two to four fields only
vectorMath(Mat4).transform;
// @ts-expect-error: bigints
vectorMath(namedtypedtuple(['x'], { dtype: 'int64' }));

const memory = arena(1024);
const samples = memory.array(Vec3, 4, { dtype: 'int16', normalized: 'pcm', planar: true });
typeOf(scale(samples, 2).channels.x).is<Int16Array<ArrayBuffer>>();
typeOf(memory.array(Vec, 1).get(0).tag).is<'vec'>();
typeOf(add(memory.array(Vec3, 4), samples).data).is<Float32Array<ArrayBuffer>>();
addScaled(interleave({ Vec3 }).array(4).attributes.Vec3, { x: 1, y: 2, z: 3 }, p);
clamp(transform(points, mat4.create(), { direction: true }), [0, 0, 0], points.at(0));
typeOf(sum(samples)).is<NamedTypedTuple<['x', 'y', 'z']>>();
typeOf(bounds(points).max.z).is<number>();
accepts<BufferSource>(argsort(points, 'z'));
typeOf(gather(sortBy(samples, new Float32Array(4), { descending: true }), [0]).data).is<
  Int16Array<ArrayBuffer>
>();
const ids = Vec3.array(4, { dtype: 'uint64' });
typeOf(sortBy(convert(ids, ids), 'x').at(0).x).is<bigint>();
// @ts-expect-error: bigints
scale(ids, 2);
// @ts-expect-error: z is missing
scale(points, { x: 1, y: 2 });
// @ts-expect-error: no array
scale(points, points);
// @ts-expect-error: no such field
sortBy(points, 'w');
// @ts-expect-error: no such field
sum(points).w;
