import { interleave, namedtypedtuple, type TupleArray, type TupleRef } from 'named-typed-tuple';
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
