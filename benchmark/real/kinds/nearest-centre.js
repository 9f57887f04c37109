'use kernel';

import { call, records, Vec3 } from '../support.js';

// The assignment step of k-means.

export default {
  flips: 1e-4,
  data: (rnd) => ({
    points: records(Vec3, 30_000, Float32Array, () => rnd(-1, 1)),
    centres: records(Vec3, 16, Float32Array, () => rnd(-1, 1)),
    labels: new Uint8Array(30_000),
  }),
  outputs: (d) => [d.labels],
  hand: (d) =>
    call(
      (p, c, labels) => {
        for (let i = 0; i < labels.length; i++) {
          const x = p[i * 3];
          const y = p[i * 3 + 1];
          const z = p[i * 3 + 2];
          let best = 0;
          let least = Infinity;
          for (let k = 0, at = 0; at < c.length; k++, at += 3) {
            const dx = x - c[at];
            const dy = y - c[at + 1];
            const dz = z - c[at + 2];
            const distance = dx * dx + dy * dy + dz * dz;
            if (distance < least) {
              least = distance;
              best = k;
            }
          }
          labels[i] = best;
        }
      },
      d.points.data,
      d.centres.data,
      d.labels,
    ),
  natural({ points, centres, labels }) {
    const squaredDistance = (a, b) => (a.x - b.x) ** 2 + (a.y - b.y) ** 2 + (a.z - b.z) ** 2;
    function nearest(point) {
      let best = 0;
      let least = Infinity;
      for (let k = 0; k < centres.length; k++) {
        const distance = squaredDistance(point, centres.at(k));
        if (distance < least) {
          least = distance;
          best = k;
        }
      }
      return best;
    }
    return {
      args: [points, labels],
      fn: (points, labels) => {
        points.forEach((point, i) => {
          labels[i] = nearest(point);
        });
      },
    };
  },
};
