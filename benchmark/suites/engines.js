import {
  FIELDS,
  particleData,
  particleSteps,
  sampleOf,
  stepping,
  warmFactory,
} from '../particles.js';
import { bareOf, creating, poolOf, rotateByIndex, rotateByName, warmPoint } from '../points.js';

const COUNT = 200_000;
const runtimes = ['current', 'Chromium', 'Firefox', 'Bun'];

/** The least that any subclass costs: it has no fields, and checks nothing. */
class Subclass extends Float64Array {}

function subclassOf(x, y, z) {
  const array = new Subclass(3);
  array[0] = x;
  array[1] = y;
  array[2] = z;
  return array;
}

const withPoint = (use) => async () => use(await warmPoint());

const overParticles = (step) => async () => {
  const [Particle, data] = [await warmFactory(true, FIELDS), particleData(COUNT)];
  return stepping(step, Particle.view(data, { byteStride: 32 }), sampleOf(data));
};

function repointing(particles, dt) {
  const p = particles.at(0);
  for (let i = 0; i < particles.length; i++) {
    particles.at(i, p);
    p.x += p.vx * dt;
    p.y += p.vy * dt;
    p.z += p.vz * dt;
  }
}

const BODIES = 500;

/** Two refs and 24 reads and writes in one loop, which is more than some engines inline. */
const gravity = {
  hand(data, dt) {
    for (let a = 0; a < data.length; a += 8) {
      for (let b = a + 8; b < data.length; b += 8) {
        const dx = data[a] - data[b];
        const dy = data[a + 1] - data[b + 1];
        const dz = data[a + 2] - data[b + 2];
        const squared = dx * dx + dy * dy + dz * dz + 1;
        const pull = dt / (squared * Math.sqrt(squared));
        data[a + 3] -= dx * data[b + 6] * pull;
        data[a + 4] -= dy * data[b + 6] * pull;
        data[a + 5] -= dz * data[b + 6] * pull;
        data[b + 3] += dx * data[a + 6] * pull;
        data[b + 4] += dy * data[a + 6] * pull;
        data[b + 5] += dz * data[a + 6] * pull;
      }
    }
  },
  at(bodies, dt) {
    for (let i = 0; i < bodies.length; i++) {
      const a = bodies.at(i);
      for (let j = i + 1; j < bodies.length; j++) {
        const b = bodies.at(j);
        const dx = a.x - b.x;
        const dy = a.y - b.y;
        const dz = a.z - b.z;
        const squared = dx * dx + dy * dy + dz * dz + 1;
        const pull = dt / (squared * Math.sqrt(squared));
        a.vx -= dx * b.mass * pull;
        a.vy -= dy * b.mass * pull;
        a.vz -= dz * b.mass * pull;
        b.vx += dx * a.mass * pull;
        b.vy += dy * a.mass * pull;
        b.vz += dz * a.mass * pull;
      }
    }
  },
};

const withBodies =
  (step, subjectOf) =>
  async (data = particleData(BODIES)) =>
    stepping(step, await subjectOf(data), () => [...data.subarray(8, 16)]);

export default [
  {
    title: 'A tuple of three float64 fields',
    runtimes,
    cases: {
      'three reads and three writes': {
        contenders: {
          bare: () => rotateByIndex(poolOf(bareOf)),
          ours: withPoint((Point) => rotateByName(poolOf((...row) => Point(row)))),
        },
      },
      '`P.of(x, y, z)`': {
        contenders: {
          bare: () => creating((i) => bareOf(0.5, i, 2.5)),
          ours: withPoint((Point) => creating((i) => Point.of(0.5, i, 2.5))),
          'empty subclass': () => creating((i) => subclassOf(0.5, i, 2.5)),
        },
      },
    },
  },
  {
    title: 'Loops over refs',
    unit: 'ns a record',
    runtimes,
    cases: {
      'step of 200,000 particles': {
        headline: ['hand', 'at', 'forEach', 'for…of'],
        per: COUNT,
        checkRuns: 1,
        contenders: {
          hand: (data = particleData(COUNT)) => stepping(particleSteps.hand, data, sampleOf(data)),
          at: overParticles(particleSteps.at),
          forEach: overParticles(particleSteps.forEach),
          'for…of': overParticles(particleSteps['for…of']),
          'at(i, ref)': overParticles(repointing),
        },
        targets: [
          { on: ['current', 'Chromium', 'Bun'], who: 'at', atMost: 1.3, of: 'hand' },
          { on: 'current', who: 'forEach', atMost: 1.3, of: 'hand' },
          { on: 'current', who: 'for…of', atMost: 1.5, of: 'hand' },
          { on: 'Firefox', who: 'at', atMost: 2.3, of: 'hand' },
          { on: 'Firefox', who: 'forEach', atMost: 2.3, of: 'hand' },
        ],
      },
      'n-body, a pair': {
        per: (BODIES * (BODIES - 1)) / 2,
        checkRuns: 1,
        contenders: {
          hand: withBodies(gravity.hand, (data) => data),
          at: withBodies(gravity.at, async (data) =>
            (await warmFactory(true, [...FIELDS, 'mass'])).view(data, { byteStride: 32 }),
          ),
        },
      },
    },
  },
];
