import { describe, expect, test } from 'vitest';
import { CODEGEN } from '../support/index.js';
import { bodiesAndWorld, expectSame, minified } from './bodies.js';

// Programs as people write them. None may need a real ref, or a check for other code.

const PROGRAMS = {
  'shots that hit'(enemies, { others: shots, dt, state }) {
    for (let i = shots.length - 1; i >= 0; i--) {
      const shot = shots.at(i);
      shot.position.x += shot.velocity.x * dt;
      const hit = enemies.findIndex((e) => e.alive && Math.abs(e.position.x - shot.position.x) < 1);
      if (hit < 0) continue;
      enemies.at(hit).alive = false;
      shots.swapRemove(i);
      state.output++;
    }
  },

  'the nearest, which may be none'(bodies, world) {
    for (const body of bodies) {
      let [nearest, least] = [null, 2];
      for (const other of world.others) {
        const distance = world.v3.distance(body.position, other.position);
        if (distance > 0 && distance < least) [nearest, least] = [other, distance];
      }
      if (nearest) body.velocity.x += nearest.position.x * world.dt;
    }
  },

  'the best so far, and the one before'(bodies) {
    let best;
    let previous = null;
    let length = 0;
    for (const body of bodies) {
      if (!best || body.id > best.id) best = body;
      if (previous !== null) length += body.position.x - previous.position.x;
      previous = body;
    }
    return { id: best?.id, length };
  },

  'a search that may fail'(bodies, { others }) {
    function withId(id) {
      for (const other of others) if (other.id === id) return other;
      return null;
    }
    for (const body of bodies) body.position.y = withId(body.id + 1)?.position.x ?? -1;
  },

  'boids in a grid'(boids, { grid }) {
    const next = new Int32Array(boids.length);
    const cellOf = ({ x, y }) => (Math.floor(x) & 3) + 4 * (Math.floor(y) & 3);
    grid.fill(-1);
    boids.forEach((boid, i) => {
      next[i] = grid[cellOf(boid.position)];
      grid[cellOf(boid.position)] = i;
    });
    for (const { position, velocity } of boids) {
      const flock = { x: 0, count: 0 };
      for (const dx of [-1, 0, 1]) {
        for (let j = grid[cellOf({ x: position.x + dx, y: position.y })]; j !== -1; j = next[j]) {
          flock.x += boids.at(j).velocity.y;
          flock.count++;
        }
      }
      velocity.x += flock.x / flock.count;
    }
  },

  'the normals of a mesh'(vertices, { indices, v3 }) {
    for (let t = 0; t < indices.length; t += 3) {
      const [a, b, c] = [
        vertices.at(indices[t]),
        vertices.at(indices[t + 1]),
        vertices.at(indices[t + 2]),
      ];
      const normal = v3.cross(
        v3.subtract(b.velocity, a.position),
        v3.subtract(c.position, a.position),
      );
      for (const { velocity } of [a, b, c]) v3.add(velocity, normal, velocity);
    }
    for (const index of indices) vertices.at(index).id++;
  },

  'a filter with its state in an object'(_, { samples, state }) {
    for (let i = 0; i < samples.length; i++) {
      const input = samples[i];
      state.output = input - state.input + 0.9 * state.output;
      state.input = input;
      samples[i] = state.output;
    }
  },

  'a blur, and the total of each channel'(pixels) {
    const [weights, totals] = [
      [1, 2, 1],
      [0, 0, 0],
    ];
    for (let i = 1; i < pixels.length - 1; i++) {
      let sum = 0;
      for (let k = -1; k <= 1; k++) sum += weights[k + 1] * pixels.at(i + k).position.x;
      pixels.at(i).position.y = sum / 4;
    }
    for (const { position } of pixels) for (let c = 0; c <= 2; c++) totals[c] += position[c];
    return totals;
  },

  'options with defaults'(bodies, options) {
    const { gravity = -9.8, dt = 1 / 60 } = options;
    const drag = options.drag ?? 0.5;
    const count = bodies.length * 2;
    const { sin, PI } = Math;
    for (const { velocity } of bodies) {
      const [, y] = options.up;
      velocity.y += y * gravity * dt * drag * sin(PI / count);
    }
  },

  'literals from several branches'(bodies) {
    function unit({ x, y, z }) {
      const length = Math.hypot(x, y, z);
      if (length === 0) return { x: 0, y: 0, z: 0 };
      return { x: x / length, y: y / length, z: z / length };
    }
    for (let i = 1; i < bodies.length; i++) {
      const [a, b] = [bodies.at(i - 1), bodies.at(i)];
      const [first, second] = a.alive ? [a, b] : [b, a];
      first.velocity = unit(second.velocity);
    }
  },
};

/** These have a real ref in the branch for a bad index or factor. */
const WITH_RARE_REFS = {
  'a trail that shifts'(bodies) {
    for (const body of bodies) {
      for (let i = body.trail.length - 1; i > 0; i--) body.trail[i] = body.trail[i - 1];
      body.path[body.id & 1].x += body.position[body.id % 3];
    }
  },

  'factors from a typed array'(bodies, { samples, v3 }) {
    bodies.forEach(({ position }, i) => {
      v3.scale(position, samples[i], position);
    });
  },
};

/** A method's source is no expression. */
const asExpression = (method) => `function ${String(method).replace(/^(['"]).*?\1/, '')}`;

describe.runIf(CODEGEN).each([
  ['as it is written', (fn) => fn],
  ['minified', (fn) => minified(asExpression(fn))],
])('%s', (_, prepare) => {
  test.each(Object.entries({ ...PROGRAMS, ...WITH_RARE_REFS }))('%s', (name, fn) => {
    const { path, reasons, source } = expectSame(prepare(fn)).explain(...bodiesAndWorld(false));
    expect(path).not.toBe('as written');
    expect(reasons.filter(({ message }) => !/SIMD/.test(message))).toEqual([]);
    if (name in PROGRAMS) expect(source).not.toContain('new Ref');
  });
});
