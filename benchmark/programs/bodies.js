import { randomNumbers, times } from './support.js';

const COUNT = 1024;

export default {
  title: 'n-body',
  per: COUNT * COUNT,
  usual: 'interleaved',

  setUp({ struct, Vec3 }, arrayOf, count = COUNT) {
    const Body = struct({ position: Vec3, mass: 'float32', velocity: Vec3, radius: 'float32' });
    const random = randomNumbers();
    const items = times(count, () => ({
      position: [random() * 100, random() * 100, random() * 100],
      mass: 1 + random(),
      velocity: [0, 0, 0],
      radius: 1,
    }));
    return [arrayOf(Body, items), 1 / 64];
  },

  named(bodies, dt) {
    for (const a of bodies) {
      let ax = 0;
      let ay = 0;
      let az = 0;
      for (const b of bodies) {
        const dx = b.position.x - a.position.x;
        const dy = b.position.y - a.position.y;
        const dz = b.position.z - a.position.z;
        const squared = dx * dx + dy * dy + dz * dz + 0.5;
        const pull = b.mass / (squared * Math.sqrt(squared));
        ax += dx * pull;
        ay += dy * pull;
        az += dz * pull;
      }
      a.velocity.x += ax * dt;
      a.velocity.y += ay * dt;
      a.velocity.z += az * dt;
    }
    for (const body of bodies) {
      body.position.x += body.velocity.x * dt;
      body.position.y += body.velocity.y * dt;
      body.position.z += body.velocity.z * dt;
    }
  },

  interleaved(data, dt) {
    for (let a = 0; a < data.length; a += 8) {
      let ax = 0;
      let ay = 0;
      let az = 0;
      for (let b = 0; b < data.length; b += 8) {
        const dx = data[b] - data[a];
        const dy = data[b + 1] - data[a + 1];
        const dz = data[b + 2] - data[a + 2];
        const squared = dx * dx + dy * dy + dz * dz + 0.5;
        const pull = data[b + 3] / (squared * Math.sqrt(squared));
        ax += dx * pull;
        ay += dy * pull;
        az += dz * pull;
      }
      data[a + 4] += ax * dt;
      data[a + 5] += ay * dt;
      data[a + 6] += az * dt;
    }
    for (let at = 0; at < data.length; at += 8) {
      data[at] += data[at + 4] * dt;
      data[at + 1] += data[at + 5] * dt;
      data[at + 2] += data[at + 6] * dt;
    }
  },

  planar([x, y, z, mass, vx, vy, vz], dt) {
    for (let a = 0; a < x.length; a++) {
      let ax = 0;
      let ay = 0;
      let az = 0;
      for (let b = 0; b < x.length; b++) {
        const dx = x[b] - x[a];
        const dy = y[b] - y[a];
        const dz = z[b] - z[a];
        const squared = dx * dx + dy * dy + dz * dz + 0.5;
        const pull = mass[b] / (squared * Math.sqrt(squared));
        ax += dx * pull;
        ay += dy * pull;
        az += dz * pull;
      }
      vx[a] += ax * dt;
      vy[a] += ay * dt;
      vz[a] += az * dt;
    }
    for (let i = 0; i < x.length; i++) {
      x[i] += vx[i] * dt;
      y[i] += vy[i] * dt;
      z[i] += vz[i] * dt;
    }
  },
};
