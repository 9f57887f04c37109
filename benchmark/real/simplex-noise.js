'use kernel';

import { call, filled, records, Vec3 } from './support.js';

// In the shape of jwagner/simplex-noise.js simplex-noise.ts createNoise2D(), over a terrain.

export default {
  data(rnd) {
    const half = filled(new Uint8Array(256), () => rnd(0, 256)),
      shuffle = filled(new Uint8Array(512), (i) => half[i & 255]);
    return {
      shuffle,
      slopeX: filled(new Float64Array(512), (i) => Math.cos(shuffle[i])),
      slopeY: filled(new Float64Array(512), (i) => Math.sin(shuffle[i])),
      SKEW: (Math.sqrt(3) - 1) / 2,
      UNSKEW: (3 - Math.sqrt(3)) / 6,
      terrain: records(
        Vec3,
        62_500,
        Float32Array,
        (i) => [Math.floor(i / 3) % 250, 0, Math.floor(i / 750)][i % 3],
      ),
    };
  },
  outputs: (d) => [d.terrain.data],
  hand: (d) =>
    call(
      (f, shuffle, slopeX, slopeY, skew, unskew, zoom) => {
        for (let at = 0; at < f.length; at += 3) {
          const x = f[at] * zoom,
            y = f[at + 2] * zoom,
            lean = (x + y) * skew;
          const i = Math.floor(x + lean) | 0,
            j = Math.floor(y + lean) | 0,
            back = (i + j) * unskew;
          const ax = x - i + back,
            ay = y - j + back,
            right = ax > ay ? 1 : 0,
            ci = i & 255,
            cj = j & 255;
          const bx = ax - right + unskew,
            by = ay - (1 - right) + unskew,
            cx = ax - 1 + 2 * unskew,
            cy = ay - 1 + 2 * unskew;
          let sum = 0,
            w = 0.5 - ax * ax - ay * ay;
          if (w >= 0) {
            const g = ci + shuffle[cj];
            sum += w * w * w * w * (slopeX[g] * ax + slopeY[g] * ay);
          }
          w = 0.5 - bx * bx - by * by;
          if (w >= 0) {
            const g = ci + right + shuffle[cj + 1 - right];
            sum += w * w * w * w * (slopeX[g] * bx + slopeY[g] * by);
          }
          w = 0.5 - cx * cx - cy * cy;
          if (w >= 0) {
            const g = ci + 1 + shuffle[cj + 1];
            sum += w * w * w * w * (slopeX[g] * cx + slopeY[g] * cy);
          }
          f[at + 1] = 70 * sum;
        }
      },
      d.terrain.data,
      d.shuffle,
      d.slopeX,
      d.slopeY,
      d.SKEW,
      d.UNSKEW,
      0.05,
    ),
  natural({ shuffle, slopeX, slopeY, SKEW, UNSKEW, terrain }) {
    function corner(i, j, x, y) {
      const w = 0.5 - x * x - y * y;
      if (w < 0) return 0;
      const g = i + shuffle[j];
      return w * w * w * w * (slopeX[g] * x + slopeY[g] * y);
    }
    function noise(x, y) {
      const lean = (x + y) * SKEW,
        i = Math.floor(x + lean) | 0,
        j = Math.floor(y + lean) | 0,
        back = (i + j) * UNSKEW;
      const ax = x - i + back,
        ay = y - j + back,
        right = ax > ay ? 1 : 0,
        ci = i & 255,
        cj = j & 255;
      return (
        70 *
        (corner(ci, cj, ax, ay) +
          corner(ci + right, cj + 1 - right, ax - right + UNSKEW, ay - (1 - right) + UNSKEW) +
          corner(ci + 1, cj + 1, ax - 1 + 2 * UNSKEW, ay - 1 + 2 * UNSKEW))
      );
    }
    return {
      args: [terrain, 0.05],
      fn: (terrain, zoom) => {
        for (const p of terrain) p.y = noise(p.x * zoom, p.z * zoom);
      },
    };
  },
  passed: (d) => ({
    args: [d.terrain, 0.05, d],
    fn: (terrain, zoom, { shuffle, slopeX, slopeY, SKEW, UNSKEW }) => {
      function corner(i, j, x, y) {
        const w = 0.5 - x * x - y * y;
        if (w < 0) return 0;
        const g = i + shuffle[j];
        return w * w * w * w * (slopeX[g] * x + slopeY[g] * y);
      }
      function noise(x, y) {
        const lean = (x + y) * SKEW,
          i = Math.floor(x + lean) | 0,
          j = Math.floor(y + lean) | 0,
          back = (i + j) * UNSKEW;
        const ax = x - i + back,
          ay = y - j + back,
          right = ax > ay ? 1 : 0,
          ci = i & 255,
          cj = j & 255;
        return (
          70 *
          (corner(ci, cj, ax, ay) +
            corner(ci + right, cj + 1 - right, ax - right + UNSKEW, ay - (1 - right) + UNSKEW) +
            corner(ci + 1, cj + 1, ax - 1 + 2 * UNSKEW, ay - 1 + 2 * UNSKEW))
        );
      }
      for (const p of terrain) p.y = noise(p.x * zoom, p.z * zoom);
    },
  }),
};
