'use kernel';

import { arrayOf, call, Pixel } from './support.js';

// In the shape of cslarsen/mandelbrot-js mandelbrot.js iterateEquation(), drawLine().

export default {
  flips: 0.01,
  data: () => ({ WIDTH: 200, HEIGHT: 150, LIMIT: 80, pixels: arrayOf(Pixel, 30_000) }),
  outputs: (d) => [d.pixels.data],
  hand: (d) =>
    call(
      (out, width, height, limit, step) => {
        for (let y = 0, at = 0; y < height; y++)
          for (let x = 0; x < width; x++, at += 4) {
            const cr = x * step - 2.2,
              ci = y * step - 1.1;
            let re = 0,
              im = 0,
              n = 0;
            while (n < limit && re * re + im * im <= 4) {
              const was = re;
              re = re * re - im * im + cr;
              im = 2 * was * im + ci;
              n++;
            }
            out[at] = n * 3;
            out[at + 1] = n * 2;
            out[at + 2] = n;
            out[at + 3] = 255;
          }
      },
      d.pixels.data,
      d.WIDTH,
      d.HEIGHT,
      d.LIMIT,
      0.015,
    ),
  natural({ WIDTH, HEIGHT, LIMIT, pixels }) {
    function escapeTime(cr, ci) {
      let re = 0,
        im = 0,
        n = 0;
      while (n < LIMIT && re * re + im * im <= 4) {
        const was = re;
        re = re * re - im * im + cr;
        im = 2 * was * im + ci;
        n++;
      }
      return n;
    }
    return {
      args: [0.015],
      fn: (step) => {
        for (let y = 0; y < HEIGHT; y++)
          for (let x = 0; x < WIDTH; x++) {
            const n = escapeTime(x * step - 2.2, y * step - 1.1),
              p = pixels.at(y * WIDTH + x);
            p.r = n * 3;
            p.g = n * 2;
            p.b = n;
            p.a = 255;
          }
      },
    };
  },
  passed: (d) => ({
    args: [0.015, d],
    fn: (step, { WIDTH, HEIGHT, LIMIT, pixels }) => {
      function escapeTime(cr, ci) {
        let re = 0,
          im = 0,
          n = 0;
        while (n < LIMIT && re * re + im * im <= 4) {
          const was = re;
          re = re * re - im * im + cr;
          im = 2 * was * im + ci;
          n++;
        }
        return n;
      }
      for (let y = 0; y < HEIGHT; y++)
        for (let x = 0; x < WIDTH; x++) {
          const n = escapeTime(x * step - 2.2, y * step - 1.1),
            p = pixels.at(y * WIDTH + x);
          p.r = n * 3;
          p.g = n * 2;
          p.b = n;
          p.a = 255;
        }
    },
  }),
};
