'use kernel';

import { call, noise } from '../support.js';

// The horizontal pass of a box blur, which repeats the pixels at the edges.

export default {
  data: (rnd) => ({
    source: { width: 480, height: 180, values: noise(480 * 180, rnd) },
    blurred: new Float32Array(480 * 180),
    radius: 4,
  }),
  outputs: (d) => [d.blurred],
  hand: (d) =>
    call(
      (from, to, width, height, radius) => {
        const last = width - 1;
        const span = 2 * radius + 1;
        for (let y = 0, row = 0; y < height; y++, row += width)
          for (let x = 0; x < width; x++) {
            let sum = 0;
            for (let k = x - radius, end = x + radius; k <= end; k++)
              sum += from[row + Math.min(last, Math.max(0, k))];
            to[row + x] = sum / span;
          }
      },
      d.source.values,
      d.blurred,
      d.source.width,
      d.source.height,
      d.radius,
    ),
  natural({ source, blurred, radius }) {
    const clamp = (value, low, high) => Math.min(high, Math.max(low, value));
    return {
      args: [source, blurred, radius],
      fn: ({ width, height, values }, out, radius) => {
        for (let y = 0; y < height; y++) {
          for (let x = 0; x < width; x++) {
            let sum = 0;
            for (let k = -radius; k <= radius; k++)
              sum += values[y * width + clamp(x + k, 0, width - 1)];
            out[y * width + x] = sum / (2 * radius + 1);
          }
        }
      },
    };
  },
};
