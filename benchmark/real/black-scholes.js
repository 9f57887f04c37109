'use kernel';

import { struct } from '../../dist/struct.js';
import { bare, call, records } from './support.js';

// In the shape of MattL922/black-scholes black-scholes.js (a short polynomial here, for its 100-term series).

const Option = struct({
  spot: 'float64',
  strike: 'float64',
  years: 'float64',
  vol: 'float64',
  price: 'float64',
});
export default {
  data: (rnd) => ({
    book: records(
      Option,
      25_000,
      Float64Array,
      (i) => [rnd(50, 150), rnd(50, 150), rnd(0.1, 3), rnd(0.1, 0.6), 0][i % 5],
    ),
  }),
  outputs: (d) => [bare(Float64Array, d.book)],
  hand(d) {
    function below(x) {
      const t = 1 / (1 + 0.33267 * Math.abs(x)),
        tail =
          0.39894228 * Math.exp((-x * x) / 2) * t * (0.4361836 + t * (-0.1201676 + t * 0.937298));
      return x < 0 ? tail : 1 - tail;
    }
    return call(
      (f, rate) => {
        for (let i = 0; i < f.length; i += 5) {
          const spot = f[i],
            strike = f[i + 1],
            years = f[i + 2],
            spread = f[i + 3] * Math.sqrt(years);
          const d1 = (Math.log(spot / strike) + rate * years) / spread + spread / 2;
          f[i + 4] = spot * below(d1) - strike * Math.exp(-rate * years) * below(d1 - spread);
        }
      },
      bare(Float64Array, d.book),
      0.03,
    );
  },
  natural({ book }) {
    function below(x) {
      const t = 1 / (1 + 0.33267 * Math.abs(x)),
        tail =
          0.39894228 * Math.exp((-x * x) / 2) * t * (0.4361836 + t * (-0.1201676 + t * 0.937298));
      return x < 0 ? tail : 1 - tail;
    }
    return {
      args: [book, 0.03],
      fn: (book, rate) => {
        for (const o of book) {
          const spread = o.vol * Math.sqrt(o.years),
            d1 = (Math.log(o.spot / o.strike) + rate * o.years) / spread + spread / 2;
          o.price = o.spot * below(d1) - o.strike * Math.exp(-rate * o.years) * below(d1 - spread);
        }
      },
    };
  },
  passed: ({ book }) => ({
    args: [book, 0.03],
    fn: (book, rate) => {
      function below(x) {
        const t = 1 / (1 + 0.33267 * Math.abs(x)),
          tail =
            0.39894228 * Math.exp((-x * x) / 2) * t * (0.4361836 + t * (-0.1201676 + t * 0.937298));
        return x < 0 ? tail : 1 - tail;
      }
      for (const o of book) {
        const spread = o.vol * Math.sqrt(o.years),
          d1 = (Math.log(o.spot / o.strike) + rate * o.years) / spread + spread / 2;
        o.price = o.spot * below(d1) - o.strike * Math.exp(-rate * o.years) * below(d1 - spread);
      }
    },
  }),
};
