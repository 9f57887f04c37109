import { kernel } from 'named-typed-tuple/kernel';
import { describe, expect, test } from 'vitest';
import { CODEGEN } from '../support/index.js';
import { compareEverywhere, expectSimd, heavy } from './compare.js';

const [W, ROWS] = [500, 12];
const grids = ({ numbers }) => [
  heavy,
  numbers(W * ROWS),
  numbers(W * ROWS, (at) => at % 7),
  W,
  ROWS,
];

const blur = (heavy, src, dst, w, h) => {
  for (let y = 1; y < h - 1; y++)
    for (let x = 0; x < w; x++) dst[y * w + x] = heavy(src[(y - 1) * w + x] + src[(y + 1) * w + x]);
};

const TAKEN = {
  'have a buffer changed that an element chooses': (heavy, src, dst, w, h) => {
    for (let y = 0; y < h - 1; y++) {
      for (let x = 0; x < w; x++) dst[y * w + x] = heavy(src[y * w + x]);
      (dst[w] === 3 ? dst : src)[(y + 1) * w + 9] = -y;
    }
  },
  'read the rows beside them': blur,
  'read what the row before wrote': (heavy, src, dst, w, h) => {
    for (let y = 1; y < h; y++)
      for (let x = 1; x < w; x++) dst[y * w + x] = heavy(dst[(y - 1) * w + x - 1] + src[y * w + x]);
  },
  'go upward': (heavy, src, dst, w, h) => {
    let carried = 0;
    for (let y = h - 1; y >= 0; y--) {
      for (let x = 0; x < w; x++) dst[y * w + x] = heavy(src[y * w + x] + carried);
      carried = dst[y * w];
    }
  },
  'swap their buffers': (heavy, src, dst, w, h) => {
    let [from, to] = [src, dst];
    for (let pass = 0; pass < h; pass++) {
      for (let x = 1; x < w * 4; x++) to[x] = heavy(from[x - 1] + from[x] + pass);
      [from, to] = [to, from];
    }
  },
  'have two loops, each of which reads what the other writes': (heavy, src, dst, w, h) => {
    for (let y = 1; y < h; y++) {
      for (let x = 0; x < w; x++) dst[y * w + x] = heavy(src[(y - 1) * w + x]);
      for (let x = 0; x < w; x++) src[y * w + x] = heavy(dst[y * w + x] + x);
    }
  },
  'have their source changed in between': (heavy, src, dst, w, h) => {
    for (let y = 0; y < h - 1; y++) {
      for (let x = 0; x < w; x++) dst[y * w + x] = heavy(src[y * w + x]);
      src[(y + 1) * w + 9] = dst[y * w];
    }
  },
  'get longer': (heavy, src, dst, w, h) => {
    for (let y = 1; y < h; y++) for (let x = 0; x < w * y; x++) dst[x] += heavy(src[x + y]);
  },
  'add up taps, two groups a round': (heavy, src, dst, w, h) => {
    for (let y = 0; y < h - 1; y++)
      for (let x = 0; x < w - y; x++) {
        let sum = 0;
        for (let tap = 0; tap < 4 * h; tap++) sum += src[y * w + x + tap] / (tap + 1);
        dst[y * w + x] = heavy(sum);
      }
  },
};

describe.runIf(CODEGEN)('SIMD over rows', () => {
  test.each(Object.keys(TAKEN))('takes those that %s', (name) => expectSimd(TAKEN[name], grids));

  test.each([0, 1, W, 2 * W + 3, W * ROWS])('is right for subarrays that are %i apart', (gap) => {
    for (const starts of [
      [0, gap],
      [gap, 0],
    ])
      compareEverywhere(blur, ({ numbers }) => {
        const both = numbers(W * ROWS + gap);
        return [heavy, ...starts.map((start) => both.subarray(start, start + W * ROWS)), W, ROWS];
      });
  });

  test('sees a plain Array change between them', () => {
    compareEverywhere(
      (heavy, src, dst, w, h, list) => {
        for (let y = 0; y < h; y++) {
          for (let x = 0; x < w; x++) dst[y * w + x] = heavy(list[src[y * w + x] & 3]);
          list[1] = y;
        }
      },
      (makers) => [...grids(makers), [1, 2, 3, 4]],
    );
  });

  test('keeps no copy from a call that threw', () => {
    const fn = (heavy, src, dst, w, h, last) => {
      for (let y = 0; y < h; y++) {
        for (let x = 0; x < w; x++) dst[y * w + x] = heavy(heavy(src[y * w + x]));
        if (y === last) throw RangeError('midway');
      }
    };
    const [ours, plain] = [kernel(fn), fn].map((run) => {
      const [src, dst] = [1, 0].map((value) => new Float32Array(W * ROWS).fill(value));
      expect(() => run(heavy, src, dst, W, ROWS, 2)).toThrow('midway');
      run(heavy, src.fill(5), dst, W, ROWS, -1);
      return dst;
    });
    expect(ours).toEqual(plain);
    expectSimd(fn, (makers) => [...grids(makers), 2]);
  });
});
