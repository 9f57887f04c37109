'use kernel';

import { call, noise } from '../support.js';

// A filter in direct form, over a block that has its history in front.

export default {
  data: (rnd) => ({
    signal: noise(40_000 + 47, rnd),
    taps: noise(48, rnd),
    filtered: new Float32Array(40_000),
  }),
  outputs: (d) => [d.filtered],
  hand: (d) =>
    call(
      (x, taps, out) => {
        for (let i = 0, n = taps.length; i < out.length; i++) {
          let sum = 0;
          for (let k = 0; k < n; k++) sum += taps[k] * x[i + k];
          out[i] = sum;
        }
      },
      d.signal,
      d.taps,
      d.filtered,
    ),
  natural: ({ signal, taps, filtered }) => ({
    taps,
    args: [signal, filtered],
    fn(x, out) {
      for (let i = 0; i < out.length; i++) {
        let sum = 0;
        for (let k = 0; k < this.taps.length; k++) sum += this.taps[k] * x[i + k];
        out[i] = sum;
      }
    },
  }),
};
