// Beside the README's examples: what a library built on this one exports must have nameable types.
import { type ArrayOf, interleave, isNamedTypedTuple, namedtypedtuple } from 'named-typed-tuple';
import { fromArrow, readArrow, toArrow, writeArrow } from 'named-typed-tuple/arrow';
import { rowCodec, schema, wireCodec } from 'named-typed-tuple/binary';
import { arena, argsort, bounds, gather, scale } from 'named-typed-tuple/bulk';
import { kernel } from 'named-typed-tuple/kernel';
import { criteriaMatcher, elementMatcher, isTriple, optional } from 'named-typed-tuple/match';
import { shapes, vectorMath } from 'named-typed-tuple/math';
import { record } from 'named-typed-tuple/record';
import { assign, list, type Struct, struct } from 'named-typed-tuple/struct';
import { intern, tuple, tupleSpace } from 'named-typed-tuple/value';

export const Point = namedtypedtuple(['x', 'y'], { dtype: 'float32' });
export class Vec extends Point {}
export const origin = Point.of(0, 0).sort();
export const part = origin.slice(1);
export const plain = [origin.toJSON(), part?.toJSON(), Point.array(1).toJSON()] as const;
export const asTuple = (value: unknown) => (isNamedTypedTuple(value) ? value : undefined);
export const points = Point.array(2);
export const methods = [origin.set, Point.fromObject] as const;
export const ref = points.at(0);
export const Vertex = interleave({ position: Point });
export const mesh = Vertex.array(1);
export const layouts = [Vertex.webgl(), Vertex.webgpu()];
export const frames = Vec.array(2, { planar: true });
export const { channels } = frames;
export const all = shapes();
export const { Vec3, Mat4 } = all;
export const v3 = vectorMath(Vec3);
export const unit = v3.normalize(Vec3.of(0, 0, 2));
export const memory = arena(24_000);
export const cloud = scale(memory.array(Vec3, 2000), 2);
export const box = bounds(cloud);
export const copies = [points.get(0), points.tuple(0), frames.get(0), cloud.get(0)] as const;
export const nearest = gather(cloud, argsort(cloud, 'z'));
export const lift = kernel(
  (lifted: ArrayOf<typeof Point>, dy: number) => {
    for (const point of lifted) point.y += dy;
    return lifted.at(0).y;
  },
  { onFallback: 'throw' },
);
export const explanation = lift.explain(points, 3);
const height: number = lift(points, 3);
if (height !== 3 || explanation.path === 'as written') throw new Error(explanation.source);
export const Light = struct({ color: Vec3, on: 'bool' });
export const Scene = struct({ lights: { type: Light, length: 2 }, sun: Light, id: 'int64' });
export const scene = assign(Scene(), { sun: { on: true } });
export const [scenes, path] = [list(Scene), list(Vec3)];
export const planars = [
  Scene.array(1, { planar: true }),
  list(Scene, { planar: true }),
  list(Vec3, { planar: true }),
] as const;
export const planarChannels = [
  planars[0].channels,
  planars[1].subarray().channels,
  planars[2].channels,
] as const;
export const planarOf = <Fields>(type: Struct<Fields>) => type.array(1, { planar: true });
export const listsOf = <P extends typeof Point>(type: P) =>
  [list(type), list(type, { planar: true })] as const;
export const pieces = [
  scene.lights,
  scene.sun.color,
  scene.toJSON(),
  scenes.pop(),
  scenes.attributes,
  scenes.layout,
  scenes.slice(),
  mesh.at(0),
  mesh.get(0),
] as const;
export const opened = fromArrow(toArrow(scenes), Scene);
export const tables = [fromArrow(toArrow(points), Point), fromArrow(toArrow(points))] as const;
export const batches = readArrow(writeArrow([points]), Point);
export const reader = record.reader(['x', 'y']);
export const table = [reader.toArray(Point, [['1', '2']]), reader.read(['1', '2'])] as const;
export const isText = elementMatcher(String);
export const pair = tuple('a', 1);
export const cursor = pair.iterator();
export const keys = [intern(1), tupleSpace()];
export const maybeText = optional(String);
export const matches = criteriaMatcher([maybeText, Number]);
export const sized = isTriple(pair);
export const builder = record.builder().put('n', '1,000.5');
export const decimal = builder.build().select("?[key matches 'n']").getBigDecimal('n');
export const seen = record({ day: '13.01.1999' }).getDateWithPattern('day', 'dd.MM.yyyy');
export const User = schema({ name: 'User', fields: { name: 'string', home: Point } }).addVersion({
  age: { type: 'uint8', optional: true },
});
export const rows = rowCodec(User);
export const wire = wireCodec(User);
export const frameBuilder = wire.builder(User).put('name', 'Zoë').put('home', origin);
export const frame = wire.decode(frameBuilder.build());
export const header = frame.header;
export const values = [
  frame.toObject(),
  rows.decode,
  rows.encode,
  rows.layout,
  User.versions,
] as const;

const shared =
  typeof SharedArrayBuffer === 'undefined' ? new ArrayBuffer(64) : new SharedArrayBuffer(64);
const source = new ReadableStream<Uint8Array>({
  start(controller) {
    controller.enqueue(wire.builder(User, shared).put('name', 'Zoë').put('home', origin).build());
    controller.close();
  },
});
const streamed = await source.pipeThrough(wire.decodeStream()).getReader().read();

const outcome = `${streamed.value?.get('name')} ${decimal} ${seen?.toISOString()} ${matches(pair)} ${new Vec([2, 1]).sort()}`;
if (outcome !== 'Zoë 1000.5 1999-01-13T00:00:00.000Z true tuple(x=2, y=1)')
  throw new Error(outcome);
