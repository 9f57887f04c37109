'use kernel';

import { call, noise } from '../support.js';

// A series is smoothed with its two neighbours, from the end to the start.

export default {
  data: (rnd) => ({ series: noise(800_000, rnd), smooth: new Float32Array(800_000) }),
  outputs: (d) => [d.smooth],
  hand: (d) =>
    call(
      (x, out, weight) => {
        const own = 1 - 2 * weight;
        for (let i = x.length - 2; i > 0; i--) out[i] = own * x[i] + weight * (x[i - 1] + x[i + 1]);
      },
      d.series,
      d.smooth,
      0.25,
    ),
  natural({ series, smooth }) {
    const WEIGHT = 0.25;
    return {
      args: [series, smooth],
      fn: (series, smooth) => {
        for (let i = series.length - 2; i > 0; i--) {
          smooth[i] = (1 - 2 * WEIGHT) * series[i] + WEIGHT * (series[i - 1] + series[i + 1]);
        }
      },
    };
  },
};
