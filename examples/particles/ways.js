import { arena } from '../../dist/bulk.js';
import { kernel, threads } from '../../dist/kernel.js';
import { shapes } from '../../dist/math.js';
import { struct } from '../../dist/struct.js';

export const GRAVITY = 0.02;
export const DT = 1 / 60;
/** A step is so many smaller ones, which keeps the orbits near the centre round. */
const SUBSTEPS = 32;
const CAPACITY = 200_000;

// The GPU reads the very bytes that a step writes.
const { Vec2, Rgba } = shapes();
export const Particle = struct(
  {
    position: Vec2,
    velocity: Vec2,
    color: { type: Rgba, dtype: 'uint8', normalized: true },
    age: 'float32',
    lifetime: 'float32',
  },
  { name: 'Particle' },
);
const shared = globalThis.crossOriginIsolated;
export const particles = arena(CAPACITY * Particle.byteLength, { shared }).list(Particle, CAPACITY);

function byName(particles, gravity, dt, substeps) {
  for (const p of particles) {
    for (let step = 0; step < substeps; step++) {
      const { x, y } = p.position;
      const pull = (gravity * dt) / (x * x + y * y);
      p.velocity.x -= x * pull;
      p.velocity.y -= y * pull;
      p.position.x = x + p.velocity.x * dt;
      p.position.y = y + p.velocity.y * dt;
    }
    p.age += dt * substeps;
  }
}

function byHand({ bytes }, gravity, dt, substeps) {
  const data = new Float32Array(bytes.buffer, bytes.byteOffset, bytes.length / 4);
  for (let at = 0; at < data.length; at += 7) {
    for (let step = 0; step < substeps; step++) {
      const x = data[at];
      const y = data[at + 1];
      const pull = (gravity * dt) / (x * x + y * y);
      data[at + 2] -= x * pull;
      data[at + 3] -= y * pull;
      data[at] = x + data[at + 2] * dt;
      data[at + 1] = y + data[at + 3] * dt;
    }
    data[at + 5] += dt * substeps;
  }
}

const exact = kernel(byName);
const fast = kernel(byName, { fastMath: true });
const pool = shared && threads();
const args = [particles, GRAVITY, DT / SUBSTEPS, SUBSTEPS];

/** The same step in each way. One that this page cannot take is `false`. */
export const WAYS = {
  'indexed by hand': () => byHand(...args),
  'by name': () => byName(...args),
  'as a kernel, exact': () => exact(...args),
  'SIMD with fastMath': () => fast(...args),
  'the same on threads': pool && (() => pool.run(fast, ...args)),
};
