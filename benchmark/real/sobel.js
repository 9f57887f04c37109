'use kernel';

import { arrayOf, call, Pixel, records } from './support.js';

// In the shape of miguelmota/sobel sobel.js (its helpers and tables are inside the function).

const sobel = ({ gray, edges, width, height }) => {
  const ACROSS = [
      [-1, 0, 1],
      [-2, 0, 2],
      [-1, 0, 1],
    ],
    DOWN = [
      [-1, -2, -1],
      [0, 0, 0],
      [1, 2, 1],
    ];
  const shade = (x, y) => gray.at(y * width + x).r;
  const weigh = (w, x, y) =>
    w[0][0] * shade(x - 1, y - 1) +
    w[0][1] * shade(x, y - 1) +
    w[0][2] * shade(x + 1, y - 1) +
    w[1][0] * shade(x - 1, y) +
    w[1][1] * shade(x, y) +
    w[1][2] * shade(x + 1, y) +
    w[2][0] * shade(x - 1, y + 1) +
    w[2][1] * shade(x, y + 1) +
    w[2][2] * shade(x + 1, y + 1);
  for (let y = 1; y < height - 1; y++)
    for (let x = 1; x < width - 1; x++) {
      const gx = weigh(ACROSS, x, y),
        gy = weigh(DOWN, x, y),
        p = edges.at(y * width + x);
      p.r = p.g = p.b = Math.sqrt(gx * gx + gy * gy) >>> 0;
      p.a = 255;
    }
};
export default {
  data: (rnd) => ({
    width: 512,
    height: 384,
    gray: records(Pixel, 512 * 384, Uint8Array, () => rnd(100, 140)),
    edges: arrayOf(Pixel, 512 * 384),
  }),
  outputs: (d) => [d.edges.data],
  hand: (d) =>
    call(
      (c, out, width, height) => {
        const line = width * 4;
        for (let y = 1; y < height - 1; y++)
          for (let x = 1, at = y * line + 4; x < width - 1; x++, at += 4) {
            const nw = c[at - line - 4],
              ne = c[at - line + 4],
              sw = c[at + line - 4],
              se = c[at + line + 4];
            const gx = ne + se - nw - sw + 2 * (c[at + 4] - c[at - 4]),
              gy = sw + se - nw - ne + 2 * (c[at + line] - c[at - line]);
            out[at] = out[at + 1] = out[at + 2] = Math.sqrt(gx * gx + gy * gy) | 0;
            out[at + 3] = 255;
          }
      },
      d.gray.data,
      d.edges.data,
      d.width,
      d.height,
    ),
  natural: (d) => ({ args: [d], fn: sobel }),
  passed: (d) => ({ args: [d], fn: sobel }),
};
