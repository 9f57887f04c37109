import { randomNumbers, times } from './support.js';

const COUNT = 20_000;

export default {
  title: 'instance matrices',
  per: COUNT,
  usual: 'interleaved',

  setUp({ struct, Vec3, Quat, Mat4 }, arrayOf) {
    const Instance = struct({ position: Vec3, scale: 'float32', rotation: Quat });
    const random = randomNumbers();
    const items = times(COUNT, () => ({
      position: [random(), random(), random()],
      scale: 1 + random(),
      rotation: [0.5, -0.5, random() < 0.5 ? 0.5 : -0.5, 0.5],
    }));
    // The GPU takes matrices interleaved, whatever the instances are.
    return [arrayOf(Instance, items), Mat4.array(COUNT)];
  },

  named(instances, matrices) {
    instances.forEach(({ position, rotation, scale }, i) => {
      const { x, y, z, w } = rotation;
      const m = matrices.at(i);
      m.m11 = (1 - 2 * (y * y + z * z)) * scale;
      m.m12 = 2 * (x * y + w * z) * scale;
      m.m13 = 2 * (x * z - w * y) * scale;
      m.m21 = 2 * (x * y - w * z) * scale;
      m.m22 = (1 - 2 * (x * x + z * z)) * scale;
      m.m23 = 2 * (y * z + w * x) * scale;
      m.m31 = 2 * (x * z + w * y) * scale;
      m.m32 = 2 * (y * z - w * x) * scale;
      m.m33 = (1 - 2 * (x * x + y * y)) * scale;
      m.m41 = position.x;
      m.m42 = position.y;
      m.m43 = position.z;
      m.m44 = 1;
    });
  },

  interleaved(data, m) {
    for (let at = 0, to = 0; at < data.length; at += 8, to += 16) {
      const scale = data[at + 3];
      const x = data[at + 4];
      const y = data[at + 5];
      const z = data[at + 6];
      const w = data[at + 7];
      m[to] = (1 - 2 * (y * y + z * z)) * scale;
      m[to + 1] = 2 * (x * y + w * z) * scale;
      m[to + 2] = 2 * (x * z - w * y) * scale;
      m[to + 4] = 2 * (x * y - w * z) * scale;
      m[to + 5] = (1 - 2 * (x * x + z * z)) * scale;
      m[to + 6] = 2 * (y * z + w * x) * scale;
      m[to + 8] = 2 * (x * z + w * y) * scale;
      m[to + 9] = 2 * (y * z - w * x) * scale;
      m[to + 10] = (1 - 2 * (x * x + y * y)) * scale;
      m[to + 12] = data[at];
      m[to + 13] = data[at + 1];
      m[to + 14] = data[at + 2];
      m[to + 15] = 1;
    }
  },

  planar([px, py, pz, scales, qx, qy, qz, qw], m) {
    for (let i = 0, to = 0; i < px.length; i++, to += 16) {
      const scale = scales[i];
      const x = qx[i];
      const y = qy[i];
      const z = qz[i];
      const w = qw[i];
      m[to] = (1 - 2 * (y * y + z * z)) * scale;
      m[to + 1] = 2 * (x * y + w * z) * scale;
      m[to + 2] = 2 * (x * z - w * y) * scale;
      m[to + 4] = 2 * (x * y - w * z) * scale;
      m[to + 5] = (1 - 2 * (x * x + z * z)) * scale;
      m[to + 6] = 2 * (y * z + w * x) * scale;
      m[to + 8] = 2 * (x * z + w * y) * scale;
      m[to + 9] = 2 * (y * z - w * x) * scale;
      m[to + 10] = (1 - 2 * (x * x + y * y)) * scale;
      m[to + 12] = px[i];
      m[to + 13] = py[i];
      m[to + 14] = pz[i];
      m[to + 15] = 1;
    }
  },
};
