import { struct } from 'named-typed-tuple/struct';
import { describe, test } from 'vitest';
import { CODEGEN } from '../support/index.js';
import { expectSimd, heavy, scrambled } from './compare.js';

const LENGTH = 1003;
const lines = ({ numbers }) => [heavy, numbers(LENGTH), numbers(LENGTH, () => -1)];

const TAKEN = {
  'an inner while': (heavy, src, dst) => {
    for (let i = 0; i < src.length; i++) {
      let value = src[i];
      let steps = 0;
      while (value > 1) {
        value = heavy(value);
        steps++;
      }
      dst[i] = value + steps;
    }
  },
  'an inner do': (heavy, src, dst) => {
    for (let i = 0; i < src.length; i++) {
      let value = src[i];
      do value = heavy(value);
      while (value > 1);
      dst[i] = value;
    }
  },
  'labelled jumps': (heavy, src, dst) => {
    next: for (let i = 0; i < src.length; i++) {
      let value = src[i];
      rows: for (let y = 0; y < 20; y++) {
        for (let x = 0; x < 20; x++) {
          value += heavy(x + value / 9);
          if (x > y) continue rows;
          if (value > 400) break rows;
          if ((value | 0) === 100) continue next;
        }
      }
      dst[i] = value;
    }
  },
  'a return from the loop of a helper': (heavy, src, dst) => {
    const stepsOf = (start) => {
      let value = start;
      for (let step = 0; step < 40; step++) {
        value = heavy(value);
        if (value < 0.5) return step + value;
      }
      return -1;
    };
    for (let i = 0; i < src.length; i++) dst[i] = stepsOf(src[i]);
  },
  'a record that needs more rounds than lanes may take': (heavy, src, dst) => {
    for (let i = 0; i < src.length; i++) {
      let left = i === 500 ? 2 ** 21 + 9 : src[i] & 7;
      let steps = 0;
      while (left > 0) {
        left -= 1 + (steps++ & 1);
      }
      dst[i] = steps + heavy(heavy(heavy(src[i])));
    }
  },
  'a loop that would not end for a record after a throw': (heavy, src, dst) => {
    for (let i = 0; i < src.length; i++) {
      let value = src[i];
      while (value > 1 || i === 501) value = heavy(value);
      if (i === 500) throw RangeError('stop');
      dst[i] = value;
    }
  },
  'a number that may be null or undefined': (heavy, src, dst) => {
    for (let i = 0; i < src.length; i++) {
      let found;
      if (src[i] > 60) found = src[i] > 160 ? src[i] - 200 : null;
      const tests =
        (found === null) +
        2 * (found === undefined) +
        4 * (found == null) +
        8 * (typeof found === 'object') +
        16 * (found >= 0);
      dst[i] = heavy(tests + 32 * (found ?? 5) + (found + 1 || 7));
    }
  },
  'a switch that falls through, with its default in the middle': (heavy, src, dst) => {
    for (let i = 0; i < src.length; i++) {
      let value = src[i];
      switch (value & 7) {
        // biome-ignore lint/suspicious/noFallthroughSwitchClause: this is the form under test
        case 0:
          value += 3;
        // biome-ignore lint/suspicious/useDefaultSwitchClauseLast: so is this
        default:
          value *= 2;
          break;
        case 2:
        case 3:
          continue;
        case 5:
          value = -value;
      }
      dst[i] = heavy(heavy(value));
    }
  },
  "the engine's own functions": (heavy, src, dst) => {
    for (let i = 0; i < src.length; i++) {
      let value = Math.sin(src[i]) + Math.atan2(src[i], i);
      for (let round = 0; round < 12; round++) value += heavy(value);
      dst[i] = value;
    }
  },
};

const Cell = struct({ heat: 'float32', kind: { type: 'uint8', enum: ['air', 'sand', 'rock'] } });

describe.runIf(CODEGEN)('SIMD', () => {
  test.each(Object.keys(TAKEN))('takes %s', (name) => expectSimd(TAKEN[name], lines));

  test('takes a switch over an enum', () =>
    expectSimd(
      (heavy, cells) => {
        for (const cell of cells) {
          switch (cell.kind) {
            case 'sand':
              cell.kind = 'rock';
              break;
            case 'rock':
              cell.heat = 0;
              break;
            case 'air':
              cell.heat += 5;
          }
          cell.heat = heavy(heavy(cell.heat));
        }
      },
      ({ records }) => [
        heavy,
        records(Cell, LENGTH, (at) => ({ heat: at, kind: scrambled(at) % 3 })),
      ],
    ));
});
