'use kernel';

import { call, filled } from './support.js';

// In the shape of MultithreadedJSBook/code-samples ch5-game-of-life/gol.js iterate().

export default {
  data: (rnd) => ({
    side: 400,
    now: filled(new Uint8Array(160_000), () => (rnd() < 0.35 ? 1 : 0)),
    next: new Uint8Array(160_000),
  }),
  outputs: (d) => [d.next],
  hand: (d) =>
    call(
      (now, next, side) => {
        for (let y = 0; y < side; y++) {
          const row = y * side,
            up = (y === 0 ? side - 1 : y - 1) * side,
            down = (y === side - 1 ? 0 : y + 1) * side;
          for (let x = 0; x < side; x++) {
            const l = x === 0 ? side - 1 : x - 1,
              r = x === side - 1 ? 0 : x + 1;
            const around =
              now[up + l] +
              now[up + x] +
              now[up + r] +
              now[row + l] +
              now[row + r] +
              now[down + l] +
              now[down + x] +
              now[down + r];
            next[row + x] = around === 3 || (around === 2 && now[row + x] === 1) ? 1 : 0;
          }
        }
      },
      d.now,
      d.next,
      d.side,
    ),
  natural(d) {
    const AROUND = [
      [-1, -1],
      [0, -1],
      [1, -1],
      [-1, 0],
      [1, 0],
      [-1, 1],
      [0, 1],
      [1, 1],
    ];
    const wrap = (k, side) => (k < 0 ? side - 1 : k >= side ? 0 : k);
    return {
      ...d,
      args: [],
      fn() {
        const side = this.side;
        for (let y = 0; y < side; y++)
          for (let x = 0; x < side; x++) {
            let around = 0;
            for (const [dx, dy] of AROUND)
              around += this.now[wrap(y + dy, side) * side + wrap(x + dx, side)];
            this.next[y * side + x] =
              around === 3 || (around === 2 && this.now[y * side + x] === 1) ? 1 : 0;
          }
      },
    };
  },
  passed: (d) => ({
    args: [d],
    fn: ({ now, next, side }) => {
      const AROUND = [
        [-1, -1],
        [0, -1],
        [1, -1],
        [-1, 0],
        [1, 0],
        [-1, 1],
        [0, 1],
        [1, 1],
      ];
      const wrap = (k, side) => (k < 0 ? side - 1 : k >= side ? 0 : k);
      for (let y = 0; y < side; y++)
        for (let x = 0; x < side; x++) {
          let around = 0;
          for (const [dx, dy] of AROUND)
            around += now[wrap(y + dy, side) * side + wrap(x + dx, side)];
          next[y * side + x] = around === 3 || (around === 2 && now[y * side + x] === 1) ? 1 : 0;
        }
    },
  }),
};
