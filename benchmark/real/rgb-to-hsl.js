'use kernel';

import { namedtypedtuple } from '../../dist/index.js';
import { arrayOf, call, image } from './support.js';

// In the shape of Qix-/color-convert conversions.js rgb.hsl(), over an image.

const Hsl = namedtypedtuple(['h', 's', 'l'], { dtype: 'float32' });
export default {
  data: (rnd) => ({ pixels: image(80_000, rnd), out: arrayOf(Hsl, 80_000) }),
  outputs: (d) => [d.out.data],
  hand: (d) =>
    call(
      (c, out) => {
        for (let i = 0, j = 0; i < c.length; i += 4, j += 3) {
          const r = c[i] / 255,
            g = c[i + 1] / 255,
            b = c[i + 2] / 255;
          const high = Math.max(r, g, b),
            low = Math.min(r, g, b),
            range = high - low,
            l = (high + low) / 2;
          let h =
            range === 0
              ? 0
              : high === r
                ? (g - b) / range
                : high === g
                  ? 2 + (b - r) / range
                  : 4 + (r - g) / range;
          if (h < 0) h += 6;
          out[j] = h * 60;
          out[j + 1] = range === 0 ? 0 : range / (l <= 0.5 ? high + low : 2 - high - low);
          out[j + 2] = l;
        }
      },
      d.pixels.data,
      d.out.data,
    ),
  natural({ pixels, out }) {
    function toHsl(p) {
      const r = p.r / 255,
        g = p.g / 255,
        b = p.b / 255;
      const high = Math.max(r, g, b),
        low = Math.min(r, g, b),
        range = high - low,
        l = (high + low) / 2;
      let h;
      if (range === 0) h = 0;
      else if (high === r) h = (g - b) / range;
      else if (high === g) h = 2 + (b - r) / range;
      else if (high === b) h = 4 + (r - g) / range;
      if (h < 0) h += 6;
      return [h * 60, range === 0 ? 0 : range / (l <= 0.5 ? high + low : 2 - high - low), l];
    }
    return {
      args: [pixels, out],
      fn: (pixels, out) => {
        pixels.forEach((p, i) => {
          out.set(i, toHsl(p));
        });
      },
    };
  },
  passed: ({ pixels, out }) => ({
    args: [pixels, out],
    fn: (pixels, out) => {
      function toHsl(p) {
        const r = p.r / 255,
          g = p.g / 255,
          b = p.b / 255;
        const high = Math.max(r, g, b),
          low = Math.min(r, g, b),
          range = high - low,
          l = (high + low) / 2;
        let h;
        if (range === 0) h = 0;
        else if (high === r) h = (g - b) / range;
        else if (high === g) h = 2 + (b - r) / range;
        else if (high === b) h = 4 + (r - g) / range;
        if (h < 0) h += 6;
        return [h * 60, range === 0 ? 0 : range / (l <= 0.5 ? high + low : 2 - high - low), l];
      }
      pixels.forEach((p, i) => {
        out.set(i, toHsl(p));
      });
    },
  }),
};
