// What 5746129 added to the core, and its entry /struct.
import type {
  ArrayOf,
  FixedArray as CoreFixedArray,
  StructArray as CoreStructArray,
  StructArrayLayout as CoreStructArrayLayout,
  StructRef as CoreStructRef,
  NamedValues,
  PlanarArray,
  RecordOrFrame,
  RefOf,
  TupleOf,
} from 'named-typed-tuple';
import type { RecordOrFrame as BinaryRecordOrFrame } from 'named-typed-tuple/binary';
import {
  assign,
  bytesOf,
  type FixedArray,
  list,
  type Struct,
  type StructArray,
  type StructArrayLayout,
  type StructList,
  type StructRef,
  struct,
  type TupleList,
} from 'named-typed-tuple/struct';
import { check } from './check.js';
import { frame, row } from './formats.js';
import { Point } from './tuples.js';

const origin: TupleOf<typeof Point> = Point.of(0, 0);
const named: NamedValues = new Map([['y', 2]]);
const sources: RecordOrFrame[] = [row, frame] satisfies BinaryRecordOrFrame[];
const frames: PlanarArray<['x', 'y'], 'float32'> = Point.array([origin], { planar: true });
check(
  [Point.fromObject(named), sources.length, frames.rebind(frames.channels).length],
  [{ x: 0, y: 2 }, 2, 1],
);

export type BodyFields = { readonly at: typeof Point; readonly id: 'uint32' };
export const Body: Struct<BodyFields> = struct(
  { at: Point, id: 'uint32' },
  { name: 'Body', layout: 'wgsl' },
);
check([Body.byteLength, Body.offsetOf('id'), Body.wgsl().includes('struct Body')], [16, 8, true]);
check(
  [{ id: 1 }, { id: 2 }].map(Body).map(({ id }) => id),
  [1, 2],
);

const body: StructRef<BodyFields> = assign(Body(), {
  at: [1, 2],
}) satisfies CoreStructRef<BodyFields>;
const heightOf = (one: RefOf<typeof Body>): number => one.at.y;
const heightsOf = (all: ArrayOf<typeof Body>): number[] => Array.from(all, heightOf);
const bodies: StructArray<BodyFields> = Body.array([body]) satisfies CoreStructArray<BodyFields>;
const layout: StructArrayLayout = bodies.layout satisfies CoreStructArrayLayout;
check([heightsOf(Body.view(bodies.buffer, layout)), bytesOf(body).length], [[2], 16]);
check([bodies.attributes.id.at(0).id, bodies.column('at.y').offset], [0, 1]);

const { weights } = struct({ weights: { type: 'uint8', length: 2 } })({ weights: [3, 4] });
const fixed: FixedArray<{ type: 'uint8' }, 2> = weights satisfies CoreFixedArray<{ type: 'uint8' }>;
check([fixed.at(-1), ...fixed], [4, 3, 4]);

const crowd: StructList<BodyFields> = list(Body, { capacity: 2, planar: true });
const path: TupleList<typeof Point> = list(Point);
check(
  [crowd.push(body, body), heightsOf(crowd), path.push(origin), path.pop()],
  [2, [2, 2], 1, origin],
);
