'use kernel';

import { call, filled } from '../support.js';

// The steps that each number takes to reach 1, or -1 past a limit. No value outgrows 31 bits.

export default {
  data: (rnd) => ({
    starts: filled(new Int32Array(6000), () => rnd(2, 50_000)),
    steps: new Int16Array(6000),
    LIMIT: 200,
  }),
  outputs: (d) => [d.steps],
  hand: (d) =>
    call(
      (starts, steps, limit) => {
        for (let i = 0; i < starts.length; i++) {
          let n = starts[i];
          let count = 0;
          do {
            if (count === limit) {
              count = -1;
              break;
            }
            n = n & 1 ? 3 * n + 1 : n >> 1;
            count++;
          } while (n !== 1);
          steps[i] = count;
        }
      },
      d.starts,
      d.steps,
      d.LIMIT,
    ),
  natural({ starts, steps, LIMIT }) {
    function stepsToOne(n) {
      let count = 0;
      do {
        if (count === LIMIT) return -1;
        n = n % 2 === 0 ? n / 2 : 3 * n + 1;
        count++;
      } while (n !== 1);
      return count;
    }
    return {
      args: [starts, steps],
      fn: (starts, steps) => {
        for (let i = 0; i < starts.length; i++) steps[i] = stepsToOne(starts[i]);
      },
    };
  },
};
