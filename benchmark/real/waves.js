'use kernel';

import { arrayOf, call, Vec3 } from './support.js';

// In the shape of mrdoob/three.js examples/webgl_points_waves.html render().

export default {
  data: () => ({
    ROWS: 300,
    COLS: 300,
    points: arrayOf(Vec3, 90_000),
    sizes: new Float32Array(90_000),
  }),
  outputs: (d) => [d.points.data, d.sizes],
  hand: (d) =>
    call(
      (xyz, sizes, rows, cols, time) => {
        for (let row = 0, i = 0; row < rows; row++) {
          const a = Math.sin((row + time) * 0.25);
          for (let col = 0; col < cols; col++, i++) {
            const b = Math.sin((col + time) * 0.4);
            xyz[i * 3 + 1] = (a + b) * 40;
            sizes[i] = (a + b + 2) * 16;
          }
        }
      },
      d.points.data,
      d.sizes,
      d.ROWS,
      d.COLS,
      1.5,
    ),
  natural: ({ ROWS, COLS, points, sizes }) => ({
    args: [points, sizes, 1.5],
    fn: (points, sizes, time) => {
      let i = 0;
      for (let row = 0; row < ROWS; row++) {
        for (let col = 0; col < COLS; col++) {
          const a = Math.sin((row + time) * 0.25),
            b = Math.sin((col + time) * 0.4);
          points.at(i).y = (a + b) * 40;
          sizes[i] = (a + b + 2) * 16;
          i++;
        }
      }
    },
  }),
  passed: ({ ROWS, COLS, points, sizes }) => ({
    args: [points, sizes, 1.5, ROWS, COLS],
    fn: (points, sizes, time, ROWS, COLS) => {
      let i = 0;
      for (let row = 0; row < ROWS; row++) {
        for (let col = 0; col < COLS; col++) {
          const a = Math.sin((row + time) * 0.25),
            b = Math.sin((col + time) * 0.4);
          points.at(i).y = (a + b) * 40;
          sizes[i] = (a + b + 2) * 16;
          i++;
        }
      }
    },
  }),
};
