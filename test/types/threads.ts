import type { ArrayOf } from 'named-typed-tuple';
import { interleave } from 'named-typed-tuple';
import { arena } from 'named-typed-tuple/bulk';
import { kernel, threads } from 'named-typed-tuple/kernel';
import { shapes } from 'named-typed-tuple/math';
import { fromMessage, list, struct, toMessage } from 'named-typed-tuple/struct';
import { typeOf } from './same.js';

const { Vec3 } = shapes();
const Body = struct({ position: Vec3, mass: 'float32' });
const bodies = list(Body, { shared: true });
typeOf(bodies.buffer).is<SharedArrayBuffer>();
typeOf(list(Body).buffer).is<ArrayBuffer>();
typeOf(arena(8, { shared: true }).list(Vec3, 0).buffer).is<SharedArrayBuffer>();
typeOf(arena(8).array(Vec3, 0).buffer).is<ArrayBuffer>();

const heavy = kernel((all: ArrayOf<typeof Body>, least: number) =>
  all.some(({ mass }) => mass > least),
);
const pool = threads();
typeOf(pool.run(heavy, bodies, 1)).is<Promise<boolean>>();
typeOf(pool.terminate()).is<Promise<void>>();
// @ts-expect-error: an argument is missing
pool.run(heavy, bodies);
// @ts-expect-error: no kernel
pool.run((a: number) => a, 1);

const message = toMessage(bodies);
typeOf(fromMessage(message, Body).at(0).position.x).is<number>();
typeOf(fromMessage(toMessage(Vec3.array(1)), Vec3).at(0).z).is<number>();
typeOf(fromMessage(message, interleave({ Vec3 })).attributes.Vec3.at(0).x).is<number>();
typeOf(fromMessage(message).length).is<number>();
// @ts-expect-error: no array
toMessage(Vec3());
