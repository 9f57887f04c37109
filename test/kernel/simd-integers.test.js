import { describe, test } from 'vitest';
import { CODEGEN } from '../support/index.js';
import { expectSimd, heavy, scrambled } from './compare.js';

const ENDS = [
  0,
  1,
  -1,
  2,
  255,
  128,
  65535,
  32768,
  32767,
  2047 ** 2,
  2048 ** 2 - 1,
  2 ** 31 - 1,
  2 ** 31,
];

/** Of the integers `a` and `b`, and the outer number `k`. */
const loopOf = (value) =>
  new Function(
    'heavy',
    'first',
    'second',
    'dst',
    'ballast',
    'k',
    `'use strict';
  for (let i = 0; i < dst.length; i++) {
    const a = first[i], b = second[i];
    dst[i] = ${value};
    ballast[i] = heavy(heavy(i));
  }`,
  );

const pairsOf =
  (Typed, k) =>
  ({ numbers }) => {
    const length = 4 * ENDS.length ** 2;
    return [
      heavy,
      numbers(length, (at) => ENDS[at % ENDS.length], Typed),
      numbers(length, (at) => ENDS[Math.floor(at / ENDS.length) % ENDS.length], Typed),
      numbers(length, scrambled, Float64Array),
      numbers(length),
      k,
    ];
  };

describe.runIf(CODEGEN)('integer lanes', () => {
  test.each([
    'a * b',
    'a * -3',
    '(a - b) * 0',
    '-a - b',
    '-a + -b',
    'Math.min(-a, b)',
    'Math.max(a * -1, 0)',
    'a + b + a',
    '(a + b) >> 1',
    '((a - 2 ** 32) + b) | 0',
    '((a - 2 ** 32) + (b + 2 ** 32)) | 0',
    'a % 4',
    '(a - b) % 256',
    '-a % 2',
    'a / 4',
    '(a * 0.5) | 0',
    'Math.floor(a / 3)',
    'Math.sqrt(a) | 0',
    'Math.floor(Math.sqrt(a * a + b * b))',
    'Math.sqrt(-a)',
    'Math.floor(Math.sqrt(a & 4194303))',
    'Math.floor(Math.min(Math.sqrt(a), 100.5))',
    'Math.trunc(Math.abs(a) / 0)',
    'Math.floor((a & 255) * 0.1 + 0.5)',
  ])('give %s', (value) => {
    for (const Typed of [Uint8Array, Int16Array, Uint16Array, Int32Array])
      expectSimd(loopOf(value), pairsOf(Typed));
  });

  test('compare with any outer number', () => {
    const fn = loopOf(
      '(a < k) + 2 * (a <= k) + 4 * (a > k) + 8 * (a >= k) + 16 * (a === k) + 32 * (k !== a)',
    );
    for (const k of [
      0,
      -0,
      1,
      0.5,
      -0.5,
      -32768,
      32767.5,
      2 ** 31,
      2 ** 32 + 1,
      -1e300,
      Infinity,
      Number.NaN,
    ])
      expectSimd(fn, pairsOf(Int16Array, k));
  });
});
