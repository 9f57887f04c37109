'use kernel';

import { call, filled } from './support.js';

// In the shape of mljs/matrix src/matrix.js mmul().

export default {
  data(rnd) {
    const n = 120,
      matrix = () => ({
        rows: n,
        cols: n,
        values: filled(new Float64Array(n * n), () => rnd(-1, 1)),
      });
    return { a: matrix(), b: matrix(), product: matrix() };
  },
  outputs: (d) => [d.product.values],
  hand: (d) =>
    call(
      (a, b, out, n) => {
        const column = new Float64Array(n);
        for (let c = 0; c < n; c++) {
          for (let k = 0; k < n; k++) column[k] = b[k * n + c];
          for (let r = 0; r < n; r++) {
            let sum = 0;
            for (let k = 0, at = r * n; k < n; k++) sum += a[at + k] * column[k];
            out[r * n + c] = sum;
          }
        }
      },
      d.a.values,
      d.b.values,
      d.product.values,
      d.a.rows,
    ),
  natural({ a, b, product }) {
    const entry = (m, r, c) => m.values[r * m.cols + c];
    return {
      ...a,
      args: [b, product],
      fn(b, product) {
        const column = new Float64Array(this.cols);
        for (let c = 0; c < b.cols; c++) {
          for (let k = 0; k < this.cols; k++) column[k] = entry(b, k, c);
          for (let r = 0; r < this.rows; r++) {
            let sum = 0;
            for (let k = 0; k < this.cols; k++) sum += entry(this, r, k) * column[k];
            product.values[r * product.cols + c] = sum;
          }
        }
      },
    };
  },
  passed: ({ a, b, product }) => ({
    args: [a, b, product],
    fn: (a, b, product) => {
      const entry = (m, r, c) => m.values[r * m.cols + c];
      const column = new Float64Array(a.cols);
      for (let c = 0; c < b.cols; c++) {
        for (let k = 0; k < a.cols; k++) column[k] = entry(b, k, c);
        for (let r = 0; r < a.rows; r++) {
          let sum = 0;
          for (let k = 0; k < a.cols; k++) sum += entry(a, r, k) * column[k];
          product.values[r * product.cols + c] = sum;
        }
      }
    },
  }),
};
