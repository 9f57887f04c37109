'use kernel';

import { bare, call, spheresOf, Vec3, v3 } from './support.js';

// In the shape of mrdoob/three.js src/math/Ray.js intersectSphere(), for the nearest of many.

export default {
  tolerance: 1e-4,
  data: (rnd) => ({
    spheres: spheresOf(300_000, rnd),
    origin: Vec3.of(1, 2, -150),
    direction: Vec3.of(0, 0.28, 0.96),
  }),
  outputs: () => [],
  hand: (d) =>
    call(
      (s, ox, oy, oz, dx, dy, dz) => {
        let nearest = Infinity,
          hit = -1;
        for (let i = 0, n = s.length >> 2; i < n; i++) {
          const x = s[i * 4] - ox,
            y = s[i * 4 + 1] - oy,
            z = s[i * 4 + 2] - oz,
            r = s[i * 4 + 3];
          const along = x * dx + y * dy + z * dz,
            inside = r * r - (x * x + y * y + z * z - along * along);
          if (inside < 0) continue;
          const half = Math.sqrt(inside);
          if (along + half < 0) continue;
          const t = along < half ? along + half : along - half;
          if (t < nearest) {
            nearest = t;
            hit = i;
          }
        }
        return [hit, nearest];
      },
      bare(Float32Array, d.spheres),
      ...d.origin,
      ...d.direction,
    ),
  natural({ spheres, origin, direction }) {
    const toCenter = Vec3();
    function reach(origin, direction, sphere) {
      v3.subtract(sphere.center, origin, toCenter);
      const along = v3.dot(toCenter, direction);
      const inside = sphere.radius * sphere.radius - (v3.dot(toCenter, toCenter) - along * along);
      if (inside < 0) return null;
      const half = Math.sqrt(inside);
      if (along + half < 0) return null;
      return along < half ? along + half : along - half;
    }
    return {
      origin,
      direction,
      args: [spheres],
      fn(spheres) {
        let nearest = Infinity,
          hit = -1;
        for (let i = 0; i < spheres.length; i++) {
          const t = reach(this.origin, this.direction, spheres.at(i));
          if (t !== null && t < nearest) {
            nearest = t;
            hit = i;
          }
        }
        return [hit, nearest];
      },
    };
  },
  passed: ({ spheres, origin, direction }) => ({
    args: [spheres, origin, direction, v3],
    fn: (spheres, origin, direction, v3) => {
      function reach(origin, direction, sphere) {
        const toCenter = v3.subtract(sphere.center, origin);
        const along = v3.dot(toCenter, direction);
        const inside = sphere.radius * sphere.radius - (v3.dot(toCenter, toCenter) - along * along);
        if (inside < 0) return null;
        const half = Math.sqrt(inside);
        if (along + half < 0) return null;
        return along < half ? along + half : along - half;
      }
      let nearest = Infinity,
        hit = -1;
      for (let i = 0; i < spheres.length; i++) {
        const t = reach(origin, direction, spheres.at(i));
        if (t !== null && t < nearest) {
          nearest = t;
          hit = i;
        }
      }
      return [hit, nearest];
    },
  }),
};
