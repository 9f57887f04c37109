import { namedtypedtuple } from 'named-typed-tuple';
import { struct } from 'named-typed-tuple/struct';
import { describe, test } from 'vitest';
import { CODEGEN } from '../support/index.js';
import { compareEverywhere, expectSimd, heavy, scrambled } from './compare.js';

const LENGTH = 2048;
const lines =
  (k) =>
  ({ numbers }) => [heavy, numbers(LENGTH), numbers(LENGTH, () => -1), LENGTH, k];

const STEPS = {
  'two at a time': (heavy, _, dst) => {
    for (let i = 0; i < dst.length; i += 2) dst[i] = heavy(dst[i]);
  },
  'on until its counter is the length': (heavy, _, dst) => {
    for (let i = 0; i !== dst.length; i++) dst[i] = heavy(dst[i]);
  },
  downward: (heavy, src, dst, n) => {
    for (let i = n - 1; i >= 0; i--) dst[i] = heavy(src[i] + i);
  },
  'four at a time': (heavy, src, dst, n) => {
    for (let i = 0; i < n; i += 4) {
      dst[i] = heavy(src[i + 1]);
      dst[i + 2] = heavy(src[i + 3]);
    }
  },
  'three at a time': (heavy, src, dst, n) => {
    for (let i = 1; i <= n - 3; i += 3) dst[i + 1] = heavy(src[i] - src[i + 2]);
  },
  'by a step that the call tells': (heavy, src, dst, n, k) => {
    for (let i = k; n > i; i += k) dst[i] = heavy(src[i]);
  },
  'with `i--` as its test': (heavy, src, dst, n) => {
    let i = n;
    while (i--) dst[i] = heavy(src[i]);
    return i;
  },
  'with a second counter': (heavy, src, dst, n) => {
    let to = n - 1;
    for (let i = 0; i < n; i += 2) dst[to--] = heavy(src[i]);
    return to;
  },
  'with a fractional counter': (heavy, src, dst, n, k) => {
    let phase = 0.3;
    const step = k / 70;
    for (let i = 0; i < n; i++) {
      dst[i] = heavy(src[i] * phase);
      phase += step;
    }
    return phase;
  },
  'down a column': (heavy, src, dst, n, k) => {
    for (let x = 0; x < k; x++)
      for (let y = 0; y < Math.floor(n / k); y++) dst[y * k + x] = heavy(src[y * k + x] + x);
  },
  'over a radius that the call tells': (heavy, src, dst, n, k) => {
    for (let i = k; i < n - k; i++) {
      let sum = 0;
      for (let j = -k; j <= k; j++) sum += heavy(src[i + j] * j);
      dst[i] = sum;
    }
  },
};

const EDGES = {
  'clamped by Math': (heavy, src, dst, n, k) => {
    for (let i = 0; i < n; i++)
      dst[i] = heavy(src[Math.max(i - k, 0)] - src[Math.min(i + k, n - 1)]);
  },
  'clamped by a choice': (heavy, src, dst, n, k) => {
    for (let i = 0; i < n; i++)
      dst[i] = heavy(src[i < k ? 0 : i - k] - src[i + k >= n ? n - 1 : i + k]);
  },
  'wrapped by a remainder': (heavy, src, dst, n, k) => {
    for (let i = 0; i < n; i++) dst[i] = heavy(src[(i + n - k) % n] - src[(i + k) % n]);
  },
  'wrapped by a mask': (heavy, src, dst, n, k) => {
    for (let i = 0; i < n; i++) dst[i] = heavy(src[(i - k) & (n - 1)]);
  },
  'wrapped by a choice': (heavy, src, dst, n) => {
    for (let i = 0; i < n; i++)
      dst[i] = heavy(src[i === 0 ? n - 1 : i - 1] - src[i === n - 1 ? 0 : i + 1]);
  },
  guarded: (heavy, src, dst, n, k) => {
    for (let i = 0; i < n; i++) {
      let value = src[i];
      if (i >= k) value += src[i - k];
      if (i + k < n) value -= src[i + k];
      dst[i] = heavy(value);
    }
  },
  'guarded, in a loop whose test counts': (heavy, src, dst, n, k) => {
    let i = -1;
    while (++i < n) dst[i] = heavy(i >= k ? src[i - k] : 0);
    return i;
  },
  'guarded, with `i--` as the test': (heavy, src, dst, n, k) => {
    let i = n;
    while (i--) {
      if (i < -5) throw RangeError('past the end');
      dst[i] = heavy(i + k < n ? src[i + k] : 0);
    }
    return i;
  },
};

const Entry = struct({ weight: 'float32', code: 'uint8' });
const entryAt = (index) => ({ weight: index / 3, code: scrambled(index) });
const byElement = (heavy, keys, table, dst) => {
  for (let i = 0; i < keys.length; i++) dst[i] = heavy(table[keys[i]]);
};
const byRecord = (heavy, keys, table, dst) => {
  for (let i = 0; i < keys.length; i++) {
    const entry = table.at(keys[i]);
    dst[i] = heavy(entry.weight + entry.code);
  }
};
const Quad = namedtypedtuple(['a', 'b', 'c', 'd'], { dtype: 'float32' });
const TABLES = {
  'a typed array': [byElement, ({ numbers }) => numbers(4, scrambled, Int16Array)],
  records: [byRecord, ({ records }) => records(Entry, 4, entryAt)],
  'a plain Array': [byElement, () => [5, 0.1, -2, 9]],
};
const gathering =
  (tableOf, oddKey = 0) =>
  (makers) => [
    heavy,
    makers.numbers(LENGTH, (at) => (at === 1501 ? oddKey : scrambled(at) & 3), Float64Array),
    tableOf(makers),
    makers.numbers(LENGTH),
  ];

describe.runIf(CODEGEN)('SIMD', () => {
  test.each(Object.keys(STEPS))('takes a loop that goes %s', (name) =>
    expectSimd(STEPS[name], lines(3)),
  );

  test.each(Object.keys(EDGES))('takes an edge that is %s', (name) =>
    expectSimd(EDGES[name], lines(3)),
  );

  test.each(Object.keys(EDGES))('is right for any width of an edge that is %s', (name) => {
    for (const width of [0, -2, 0.5, LENGTH, LENGTH + 9, Number.NaN])
      compareEverywhere(EDGES[name], lines(width));
  });

  describe.each(Object.keys(TABLES))('gathers from %s', (name) => {
    const [fn, tableOf] = TABLES[name];
    test('by good indexes', () => expectSimd(fn, gathering(tableOf)));
    test('up to a bad one', () => {
      for (const key of [-1, -0, 0.5, Number.NaN, 4, 2 ** 32])
        compareEverywhere(fn, gathering(tableOf, key));
    });
  });

  test('gathers from a tuple', () =>
    expectSimd(
      (heavy, keys, table, dst) => {
        for (let i = 0; i < keys.length; i++) dst[i] = heavy(table[keys[i] & 3]);
      },
      gathering(() => Quad([5, 0.5, -2, 9])),
    ));

  test('leaves an index that is null to JavaScript', () =>
    expectSimd(
      (heavy, keys, table, dst) => {
        for (let i = 0; i < keys.length; i++) dst[i] = heavy(table[keys[i] < 0 ? null : keys[i]]);
      },
      gathering(TABLES['a typed array'][1], -1),
    ));

  test.each([[null], [undefined], ['7'], [1n], [Symbol.iterator], [Object.create(null)]])(
    'does not convert what no index reaches in a plain Array: %#',
    (other) => {
      compareEverywhere(
        byElement,
        gathering(() => [5, 0.1, -2, 9, other]),
      );
    },
  );
});
