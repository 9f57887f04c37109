'use kernel';

import { call, image } from './support.js';

// In the shape of konvajs/konva src/filters/Sepia.ts.

const sepia = (pixels) => {
  for (const p of pixels) {
    const { r, g, b } = p;
    p.r = Math.min(255, 0.393 * r + 0.769 * g + 0.189 * b);
    p.g = Math.min(255, 0.349 * r + 0.686 * g + 0.168 * b);
    p.b = Math.min(255, 0.272 * r + 0.534 * g + 0.131 * b);
  }
};
export default {
  data: (rnd) => ({ pixels: image(512 * 512, rnd) }),
  outputs: (d) => [d.pixels.data],
  hand: (d) =>
    call((c) => {
      for (let at = 0; at < c.length; at += 4) {
        const r = c[at],
          g = c[at + 1],
          b = c[at + 2];
        c[at] = 0.393 * r + 0.769 * g + 0.189 * b;
        c[at + 1] = 0.349 * r + 0.686 * g + 0.168 * b;
        c[at + 2] = 0.272 * r + 0.534 * g + 0.131 * b;
      }
    }, d.pixels.data),
  natural: ({ pixels }) => ({ args: [pixels], fn: sepia }),
  passed: ({ pixels }) => ({ args: [pixels], fn: sepia }),
};
