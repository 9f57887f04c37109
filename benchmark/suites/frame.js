import { stepping, warmFactory } from '../particles.js';
import { loadPeers } from '../support.js';

// One job in every way that a user might write it.

const COUNT = 1_000_000;
const XYZ = ['x', 'y', 'z'];

const numbers = (modulus) => Float32Array.from({ length: 3 * COUNT }, (_, at) => at % modulus);
const triples = (data, make) =>
  Array.from({ length: COUNT }, (_, i) => make(data[3 * i], data[3 * i + 1], data[3 * i + 2]));

/** `wrap` gives positions or velocities from their numbers, and `read` the values of one. */
function moving(wrap, step, read) {
  const subject = { positions: wrap(numbers(7)), velocities: wrap(numbers(5)) };
  return stepping(step, subject, () => read(subject.positions, 9).map(Math.fround));
}

const ofRef = (array, i) => [...array.at(i)];

const CONTENDERS = {
  'Float32Array, by index': () =>
    moving(
      (data) => data,
      ({ positions, velocities }, dt) => {
        for (let at = 0; at < positions.length; at += 3) {
          positions[at] += velocities[at] * dt;
          positions[at + 1] += velocities[at + 1] * dt;
          positions[at + 2] += velocities[at + 2] * dt;
        }
      },
      (data, i) => [...data.subarray(3 * i, 3 * i + 3)],
    ),
  'array of { x, y, z }': () =>
    moving(
      (data) => triples(data, (x, y, z) => ({ x, y, z })),
      ({ positions, velocities }, dt) => {
        for (let i = 0; i < positions.length; i++) {
          const p = positions[i];
          const v = velocities[i];
          p.x += v.x * dt;
          p.y += v.y * dt;
          p.z += v.z * dt;
        }
      },
      (objects, i) => Object.values(objects[i]),
    ),
  async 'three.js BufferAttribute'() {
    const { BufferAttribute } = await loadPeers();
    return moving(
      (data) => new BufferAttribute(data, 3),
      ({ positions, velocities }, dt) => {
        for (let i = 0; i < positions.count; i++) {
          positions.setXYZ(
            i,
            positions.getX(i) + velocities.getX(i) * dt,
            positions.getY(i) + velocities.getY(i) * dt,
            positions.getZ(i) + velocities.getZ(i) * dt,
          );
        }
      },
      (attribute, i) => [attribute.getX(i), attribute.getY(i), attribute.getZ(i)],
    );
  },
  async 'array of gl-matrix vec3'() {
    const { fromValues, scaleAndAdd } = (await loadPeers()).vec3;
    return moving(
      (data) => triples(data, fromValues),
      ({ positions, velocities }, dt) => {
        for (let i = 0; i < positions.length; i++)
          scaleAndAdd(positions[i], positions[i], velocities[i], dt);
      },
      (vectors, i) => [...vectors[i]],
    );
  },
  async 'ours, by name'() {
    const Vec3 = await warmFactory(true, XYZ);
    return moving(
      (data) => Vec3.view(data),
      ({ positions, velocities }, dt) => {
        positions.forEach((p, i) => {
          const v = velocities.at(i);
          p.x += v.x * dt;
          p.y += v.y * dt;
          p.z += v.z * dt;
        });
      },
      ofRef,
    );
  },
  async 'ours, addScaled in an arena'() {
    const Vec3 = await warmFactory(true, XYZ);
    const { addScaled, arena, convert } = await import('../../dist/bulk.js');
    const memory = arena(2 * COUNT * Vec3.byteLength);
    return moving(
      (data) => convert(memory.array(Vec3, COUNT), Vec3.view(data)),
      ({ positions, velocities }, dt) => addScaled(positions, velocities, dt),
      ofRef,
    );
  },
};

export default [
  {
    title: 'Moving 1,000,000 points',
    unit: 'ms a frame',
    runtimes: ['current', 'Chromium'],
    cases: {
      '`position += velocity * dt`': { per: 1e6, checkRuns: 1, contenders: CONTENDERS },
    },
  },
];
