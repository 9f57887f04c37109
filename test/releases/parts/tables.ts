// The entries /math, /bulk and /arrow of 5746129, and what it added to /match and /record.
import {
  fromArrow,
  type InferredArray,
  readArrow,
  toArrow,
  writeArrow,
} from 'named-typed-tuple/arrow';
import {
  type Arena,
  add,
  addScaled,
  arena,
  argsort,
  bounds,
  clamp,
  convert,
  gather,
  mean,
  multiply,
  normalize,
  peak,
  rms,
  scale,
  sortBy,
  sum,
  transform,
} from 'named-typed-tuple/bulk';
import { type ElementMatcher, elementMatcher } from 'named-typed-tuple/match';
import {
  type Matrix,
  type Shapes,
  shapes,
  type VectorMath,
  vectorMath,
} from 'named-typed-tuple/math';
import { type RecordReader, record } from 'named-typed-tuple/record';
import { check } from './check.js';
import { Body } from './structs.js';

export const { Vec2, Vec3, Quat, Mat4 }: Shapes = shapes();
const v3: VectorMath<typeof Vec3> = vectorMath(Vec3);
const shift: Matrix = Mat4.of(1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 5, 0, 0, 1);
check(v3.transform(v3.cross(Vec3.of(1, 0, 0), { x: 0, y: 1, z: 0 }), shift), { x: 5, y: 0, z: 1 });
check([Vec2, Vec3].map(vectorMath).length, 2);

const memory: Arena = arena(1024);
const points = convert(
  memory.array(Vec2, 2, { planar: true }),
  Vec2.array([
    [2, 1],
    [-1, -1],
  ]),
);
clamp(addScaled(multiply(scale(add(points, 1), 2), [1, 2]), [1, 1], -2), 0, 3);
check(
  [points, sum(points), mean(points)],
  [
    [
      { x: 3, y: 3 },
      { x: 0, y: 0 },
    ],
    { x: 3, y: 3 },
    { x: 1.5, y: 1.5 },
  ],
);
check([peak(points).x, rms(points).y > 2, bounds(points).min.x], [3, true, 0]);
check(
  [gather(points, argsort(points, 'x')).at(0).x, sortBy(points, 'y', { descending: true }).at(0).y],
  [0, 3],
);
check(normalize(transform(Vec3.array([[0, 2, 0]]), shift, { direction: true })), [
  { x: 0, y: 1, z: 0 },
]);

const reader: RecordReader = record.reader(['y', 'x']);
const isText: ElementMatcher<string> = elementMatcher(String);
check(
  [reader.toArray(Vec2, [['1', '2']]), isText(reader.read(['1', '2']).getValue('x'))],
  [[{ x: 2, y: 1 }], true],
);

const bodies = Body.array([{ at: [1, 2], id: 3 }]);
const inferred: InferredArray = fromArrow(toArrow(bodies, { format: 'stream' }));
check([inferred, fromArrow(toArrow(points), Vec2, { nulls: 0 }).channels.x.length], [bodies, 2]);
const batch = await readArrow(writeArrow([bodies]), Body)
  .getReader()
  .read();
check(batch.value?.at(0).id, 3);
