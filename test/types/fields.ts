import type { RefOf } from 'named-typed-tuple';
import { bounds, sortBy, sum } from 'named-typed-tuple/bulk';
import { shapes } from 'named-typed-tuple/math';
import { assign, bytesOf, list, pick, struct } from 'named-typed-tuple/struct';
import { checkWgsl, fromWgsl } from 'named-typed-tuple/wgsl';
import { typeOf } from './same.js';

const { Vec3 } = shapes();
const Unit = struct({
  name: { type: 'text', length: 16 },
  state: { type: 'uint8', enum: ['idle', 'run'] },
  mood: { type: 'uint8', bits: 3, enum: { calm: 0, wild: 5 } },
  level: { type: 'int32', bits: 5 },
  alive: { type: 'bool', bits: 1 },
  tags: { type: { type: 'text', length: 4 }, length: 2 },
  past: { type: 'uint8', enum: ['a', 'b'], length: 2 },
  position: { type: Vec3, align: 16, size: 32 },
  shade: { type: 'uint8', normalized: true },
});
const unit = Unit({ name: 'a', state: 'run', tags: ['x'] });
typeOf(unit.name).is<string>();
typeOf(unit.state).is<'idle' | 'run'>();
typeOf(unit.mood).is<'calm' | 'wild'>();
typeOf(unit.level).is<number>();
typeOf(unit.alive).is<boolean>();
typeOf(unit.tags.at(0)).is<string>();
typeOf(unit.toJSON().past).is<('a' | 'b')[]>();
// @ts-expect-error: no such name
unit.state = 'walk';
// @ts-expect-error: no such name
assign(unit, { mood: 'idle' });
// @ts-expect-error: only a runtime-sized struct has a length
Unit({}, { length: 1 });
typeOf(Unit.recordAt(new Uint8Array(99), 1)).is<RefOf<typeof Unit>>();

const units = list(Unit, { byteStride: 256 });
units.push(Unit.array(1, { byteStride: 256 }).get(0));
sortBy(units, 'level');
// @ts-expect-error: text is no key
sortBy(units, 'name');
typeOf(units.attributes.state.at(0).state).is<'idle' | 'run'>();
typeOf(Unit.array(1, { planar: true }).channels.name).is<Uint8Array<ArrayBuffer>>();
const ground = pick(units, ['position.x', 'position.z']);
typeOf(bounds(ground).max.z).is<number>();
typeOf(ground.data).is<Float32Array<ArrayBuffer>>();
typeOf(pick(Vec3.array(1), ['z']).at(0).z).is<number>();
// @ts-expect-error: it was not picked
ground.at(0).y;
// @ts-expect-error: no such path
pick(units, ['x']);

const Boid = struct({ position: Vec3, mass: 'float32' });
const Flock = struct({
  count: { type: 'uint32', atomic: true },
  boids: { type: Boid, length: 'runtime' },
});
const flock = Flock({ count: 1, boids: [{ mass: 2 }] }, { length: 9 });
typeOf(sum(flock.boids.attributes.mass).mass).is<number>();
typeOf(flock.toJSON().boids[0]?.position.x).is<number | undefined>();
assign(flock, { boids: { 3: { position: [1, 2, 3] } } });
bytesOf(flock);
const sound = struct({ samples: { type: 'int16', length: 'runtime' } })({ samples: [1, 2] });
typeOf(sound.samples.at(0).value).is<number>();
// @ts-expect-error: its elements are numbers
assign(sound, { samples: ['a'] });

checkWgsl('', { Boid, flock: Flock });
// @ts-expect-error: no struct
checkWgsl('', { Vec3 });
const { type } = fromWgsl('').bindings.params!;
const params = type({ time: 1, light: { color: [1, 1, 1] } });
params.time = 2;
bytesOf(assign(params, { light: { power: 2 } }));
typeOf(type.offsetOf('light.color')).is<number>();
typeOf(bounds(pick(type.array([{ x: 1, y: 2 }]), ['x', 'y'])).min.x).is<number>();
