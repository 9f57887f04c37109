// A program written against 5746129, with all of its exports and types.
import './5fd6374.js';
import type { ArrayOf } from 'named-typed-tuple';
import { type Arena, arena, gather } from 'named-typed-tuple/bulk';
import { list, type Struct } from 'named-typed-tuple/struct';
import { check } from './parts/check.js';
import { Body } from './parts/structs.js';
import './parts/tables.js';
import { Point } from './parts/tuples.js';

const first: ReturnType<typeof arena> = arena(256);
export const arenas: Arena[] = [first, ...[64, 128].map(arena), ...Array.from([32], arena)];
check(
  arenas.map(({ byteLength }) => byteLength),
  [256, 64, 128, 32],
);

export const own: ArrayBuffer[] = [first.array(Point, 1).buffer, first.list(Body, 1).buffer];

// Any string is a key of the channels.
const key: string = 'at.x';
export const planar = Body.array(2, { planar: true });
const crowd = list(Body, { planar: true });
const inArena = first.array(Body, 3, { planar: true });
check(
  [planar.channels![key]?.length, crowd.channels![key]?.length, inArena.channels![key]?.length],
  [2, 0, 3],
);
check([planar.channels?.[key]?.length, planar.channels ? planar.channels[key]?.length : 0], [2, 2]);

function hasChannel<Fields>(type: Struct<Fields>, path: string): boolean {
  let records = type.array(4, { planar: true });
  const channel = records.channels![path];
  records = type.array(0);
  return channel !== undefined;
}
check(hasChannel(Body, 'id'), true);

// A variable that began with a planar array takes an interleaved one.
let bodies = Body.array(1, { planar: true });
bodies = Body.array(2);
bodies = first.array(Body, 2);
bodies = Body.view(bodies.slice().buffer);
bodies = gather(bodies, [1, 0]).filter(({ id }) => id === 0);
let growing = list(Body, { planar: true });
growing = list(Body);
let path = list(Point, { planar: true });
path = list(Point);
const lengthOf = (records: typeof planar): number => records.length;
const all: ArrayOf<typeof Body>[] = [bodies, growing, planar, crowd];
check([lengthOf(Body.array(5)), all.length, path.length], [5, 4, 0]);
