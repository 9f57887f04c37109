'use kernel';

import { call, filled, image } from './support.js';

// In the shape of fabricjs/fabric.js src/filters/gamma_filter.class.js applyTo2d().

export default {
  data(rnd) {
    const curve = (power) => filled(new Uint8Array(256), (i) => 255 * (i / 255) ** power);
    return {
      pixels: image(800 * 600, rnd),
      reds: curve(0.9),
      greens: curve(0.8),
      blues: curve(0.7),
    };
  },
  outputs: (d) => [d.pixels.data],
  hand: (d) =>
    call(
      (c, reds, greens, blues) => {
        for (let at = 0; at < c.length; at += 4) {
          c[at] = reds[c[at]];
          c[at + 1] = greens[c[at + 1]];
          c[at + 2] = blues[c[at + 2]];
        }
      },
      d.pixels.data,
      d.reds,
      d.greens,
      d.blues,
    ),
  natural: ({ pixels, ...tables }) => ({
    ...tables,
    args: [pixels],
    fn(pixels) {
      for (const p of pixels) {
        p.r = this.reds[p.r];
        p.g = this.greens[p.g];
        p.b = this.blues[p.b];
      }
    },
  }),
  passed: ({ pixels, ...tables }) => ({
    args: [pixels, tables],
    fn: (pixels, { reds, greens, blues }) => {
      for (const p of pixels) {
        p.r = reds[p.r];
        p.g = greens[p.g];
        p.b = blues[p.b];
      }
    },
  }),
};
