'use kernel';

import { call, filled } from './support.js';

// In the shape of antimatter15/splat main.js runSort(), counting sort.

export default {
  data: (rnd) => ({
    count: 200_000,
    keys: filled(new Int32Array(200_000), () => rnd(-20_000, 20_000)),
    bins: new Uint16Array(200_000),
    order: new Uint32Array(200_000),
  }),
  outputs: (d) => [d.order],
  hand: (d) =>
    call(
      (keys, bins, order, near, far) => {
        const scale = 65535 / (far - near),
          tally = new Uint32Array(65536),
          next = new Uint32Array(65536);
        for (let i = 0; i < keys.length; i++) tally[(bins[i] = ((keys[i] - near) * scale) | 0)]++;
        for (let b = 1; b < 65536; b++) next[b] = next[b - 1] + tally[b - 1];
        for (let i = 0; i < keys.length; i++) order[next[bins[i]]++] = i;
      },
      d.keys,
      d.bins,
      d.order,
      -20_000,
      20_000,
    ),
  natural: ({ count, keys, bins, order }) => ({
    args: [-20_000, 20_000],
    fn: (near, far) => {
      const scale = 65535 / (far - near),
        tally = new Uint32Array(65536),
        next = new Uint32Array(65536);
      for (let i = 0; i < count; i++) {
        bins[i] = ((keys[i] - near) * scale) | 0;
        tally[bins[i]]++;
      }
      for (let b = 1; b < 65536; b++) next[b] = next[b - 1] + tally[b - 1];
      for (let i = 0; i < count; i++) order[next[bins[i]]++] = i;
    },
  }),
  passed: (d) => ({
    args: [-20_000, 20_000, d],
    fn: (near, far, { count, keys, bins, order }) => {
      const scale = 65535 / (far - near),
        tally = new Uint32Array(65536),
        next = new Uint32Array(65536);
      for (let i = 0; i < count; i++) {
        bins[i] = ((keys[i] - near) * scale) | 0;
        tally[bins[i]]++;
      }
      for (let b = 1; b < 65536; b++) next[b] = next[b - 1] + tally[b - 1];
      for (let i = 0; i < count; i++) order[next[bins[i]]++] = i;
    },
  }),
};
