import { Worker } from 'node:worker_threads';
import { kernel, threads } from 'named-typed-tuple/kernel';
import { struct } from 'named-typed-tuple/struct';
import { afterAll, describe, expect, test, vi } from 'vitest';
import { CODEGEN } from '../support/index.js';
import { expectSimd, heavy, scrambled } from './compare.js';

const LENGTH = 1003;
const Item = struct({ value: 'float64', id: 'int32' });

const TOTALS = {
  'the first index of a minimum': (heavy, items) => {
    let [least, at] = [Infinity, -1];
    for (let i = 0; i < items.length; i++) {
      const value = items.at(i).value * heavy(items.at(i).value);
      if (value < least) {
        least = value;
        at = i;
      }
    }
    return [least, at];
  },
  'the last index of a minimum': (heavy, items) => {
    let [least, at] = [Infinity, -1];
    for (let i = 0; i < items.length; i++) {
      const value = items.at(i).value * heavy(items.at(i).value);
      if (value <= least) {
        at = i;
        least = value;
      }
    }
    return [least, at];
  },
  'the ref of a maximum': (heavy, items) => {
    let most = -Infinity;
    let winner = null;
    for (const item of items) {
      const value = -item.value * heavy(item.value);
      if (value > most) {
        most = value;
        winner = item;
      }
    }
    return [most, winner ? winner.id : -1];
  },
  'a last value that is a boolean': (heavy, items) => {
    let isOdd = false;
    for (const { value, id } of items) {
      const size = heavy(value);
      if (size > 20) isOdd = (id & 1) === 1;
    }
    return isOdd;
  },
  'several sums behind one test': (heavy, items) => {
    let [count, sum, squares] = [0, -0, 0];
    for (const { value } of items) {
      const size = heavy(heavy(value));
      if (size > 2) {
        count++;
        sum += size;
        squares += size * size;
      }
    }
    return [count, sum, squares];
  },
};

const VALUES = {
  ties: (at) => 1 + scrambled(at),
  NaN: (at) => (at % 5 ? scrambled(at) : Number.NaN),
  'only NaN': () => Number.NaN,
  'both zeros': (at) => [3, 0, -0, 7, 9][at < 600 ? 0 : scrambled(at) % 5],
  'only Infinity': () => Infinity,
};

describe.runIf(CODEGEN).each(Object.keys(TOTALS))('%s', (name) => {
  const fn = TOTALS[name];

  test.each(Object.keys(VALUES))('is found in SIMD, with %s', (values) =>
    expectSimd(fn, ({ records }) => [
      heavy,
      records(Item, LENGTH, (id) => ({ id, value: VALUES[values](id) })),
    ]),
  );
});

describe.runIf(CODEGEN)('on threads', () => {
  const pool = threads(3);
  const posts = vi.spyOn(Worker.prototype, 'postMessage');
  afterAll(() => pool.close());
  const items = Item.array(500_000, { shared: true });

  test.each(Object.keys(TOTALS).slice(0, 3))('%s is the same', async (name) => {
    const compiled = kernel(TOTALS[name]);
    posts.mockClear();
    for (const valueAt of Object.values(VALUES)) {
      items.forEach((item, id) => {
        item.id = id;
        item.value = valueAt(id);
      });
      expect(await pool.run(compiled, heavy, items)).toEqual(TOTALS[name](heavy, items));
    }
    expect(posts.mock.calls.some(([message]) => message.source)).toBe(true);
  });
});
