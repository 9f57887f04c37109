'use kernel';

import { bare, call, records, struct } from '../support.js';

// Springs between pairs of masses add up their forces, by Hooke's law.

const Mass = struct({ x: 'float32', y: 'float32', fx: 'float32', fy: 'float32' });
const Spring = struct({ a: 'uint32', b: 'uint32', rest: 'float32' });

export default {
  data(rnd) {
    const n = 50_000;
    const springs = records(Spring, 200_000, Float32Array, () => rnd(0.5, 1.5));
    const ends = bare(Uint32Array, springs);
    for (let i = 0; i < springs.length; i++) {
      ends[i * 3] = i >> 2;
      ends[i * 3 + 1] = ((i >> 2) + rnd(1, 300)) % n;
    }
    return { springs, masses: records(Mass, n, Float32Array, (i) => (i % 4 < 2 ? rnd(-2, 2) : 0)) };
  },
  outputs: (d) => [bare(Float32Array, d.masses)],
  hand: (d) =>
    call(
      (m, ends, rests, stiffness) => {
        for (let i = 0; i < ends.length; i += 3) {
          const a = ends[i] * 4;
          const b = ends[i + 1] * 4;
          const dx = m[b] - m[a];
          const dy = m[b + 1] - m[a + 1];
          const length = Math.sqrt(dx * dx + dy * dy);
          const pull = (stiffness * (length - rests[i + 2])) / length;
          m[a + 2] += pull * dx;
          m[a + 3] += pull * dy;
          m[b + 2] -= pull * dx;
          m[b + 3] -= pull * dy;
        }
      },
      bare(Float32Array, d.masses),
      bare(Uint32Array, d.springs),
      bare(Float32Array, d.springs),
      0.8,
    ),
  natural: ({ masses, springs }) => ({
    masses,
    springs,
    stiffness: 0.8,
    args: [],
    fn() {
      for (const spring of this.springs) {
        const a = this.masses.at(spring.a);
        const b = this.masses.at(spring.b);
        const dx = b.x - a.x;
        const dy = b.y - a.y;
        const length = Math.sqrt(dx * dx + dy * dy);
        const pull = (this.stiffness * (length - spring.rest)) / length;
        a.fx += pull * dx;
        a.fy += pull * dy;
        b.fx -= pull * dx;
        b.fy -= pull * dy;
      }
    },
  }),
};
