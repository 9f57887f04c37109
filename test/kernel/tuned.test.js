import { struct } from 'named-typed-tuple/struct';
import { describe, expect, test } from 'vitest';
import { CODEGEN } from '../support/index.js';
import { compareEverywhere } from './compare.js';

// Innermost loops as indexed code. They have too few records for SIMD.

const LENGTH = 7;
const Item = struct({ value: 'float32', next: 'float32' });
const argumentsWith =
  (k) =>
  ({ numbers, records }) => [
    records(Item, LENGTH, (at) => ({ value: at + 1, next: at === 4 ? k : (at + 2) % LENGTH })),
    records(Item, LENGTH, (at) => ({ value: 10 * at, next: 0 })),
    numbers(LENGTH * LENGTH),
    k,
    [2, 6],
  ];

const LOOPS = {
  'follows links from before and after it has changed their start': (a, b, numbers) => {
    for (let i = 0; i < 3; i++) {
      const first = (numbers[0] % 2) + i;
      numbers[0]++;
      const second = (numbers[0] % 2) + i;
      b.at(i).value = a.at(numbers[first] % 7).value + 10 * a.at(numbers[second] % 7).value;
    }
  },
  'reads an index again that it has changed in an element': (a, b, numbers) => {
    for (let i = 0; i < 5; i++) {
      const before = a.at(numbers[0] % 7).value;
      numbers[0]++;
      b.at(i).value = before + 10 * a.at(numbers[0] % 7).value;
    }
  },
  'reads an index again that it has changed in a field': (a, b) => {
    for (let i = 0; i < 5; i++) {
      const before = a.at(b.at(0).next + (i & 1)).value;
      b.at(0).next = i;
      b.at(i).value = before + 10 * a.at(b.at(0).next + (i & 1)).value;
    }
  },
  'reads an index again that it has changed in a plain Array': (a, b, _numbers, _k, list) => {
    for (let i = 0; i < 5; i++) {
      const before = a.at(list[i & 1]).value;
      list[1] = i;
      b.at(i).value = before + 10 * a.at(list[i & 1]).value;
    }
  },
  'follows a link': (a, b) => {
    let sum = 0;
    for (const item of a) {
      const other = b.at(item.next);
      sum += other.value;
      other.next += 1;
    }
    return sum;
  },
  'has stored before it follows a link': (a, b) => {
    for (const item of a) {
      item.value += 1;
      b.at(item.next).value += item.value;
    }
  },
  'has counted before it follows a link': (a, b) => {
    let count = 0;
    for (let i = 0; i < a.length; i++) {
      count++;
      b.at(a.at(i).next).value += count;
    }
    return count;
  },
  'has counted in its index': (a, b, _, k) => {
    let [at, sum] = [k, 0];
    for (let i = 0; i < a.length; i++) sum += b.at(at++).value + b.at(a.at(i).next).value;
    return [at, sum];
  },
  'has counted in its test': (a, b) => {
    let i = a.length;
    while (i--) b.at(a.at(i).next).value += i;
    return i;
  },
  'has counted in one branch': (a, b) => {
    let count = 0;
    for (const item of a) {
      const index = item.value > 2 ? count++ * 0 + item.next : 0;
      b.at(index).value += count;
    }
    return count;
  },
  'has written an element before it follows a link': (a, b, numbers) => {
    for (let i = 0; i < a.length; i++) b.at(i).next = ++numbers[0] + b.at(a.at(i).next).value;
  },
  'follows two links': (a, b) => {
    for (const item of a) {
      b.at(item.value - 1).value *= 2;
      b.at(item.next).value += 1;
    }
  },
  'tests at its end': (a, b, _, k) => {
    let i = 0;
    do b.at(i).value += a.at(a.at(i).next).value;
    while (++i < k);
  },
  'is shifted': (a, b, _, k) => {
    for (let i = 0; i < 5; i++) b.at(i).value += a.at(i + k).value;
  },
  'has a stride': (a, b, numbers, k) => {
    for (let i = 0; i < 4; i++) {
      if (i === 1) continue;
      b.at(i).value += numbers[i * k + 1] + a.at(i * k).value;
    }
  },
  'goes up to a limit that is given': (a, _, numbers, k) => {
    for (let i = 0; i < Math.min(k + 1, 99); i++) numbers[i] += a.at(i).value;
  },
  'goes round a ring': (a, _, numbers, k) => {
    for (let i = 0; i < 40; i++) {
      if (i === 3) continue;
      numbers[i] = 1 / ((i + k) % 7) + a.at((i + k) % a.length).value;
    }
  },
  'has a ring of any size': (_a, _b, numbers, k) => {
    for (let i = 0; i < 40; i += 2) numbers[i] += numbers[(i + 1) % k] + (i % k);
  },
  'changes what looks fixed': (a, b, numbers, k) => {
    for (let i = 0; i < 7; i++) {
      numbers[i] += numbers[k] * 2;
      a.at(i).value += a.at(2).value * b.at(k).value;
    }
  },
};

describe.runIf(CODEGEN)('a tuned loop', () => {
  test.each(Object.keys(LOOPS))('does each thing once, for any index, if it %s', (name) => {
    for (const k of [0, 2, 3, -0, -1, -3, 1.5, LENGTH, -20, 2 ** 32, Number.NaN])
      expect(compareEverywhere(LOOPS[name], argumentsWith(k)).arena.path).toBe('indexed');
  });
});
