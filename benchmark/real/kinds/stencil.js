'use kernel';

import { call, noise } from '../support.js';

// Heat spreads over a plate, by a four-point stencil, there and back between two grids.

export default {
  data: (rnd) => ({
    w: 512,
    h: 512,
    heat: noise(512 * 512, rnd),
    spare: new Float32Array(512 * 512),
  }),
  outputs: (d) => [d.heat, d.spare],
  hand(d) {
    function relax(from, to, w, h) {
      for (let y = 1; y < h - 1; y++)
        for (let i = y * w + 1, end = i + w - 2; i < end; i++)
          to[i] = 0.25 * (from[i - 1] + from[i + 1] + from[i - w] + from[i + w]);
    }
    return call(
      (heat, spare, w, h) => {
        relax(heat, spare, w, h);
        relax(spare, heat, w, h);
      },
      d.heat,
      d.spare,
      d.w,
      d.h,
    );
  },
  natural({ w, h, heat, spare }) {
    function relax(from, to) {
      for (let y = 1; y < h - 1; y++) {
        for (let x = 1; x < w - 1; x++) {
          const i = y * w + x;
          to[i] = 0.25 * (from[i - 1] + from[i + 1] + from[i - w] + from[i + w]);
        }
      }
    }
    return {
      args: [],
      fn: () => {
        relax(heat, spare);
        relax(spare, heat);
      },
    };
  },
};
