// A program written against 7153f39, with all of its exports and types. Its default export had no type.
import type { ArrayOf, StructChannels as CoreStructChannels } from 'named-typed-tuple';
import { fromArrow, toArrow } from 'named-typed-tuple/arrow';
import { type Arena, arena, compose, sum, transform } from 'named-typed-tuple/bulk';
import {
  type Kernel,
  type KernelExplanation,
  type KernelOptions,
  type KernelReason,
  kernel,
  type ThreadPool,
  threads,
} from 'named-typed-tuple/kernel';
import { type MatrixMath, matrixMath, type QuatMath, quatMath } from 'named-typed-tuple/math';
import {
  type AnyChannels,
  type ArrayMessage,
  fromMessage,
  list,
  pick,
  type Struct,
  type StructArray,
  type StructChannels,
  type StructList,
  struct,
  toMessage,
} from 'named-typed-tuple/struct';
import {
  checkWgsl,
  fromWgsl,
  type WgslBinding,
  type WgslDeclarations,
} from 'named-typed-tuple/wgsl';
import { check } from './parts/check.js';
import { Body, type BodyFields } from './parts/structs.js';
import { Mat4, Quat, Vec3 } from './parts/tables.js';
import { Point } from './parts/tuples.js';
import './parts/values.js';

const quat: QuatMath<typeof Quat> = quatMath(Quat);
const m4: MatrixMath<typeof Mat4> = matrixMath(Mat4);
const matrices = compose(Mat4.array(1), [1, 2, 3], quat.fromEuler(0, 0, 0, 'ZYX'), 2);
check(m4.decompose(m4.multiply(matrices.at(0), m4.identity())).position, { x: 1, y: 2, z: 3 });
check(transform(Vec3.array([[0, 0, 1]]), matrices.at(0), { normal: true }).at(0).z, 1);

export const Unit = struct({
  name: { type: 'text', length: 4 },
  state: { type: 'uint8', enum: ['idle', 'run'] },
  level: { type: 'int8', bits: 5 },
});
const units = list(Unit, { byteStride: 8 });
units.push({ name: 'Zoë', state: 'run', level: -3 }, Unit.recordAt(new ArrayBuffer(8)));
const state: 'idle' | 'run' = units.at(0).state;
check([state, units.removeWhere(({ name }) => name === '')], ['run', 1]);
const message: ArrayMessage = toMessage(units);
check(
  [fromMessage(message, Unit), fromArrow(toArrow(units), Unit, { columns: { name: 'name' } })],
  [units, units],
);
check(struct({ ids: { type: 'uint32', length: 'runtime' } })({}, { length: 3 }).ids.length, 3);

const code = `${Body.wgsl()} @group(0) @binding(2) var<storage> bodies: array<Body>;`;
const declarations: WgslDeclarations = fromWgsl(code);
const binding: WgslBinding | undefined = declarations.bindings.bodies;
checkWgsl(code, { Body });
check([binding?.binding, binding?.isArray, declarations.structs.Body?.byteLength], [2, true, 16]);

// The channels of what is made planar are there for sure, each with its own dtype.
export const planar = Body.array([{ at: [1, 2], id: 3 }], { planar: true });
export const { channels } = planar;
export const crowd = list(Body, { planar: true });
export const path = list(Point, { planar: true });
const ids: Uint32Array<ArrayBuffer>[] = [
  channels.id,
  planar.subarray(1).channels.id,
  crowd.channels.id,
  planar.column('id').data,
];
const exact: StructChannels<BodyFields, ArrayBuffer> =
  channels satisfies CoreStructChannels<BodyFields>;
const loose: AnyChannels<BodyFields, ArrayBuffer> = channels;
const byPath: Record<string, Float32Array | Uint32Array> = channels;
check(
  [ids.length, exact === loose, Object.keys(byPath), path.channels.x.length],
  [4, true, ['at.x', 'at.y', 'id'], 0],
);
check(
  Object.values(planar.rebind(channels).channels).map((channel) => channel.BYTES_PER_ELEMENT),
  [4, 4, 4],
);
check(sum(pick(planar, ['at.y'])).y, 2);

const channelAt = (path: keyof typeof channels) => channels[path];
const counts: Record<keyof typeof channels, number> = { 'at.x': 1, 'at.y': 1, id: 1 };
export function blankChannels<Fields>(type: Struct<Fields>) {
  return type.array(2, { planar: true }).channels;
}
check([channelAt('id')?.length, blankChannels(Body).id.length], [counts.id, 2]);

type Planar = StructArray<BodyFields, ArrayBuffer, StructChannels<BodyFields, ArrayBuffer>>;
type PlanarList = StructList<BodyFields, StructChannels<BodyFields, ArrayBuffer>>;
function restOf<Fields, Channels>(
  records: StructArray<Fields, ArrayBuffer, Channels>,
): StructArray<Fields, ArrayBuffer, Channels> {
  return records.subarray(1);
}
const channelsOf = <Fields, Channels>(
  records: StructArray<Fields, ArrayBuffer, Channels>,
): Channels => records.channels;
const planars: Planar[] = [planar, crowd satisfies PlanarList, restOf(planar)];
check([planars.length, channelsOf(planar).id.length], [3, 1]);

export function refused(isPlanar: boolean): unknown[] {
  return [
    // @ts-expect-error: there is no such channel
    planar.channels['at.w'],
    // @ts-expect-error: it is interleaved
    Body.array(1) satisfies Planar,
    // @ts-expect-error: it is interleaved
    list(Body) satisfies PlanarList,
    // @ts-expect-error: it may be interleaved
    (isPlanar ? planar : Body.array(1)).channels.id,
    // @ts-expect-error: it may be interleaved
    (isPlanar ? list(Body) : crowd).channels.id,
    // @ts-expect-error: it may be interleaved
    (isPlanar ? path : list(Point)).channels.x,
  ];
}

const shared: Arena<SharedArrayBuffer> = arena(1024, { shared: true });
const either: ReturnType<typeof arena>[] = [shared, arena(8), arena(8, { shared: true })];
check(either.length, 3);
// @ts-expect-error: it is shared
shared satisfies Arena;
const settings: Parameters<typeof arena>[1] = { shared: true };
const buffers: SharedArrayBuffer[] = [
  shared.list(Point, 4).buffer,
  list(Body, { shared: true }).buffer,
];
check(
  [buffers.length, arena<true>(8, { shared: true }).bytesLeft, arena(8, settings).bytesLeft],
  [2, 8, 8],
);

type Lift = (points: ArrayOf<typeof Point>, dy: number) => void;
const options: KernelOptions = { fastMath: false, onFallback: 'throw' };
const lift: Kernel<Lift> = kernel<Lift>((all, dy) => {
  for (const point of all) point.y += dy;
}, options);
const points = shared.array(Point, 8);
const explanation: KernelExplanation = lift.explain(points, 1);
export const reasons: readonly KernelReason[] = explanation.reasons;
const pool: ThreadPool = threads(1);
lift(points, 1);
await pool.run(lift, points, 2);
await pool.close();
check([explanation.path === 'as written', sum(points).y], [false, 24]);
