import { randomNumbers, times } from './support.js';

const COUNT = 100_000;

export default {
  title: 'moving points in two arrays',
  per: COUNT,
  usual: 'interleaved',

  setUp({ Vec3 }, arrayOf) {
    const random = randomNumbers();
    const points = () => times(COUNT, () => [random(), random(), random()]);
    return [arrayOf(Vec3, points()), arrayOf(Vec3, points()), 1 / 64];
  },

  named(positions, velocities, dt) {
    for (let i = 0; i < positions.length; i++) {
      const p = positions.at(i);
      const v = velocities.at(i);
      p.x += v.x * dt;
      p.y += v.y * dt;
      p.z += v.z * dt;
    }
  },

  interleaved(positions, velocities, dt) {
    for (let at = 0; at < positions.length; at += 3) {
      positions[at] += velocities[at] * dt;
      positions[at + 1] += velocities[at + 1] * dt;
      positions[at + 2] += velocities[at + 2] * dt;
    }
  },

  planar([x, y, z], [vx, vy, vz], dt) {
    for (let i = 0; i < x.length; i++) {
      x[i] += vx[i] * dt;
      y[i] += vy[i] * dt;
      z[i] += vz[i] * dt;
    }
  },
};
