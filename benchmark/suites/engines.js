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
    title: 'A loop over 200,000 records',
    unit: 'ns a record',
    runtimes,
    cases: {
      'particle step': {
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
    },
  },
];
