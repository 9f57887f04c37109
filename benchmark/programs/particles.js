import { randomNumbers, times } from './support.js';

const COUNT = 100_000;

export default {
  title: 'particle step',
  per: COUNT,
  usual: 'list',

  setUp({ struct, Vec3 }, arrayOf) {
    const Particle = struct({ position: Vec3, velocity: Vec3, life: 'float32', size: 'float32' });
    const random = randomNumbers();
    const items = times(COUNT, () => ({
      position: [random(), random() * 4, random()],
      velocity: [random() - 0.5, random() * 5, random() - 0.5],
      life: random() * 5,
      size: 1,
    }));
    return [arrayOf(Particle, items), 1 / 64];
  },

  named(particles, dt) {
    for (const p of particles) {
      p.velocity.y -= 9.8 * dt;
      p.velocity.x *= 0.999;
      p.velocity.z *= 0.999;
      p.position.x += p.velocity.x * dt;
      p.position.y += p.velocity.y * dt;
      p.position.z += p.velocity.z * dt;
      if (p.position.y < 0) {
        p.position.y = 0;
        p.velocity.y *= -0.8;
      }
      p.life -= dt;
      if (p.life < 0) {
        p.life = 5;
        p.velocity.x = 0.5;
        p.velocity.y = 6;
        p.velocity.z = -0.5;
      }
    }
  },

  interleaved(data, dt) {
    for (let at = 0; at < data.length; at += 8) {
      data[at + 4] -= 9.8 * dt;
      data[at + 3] *= 0.999;
      data[at + 5] *= 0.999;
      data[at] += data[at + 3] * dt;
      data[at + 1] += data[at + 4] * dt;
      data[at + 2] += data[at + 5] * dt;
      if (data[at + 1] < 0) {
        data[at + 1] = 0;
        data[at + 4] *= -0.8;
      }
      data[at + 6] -= dt;
      if (data[at + 6] < 0) {
        data[at + 6] = 5;
        data[at + 3] = 0.5;
        data[at + 4] = 6;
        data[at + 5] = -0.5;
      }
    }
  },

  planar([x, y, z, vx, vy, vz, life], dt) {
    for (let i = 0; i < x.length; i++) {
      vy[i] -= 9.8 * dt;
      vx[i] *= 0.999;
      vz[i] *= 0.999;
      x[i] += vx[i] * dt;
      y[i] += vy[i] * dt;
      z[i] += vz[i] * dt;
      if (y[i] < 0) {
        y[i] = 0;
        vy[i] *= -0.8;
      }
      life[i] -= dt;
      if (life[i] < 0) {
        life[i] = 5;
        vx[i] = 0.5;
        vy[i] = 6;
        vz[i] = -0.5;
      }
    }
  },
};
