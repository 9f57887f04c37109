'use kernel';

import { struct } from '../../dist/struct.js';
import { arrayOf, bare, call, spheresOf, Vec3, v3 } from './support.js';

// In the shape of mrdoob/three.js src/math/Frustum.js intersectsObject(), intersectsSphere().

const Plane = struct({ normal: Vec3, offset: 'float32' });
export default {
  flips: 1e-4,
  data(rnd) {
    const planes = arrayOf(Plane, 6);
    bare(Float32Array, planes).set([
      0.8, 0, 0.6, 50, -0.8, 0, 0.6, 50, 0, 0.8, 0.6, 50, 0, -0.8, 0.6, 50, 0, 0, 1, 80, 0, 0, -1,
      90,
    ]);
    return { planes, spheres: spheresOf(80_000, rnd), visible: new Uint8Array(80_000) };
  },
  outputs: (d) => [d.visible],
  hand: (d) =>
    call(
      (s, p, visible) => {
        for (let i = 0; i < visible.length; i++) {
          const x = s[i * 4],
            y = s[i * 4 + 1],
            z = s[i * 4 + 2],
            limit = -s[i * 4 + 3];
          let seen = 1;
          for (let k = 0; k < 24; k += 4)
            if (p[k] * x + p[k + 1] * y + p[k + 2] * z + p[k + 3] < limit) {
              seen = 0;
              break;
            }
          visible[i] = seen;
        }
      },
      bare(Float32Array, d.spheres),
      bare(Float32Array, d.planes),
      d.visible,
    ),
  natural({ planes, spheres, visible }) {
    const distanceTo = (plane, point) => v3.dot(plane.normal, point) + plane.offset;
    function touches(planes, sphere) {
      for (let k = 0; k < 6; k++)
        if (distanceTo(planes.at(k), sphere.center) < -sphere.radius) return false;
      return true;
    }
    return {
      planes,
      args: [spheres, visible],
      fn(spheres, visible) {
        for (let i = 0; i < spheres.length; i++)
          visible[i] = touches(this.planes, spheres.at(i)) ? 1 : 0;
      },
    };
  },
  passed: ({ planes, spheres, visible }) => ({
    args: [spheres, visible, planes, v3],
    fn: (spheres, visible, planes, v3) => {
      const distanceTo = (plane, point) => v3.dot(plane.normal, point) + plane.offset;
      function touches(planes, sphere) {
        for (let k = 0; k < 6; k++)
          if (distanceTo(planes.at(k), sphere.center) < -sphere.radius) return false;
        return true;
      }
      for (let i = 0; i < spheres.length; i++) visible[i] = touches(planes, spheres.at(i)) ? 1 : 0;
    },
  }),
};
