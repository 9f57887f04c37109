'use kernel';

import { struct } from '../../dist/struct.js';
import { arrayOf, bare, call, Mat4, records, Vec3, v3 } from './support.js';

// In the shape of mrdoob/three.js src/objects/SkinnedMesh.js applyBoneTransform().

const Skinned = struct({
  position: Vec3,
  weights: { type: 'float32', length: 4 },
  joints: { type: 'uint8', length: 4 },
});
export default {
  tolerance: 1e-5,
  data(rnd) {
    const n = 30_000;
    const vertices = records(Skinned, n, Float32Array, (i) =>
      i % 8 < 3 ? rnd(-1, 1) : [0.5, 0.3, 0.2, 0, 0][(i % 8) - 3],
    );
    const bytes = bare(Uint8Array, vertices);
    for (let i = 0; i < n; i++) for (let k = 0; k < 4; k++) bytes[i * 32 + 28 + k] = rnd(0, 48);
    const bones = records(Mat4, 48, Float32Array, (i) =>
      i % 16 === 15 ? 1 : i % 4 === 3 ? 0 : rnd(-1, 1),
    );
    return { vertices, bones, posed: arrayOf(Vec3, n) };
  },
  outputs: (d) => [d.posed.data],
  hand: (d) =>
    call(
      (f, bytes, m, out, n) => {
        for (let i = 0; i < n; i++) {
          const x = f[i * 8],
            y = f[i * 8 + 1],
            z = f[i * 8 + 2];
          let sx = 0,
            sy = 0,
            sz = 0;
          for (let k = 0; k < 4; k++) {
            const weight = f[i * 8 + 3 + k];
            if (weight === 0) continue;
            const b = bytes[i * 32 + 28 + k] * 16;
            const s = weight / (m[b + 3] * x + m[b + 7] * y + m[b + 11] * z + m[b + 15]);
            sx += (m[b] * x + m[b + 4] * y + m[b + 8] * z + m[b + 12]) * s;
            sy += (m[b + 1] * x + m[b + 5] * y + m[b + 9] * z + m[b + 13]) * s;
            sz += (m[b + 2] * x + m[b + 6] * y + m[b + 10] * z + m[b + 14]) * s;
          }
          out[i * 3] = sx;
          out[i * 3 + 1] = sy;
          out[i * 3 + 2] = sz;
        }
      },
      bare(Float32Array, d.vertices),
      bare(Uint8Array, d.vertices),
      d.bones.data,
      d.posed.data,
      d.posed.length,
    ),
  natural(d) {
    const moved = Vec3();
    function pose(vertex, bones, target) {
      target.x = target.y = target.z = 0;
      for (let k = 0; k < 4; k++) {
        const weight = vertex.weights.at(k);
        if (weight !== 0)
          v3.addScaled(
            target,
            v3.transform(vertex.position, bones.at(vertex.joints.at(k)), moved),
            weight,
            target,
          );
      }
    }
    return {
      ...d,
      args: [],
      fn() {
        for (let i = 0; i < this.vertices.length; i++)
          pose(this.vertices.at(i), this.bones, this.posed.at(i));
      },
    };
  },
  passed: (d) => ({
    args: [d, v3],
    fn: ({ vertices, bones, posed }, v3) => {
      function pose(vertex, bones, target) {
        target.x = target.y = target.z = 0;
        for (let k = 0; k < 4; k++) {
          const weight = vertex.weights.at(k);
          if (weight !== 0)
            v3.addScaled(
              target,
              v3.transform(vertex.position, bones.at(vertex.joints.at(k))),
              weight,
              target,
            );
        }
      }
      for (let i = 0; i < vertices.length; i++) pose(vertices.at(i), bones, posed.at(i));
    },
  }),
};
