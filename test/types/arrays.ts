import { vec3 } from 'gl-matrix';
import {
  type ArrayOf,
  interleave,
  type NamedTypedTuple,
  namedtypedtuple,
  type RefOf,
  type TupleArray,
  type TupleOf,
  type TupleRef,
} from 'named-typed-tuple';
import { accepts, typeOf } from './same.js';

const Vec3 = namedtypedtuple(['x', 'y', 'z'], { dtype: 'float32' });
const Rgba = namedtypedtuple(['r', 'g', 'b', 'a'], { dtype: 'uint8' });
const points = Vec3.array([Vec3.of(1, 2, 3), [1, 2, 3], { x: 1, y: 2, z: 3 }]);

typeOf(points.at(0).x).is<number>();
typeOf(points.at(0, points.at(1)).toJSON().z).is<number>();
typeOf(points.column('x').data).is<Float32Array<ArrayBuffer>>();
accepts<BufferSource>(points.bytes);
accepts<Float32Array>(points.tuple(0));
accepts<TupleArray<readonly ['x', 'y', 'z'], 'float32'>>(points);
accepts<TupleRef<['x', 'y', 'z']>[]>([...points]);
// @ts-expect-error: no such field
points.at(0).w;
// @ts-expect-error: no such field
points.column('w');
// @ts-expect-error: z is missing
points.set(0, { x: 1, y: 2 });

const shared = Vec3.array(1, { dtype: 'int64', shared: true });
typeOf(shared.buffer).is<SharedArrayBuffer>();
typeOf(Vec3.view(shared.buffer, shared.layout).at(0).x).is<bigint>();
accepts<Int32Array>(Vec3.view(new Uint8Array(9), { dtype: 'int24' }).get(0));
accepts<Float64Array>(
  Rgba.view(new WebAssembly.Memory({ initial: 1 }), { normalized: true }).get(0),
);
accepts<Int16Array>(Vec3.planar([new Int16Array(1), new Int16Array(1), new Int16Array(1)]).get(0));
declare const channel: Float32Array;
accepts<Float32Array>(Vec3.planar({ x: channel, y: channel, z: channel }).get(0));
// @ts-expect-error: z is missing
Vec3.planar({ x: channel, y: channel });

const Vertex = interleave({
  position: Vec3,
  color: { type: Rgba, normalized: true },
  id: { type: Rgba, dtype: 'uint64' },
});
const mesh = Vertex.array(3);
mesh.attributes.color.at(0).r = 1;
typeOf(mesh.attributes.id.at(0).a).is<bigint>();
accepts<Float64Array>(mesh.attributes.color.get(0));
accepts<BufferSource>(mesh.bytes);
accepts<GPUVertexBufferLayout>(Vertex.webgpu());
typeOf(Vertex.webgl()[0]!.name).is<'position' | 'color' | 'id'>();
// @ts-expect-error: a field of another attribute
mesh.attributes.position.at(0).r;
// @ts-expect-error: no such attribute
mesh.attributes.normal;

accepts<TupleArray<['x', 'y', 'z'], 'float32'>>(points);
accepts<TupleArray>(namedtypedtuple(['a']).array(1));

typeOf(points.data).is<Float32Array<ArrayBuffer>>();
typeOf(points.at(0)[2]).is<number>();
typeOf(points.at(0).length).is<3>();
typeOf([...points.at(0)]).is<number[]>();
accepts<Float32Array>(Vec3(points.at(0)));
vec3.add(points.at(0), points.at(1), [1, 2, 3]);
typeOf(points.filter((p) => p.x > 0).buffer).is<ArrayBuffer>();
typeOf(points.reduce((sum, p) => sum + p.x, 0)).is<number>();
typeOf(points.reduce((a, b) => (a.x > b.x ? a : b)).y).is<number>();
typeOf(Rgba.view(new ImageData(1, 1).data).data).is<Uint8ClampedArray<ArrayBuffer>>();
typeOf(Rgba.view(new Uint8Array(4)).data).is<Uint8Array<ArrayBuffer>>();

const samples = Vec3.array(points, { dtype: 'int16', normalized: 'pcm', planar: true });
typeOf(samples.channels.x).is<Int16Array<ArrayBuffer>>();
typeOf(
  Vec3.view(points.buffer, { dtype: 'int16', normalized: 'pcm' }).layout.normalized,
).is<'pcm'>();
accepts<Float64Array>(samples.rebind(samples.subarray(1).channels).get(0));
Vec3.planar([channel, channel, channel]).rebind([channel, channel, channel]);
// @ts-expect-error: another dtype
samples.rebind([channel, channel, channel]);
// @ts-expect-error: not planar
points.rebind([channel, channel, channel]);
// @ts-expect-error: no such rule
Vec3.array(1, { normalized: 'gltf' });

class Vec extends Vec3 {
  norm(): number {
    return Math.hypot(this.x, this.y, this.z);
  }
}
accepts<Vec>(Vec.array(1).get(0));
accepts<Vec>(Vec.view(channel).subarray(1).slice().filter(Boolean).tuple(0));
accepts<Vec>(Vec.planar([channel, channel, channel]).get(0));
typeOf(Vec.array(1, { dtype: 'int8' }).get(0).norm()).is<number>();
accepts<Int8Array>(Vec.array(1, { dtype: 'int8' }).get(0));
// @ts-expect-error: no Float32Array
accepts<Vec>(Vec.array(1, { dtype: 'int8' }).get(0));
// @ts-expect-error: not the subclass
points.get(0).norm();
typeOf(points.get(0)).is<NamedTypedTuple<['x', 'y', 'z'], 'float32'>>();
const { view } = Vec3;
accepts<Float32Array>(view(channel).get(0));
accepts<Float32Array>({ view }.view(channel).get(0));

typeOf(Vec3.of(1, 2, 3)).is<TupleOf<typeof Vec3>>();
typeOf(new Vec()).is<TupleOf<typeof Vec>>();
const anyLayout = [
  points,
  samples,
  Vec.array(1),
  Vec3.view(new ArrayBuffer(9), { dtype: 'int24' }),
  Vec3.array(1, { dtype: 'uint8', normalized: true, shared: true }),
  mesh.attributes.position,
] as const;
accepts<readonly ArrayOf<typeof Vec3>[]>(anyLayout);
accepts<RefOf<typeof Vec3>[]>(anyLayout.map((array) => array.at(0)));
declare const numbers: ArrayOf<typeof Vec3>;
typeOf(numbers.at(0).x).is<number>();
typeOf(numbers.get(0).x).is<number>();
numbers.set(0, { x: 1, y: 2, z: 3 });
const Ids = namedtypedtuple(['x', 'y', 'z'], { dtype: 'uint64' });
accepts<ArrayOf<typeof Ids>>(shared);
accepts<RefOf<typeof Ids>>(shared.at(0));
// @ts-expect-error: bigints
accepts<ArrayOf<typeof Vec3>>(shared);
// @ts-expect-error: bigints
accepts<RefOf<typeof Vec3>>(shared.at(0));
// @ts-expect-error: other fields
accepts<ArrayOf<typeof Vec3>>(Rgba.array(1));
accepts<TupleRef>(points.at(0));
