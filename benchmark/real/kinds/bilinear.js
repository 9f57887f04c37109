'use kernel';

import { call, noise } from '../support.js';

// A gray image is turned about its centre. Each pixel blends the four that it falls between.

export default {
  flips: 1e-4,
  data: (rnd) => ({
    width: 512,
    height: 384,
    source: noise(512 * 384, rnd),
    turned: new Float32Array(512 * 384),
  }),
  outputs: (d) => [d.turned],
  hand: (d) =>
    call(
      (from, to, width, height, angle) => {
        const cos = Math.cos(angle);
        const sin = Math.sin(angle);
        const cx = width / 2;
        const cy = height / 2;
        for (let y = 0, i = 0; y < height; y++)
          for (let x = 0; x < width; x++, i++) {
            const u = cx + (x - cx) * cos - (y - cy) * sin;
            const v = cy + (x - cx) * sin + (y - cy) * cos;
            if (u < 0 || v < 0 || u >= width - 1 || v >= height - 1) {
              to[i] = 0;
              continue;
            }
            const left = u | 0;
            const top = v | 0;
            const at = top * width + left;
            const upper = from[at] + (from[at + 1] - from[at]) * (u - left);
            const lower = from[at + width] + (from[at + width + 1] - from[at + width]) * (u - left);
            to[i] = upper + (lower - upper) * (v - top);
          }
      },
      d.source,
      d.turned,
      d.width,
      d.height,
      0.3,
    ),
  natural({ width, height, source, turned }) {
    const lerp = (a, b, t) => a + (b - a) * t;
    const pixel = (x, y) => source[y * width + x];
    function sample(u, v) {
      if (u < 0 || v < 0 || u >= width - 1 || v >= height - 1) return 0;
      const x = Math.floor(u);
      const y = Math.floor(v);
      const upper = lerp(pixel(x, y), pixel(x + 1, y), u - x);
      const lower = lerp(pixel(x, y + 1), pixel(x + 1, y + 1), u - x);
      return lerp(upper, lower, v - y);
    }
    return {
      args: [0.3],
      fn: (angle) => {
        const cos = Math.cos(angle);
        const sin = Math.sin(angle);
        const cx = width / 2;
        const cy = height / 2;
        for (let y = 0; y < height; y++) {
          for (let x = 0; x < width; x++) {
            const dx = x - cx;
            const dy = y - cy;
            turned[y * width + x] = sample(cx + dx * cos - dy * sin, cy + dx * sin + dy * cos);
          }
        }
      },
    };
  },
};
