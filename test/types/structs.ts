import {
  type ArrayOf,
  interleave,
  type ListOf,
  namedtypedtuple,
  type RefOf,
} from 'named-typed-tuple';
import { arena, convert, gather, scale, sortBy, sum } from 'named-typed-tuple/bulk';
import { shapes, vectorMath } from 'named-typed-tuple/math';
import {
  assign,
  bytesOf,
  list,
  type ListOf as StructEntryListOf,
  struct,
} from 'named-typed-tuple/struct';
import { accepts, typeOf } from './same.js';

const { Vec3, Mat4 } = shapes();
const Light = struct({ color: Vec3, on: 'bool' });
const Scene = struct({
  view: Mat4,
  lights: { type: Light, length: 4 },
  sun: Light,
  grid: { type: { type: 'int16', length: 2 }, length: 3 },
  ids: { type: namedtypedtuple(['a', 'b']), dtype: 'uint64' },
  length: 'float32',
  time: { type: 'int64', byteOffset: 512 },
});

const scene = Scene({ sun: { on: true }, lights: [{ color: [1, 2, 3] }] });
typeOf(scene.lights.at(0).color.x).is<number>();
typeOf(scene.lights.length).is<4>();
typeOf(scene.sun.on).is<boolean>();
typeOf(scene.grid.at(0).at(1)).is<number>();
typeOf(scene.ids.a).is<bigint>();
typeOf(scene.time).is<bigint>();
typeOf(scene.length).is<number>();
typeOf(scene.toJSON().time).is<string>();
scene.sun = scene.lights.at(0);
scene.sun.color = scene.lights.at(0).color;
scene.lights.set(0, { color: { x: 1, y: 2, z: 3 }, on: false });
vectorMath(Vec3).normalize(scene.sun.color, scene.sun.color);
typeOf(assign(scene, { lights: { 2: { color: { y: 1 } } }, grid: [[1, 2]], time: 1n })).is<
  typeof scene
>();
assign(scene.sun, { color: Vec3.of(1, 2, 3) });
accepts<BufferSource>(bytesOf(scene));
Scene.offsetOf('lights.2.color.x');
Scene.offsetOf('sun');
// @ts-expect-error: no such path
Scene.offsetOf('lights.2.colour');
// @ts-expect-error: no such field
scene.sun.color.w;
// @ts-expect-error: no such field
assign(scene, { sun: { off: true } });
// @ts-expect-error: a number for a bool
assign(scene, { lights: [{ on: 1 }] });
// @ts-expect-error: no such dtype
struct({ a: 'float' });
// @ts-expect-error: no such layout
struct({ a: 'float32' }, { layout: 'std430' });

const scenes = Scene.array(2, { planar: true });
typeOf(scenes.get(0).lights[0]!.color).is<{ x: number; y: number; z: number }>();
typeOf(scenes.get(0).time).is<bigint>();
scenes.set(0, scenes.get(1));
scenes.set(0, scenes.at(1));
Scene.array(scenes.toJSON());
typeOf(sum(scenes.attributes.length).value).is<number>();
typeOf(scenes.attributes.time.at(0).time).is<bigint>();
typeOf(scenes.attributes.lights.at(0).lights.at(0).on).is<boolean>();
scale(scenes.attributes.sun.attributes.color, 2);
typeOf(sortBy(scenes, 'lights.0.color.z')).is<typeof scenes>();
typeOf(gather(scenes, [0]).at(0).length).is<number>();
convert(arena(9999).array(Scene, 2), scenes);
// @ts-expect-error: no number
sortBy(scenes, 'sun.color');
// @ts-expect-error: not a tuple array
scale(scenes, 2);
typeOf(struct({ a: Vec3 }).array(1).data).is<Float32Array<ArrayBuffer>>();
typeOf(Light.array(1, { shared: true }).buffer).is<SharedArrayBuffer>();

const lights = list(Light);
lights.push({ color: [1, 2, 3], on: true }, scene.sun);
typeOf(lights.pop()?.on).is<boolean | undefined>();
accepts<BufferSource>(lights.bytes);
accepts<ArrayOf<typeof Light>[]>([lights, Light.array(1), scenes.attributes.sun]);
accepts<RefOf<typeof Light>[]>([lights.at(0), Light(), scene.sun, ...scene.lights]);
// @ts-expect-error: on is missing
lights.push({ color: [1, 2, 3] });
// @ts-expect-error: another struct
accepts<RefOf<typeof Light>>(scene);

const points = list(Vec3);
points.push([1, 2, 3]);
accepts<ArrayOf<typeof Vec3>>(scale(points, 2));
accepts<Float32Array | undefined>(points.pop());

const Instance = interleave({ matrix: Mat4, id: 'uint32' });
const mesh = Instance.array([{ matrix: Mat4(), id: 1 }]);
typeOf(mesh.at(0).matrix.m41).is<number>();
typeOf(sortBy(mesh, 'id').attributes.id.at(0).id).is<number>();
accepts<GPUVertexBufferLayout>(Instance.webgpu({ stepMode: 'instance', firstLocation: 2 }));
typeOf(Instance.webgpu().stepMode).is<'vertex'>();

const Body = struct({ at: Vec3, id: 'uint32', trail: { type: Light, length: 2 }, big: 'int64' });
const bodies = Body.array(2, { planar: true });
typeOf(bodies.channels['at.x']).is<Float32Array<ArrayBuffer>>();
typeOf(bodies.subarray(1).channels.id).is<Uint32Array<ArrayBuffer>>();
typeOf(bodies.channels['trail.color.y']).is<Float32Array<ArrayBuffer>>();
typeOf(list(Body, { planar: true }).channels.big).is<BigInt64Array<ArrayBuffer>>();
typeOf(arena(999).array(Body, 1, { planar: true }).channels.id).is<Uint32Array<ArrayBuffer>>();
typeOf(Vec3.array(1, { planar: true }).channels.x).is<Float32Array<ArrayBuffer>>();
accepts<Float32Array>(list(Vec3, { planar: true }).channels.x);
typeOf(Body.array(1).column('id').data).is<Uint32Array<ArrayBuffer>>();
typeOf(bodies.column('trail.1.color.x').data).is<Float32Array<ArrayBuffer>>();
typeOf(Vec3.array(1).column('x').data).is<Float32Array<ArrayBuffer>>();
accepts<ArrayOf<typeof Body>[]>([bodies, list(Body, { planar: true })]);
// @ts-expect-error: no such channel
bodies.channels['at.w'];
// @ts-expect-error: it may be interleaved
Body.array(1).channels.id;

typeOf(lights.removeWhere((light, index) => !light.on || index > 9)).is<number>();
typeOf(points.removeWhere(({ x }) => x < 0)).is<number>();
typeOf(lights.push()).is<number>();
sum(lights.attributes.on.fill({ on: true }));
lights.attributes.on.set(0, { on: 1 });
// @ts-expect-error: a bool for a number
bodies.attributes.id.fill({ id: true });

const addBody = (all: ListOf<typeof Body>) => all.push(Body());
const lastPoint = (all: ListOf<typeof Vec3>) => all.pop();
addBody(list(Body));
addBody(list(Body, { planar: true, shared: true }));
addBody(arena(999, { shared: true }).list(Body, 1));
typeOf(lastPoint(list(Vec3))).is<ReturnType<typeof points.pop>>();
lastPoint(list(Vec3, { planar: true, shared: true }));
lastPoint(arena(999).list(Vec3, 1, { planar: true }));
declare const anyBodies: StructEntryListOf<typeof Body>;
typeOf(anyBodies).is<ListOf<typeof Body>>();
typeOf(anyBodies.at(0).big).is<bigint>();
accepts<ArrayOf<typeof Body>>(anyBodies);
// @ts-expect-error: an array cannot grow
addBody(Body.array(1));
// @ts-expect-error: nor can one of tuples
lastPoint(Vec3.array(1));
// @ts-expect-error: a list of another struct
addBody(lights);
// @ts-expect-error: a list of other tuples
lastPoint(list(Mat4));
// @ts-expect-error: it may be interleaved
anyBodies.channels.id;
