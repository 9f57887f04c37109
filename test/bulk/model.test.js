import fc from 'fast-check';
import { configure, namedtypedtuple } from 'named-typed-tuple';
import * as entry from 'named-typed-tuple/bulk';
import { describe, expect, test } from 'vitest';
import {
  arrayIn,
  bigintEncodings,
  layoutsOf,
  noise,
  numberEncodings,
  storedAs,
} from '../support/layouts.js';

// Every path is held to one plain model of the rules in docs/bulk.md. Short and odd arrays take the
// JavaScript loops; long, packed ones take the kernels, in place in an arena and else by copying.

const bulk = { ...entry };
const vector = (count) => namedtypedtuple(Array.from({ length: count }, (_, slot) => `f${slot}`));
const VECTORS = Object.fromEntries([1, 2, 3, 4, 5, 33].map((count) => [count, vector(count)]));
const FLOAT32 = { dtype: 'float32', normalized: false };
const PCM16 = { dtype: 'int16', normalized: 'pcm' };

const tuned = fc
  .record({
    encoding: fc.constantFrom(FLOAT32, FLOAT32, PCM16),
    place: fc.constantFrom('buffer', 'planar', 'planar', 'buffer', 'memory'),
    byteOffset: fc.constantFrom(0, 4),
    inArena: fc.boolean(),
  })
  .map(({ encoding, ...layout }) => ({ ...encoding, ...layout, gap: 0, littleEndian: true }));

const SPECIAL = [0, -0, 1, -1, 0.5, Number.NaN, Infinity, -Infinity, 2 ** -16, 1e-42, 3e38];
const numbers = fc.oneof(
  fc.constantFrom(...SPECIAL),
  fc.double({ min: -3, max: 3 }),
  fc.integer({ min: -300, max: 300 }).map((n) => n / 7),
);
const finite = fc.oneof(
  fc.constantFrom(0, 1),
  fc.integer({ min: -300, max: 300 }).map((n) => n / 7),
);
const listOf = (element, length) => fc.array(element, { minLength: length, maxLength: length });

/** Mostly values of everyday size, which show rounding; then noise, which has the odd ones. */
function sample(P, layout, length, seed) {
  const subject = arrayIn(P, layout, length, noise(seed));
  subject.array.forEach((ref, index) => {
    if (layout.dtype.endsWith('int64') || (index + seed) % 8 === 0) return;
    const special = (index + seed) % 23 === 0;
    P.fields.forEach((field, slot) => {
      ref[field] = special
        ? SPECIAL[(index + seed) % SPECIAL.length]
        : Math.sin(seed + index * 5 + slot) * 1.1;
    });
  });
  return subject;
}

/** As `toEqual`, which takes far longer. */
function expectRows(actual, expected) {
  const row = expected.findIndex((values, i) =>
    values.some((value, slot) => !Object.is(value, actual[i][slot])),
  );
  expect([actual.length, row, actual[row]]).toEqual([expected.length, row, expected[row]]);
}

const isSingle = ({ dtype, normalized }) =>
  dtype === 'float32' || (dtype === 'int16' && normalized === 'pcm');
const total = (terms) => terms.reduce((sum, term) => sum + term, -0);

const FORMULAS = {
  scale: (x, y) => x * y,
  multiply: (x, y) => x * y,
  add: (x, y) => x + y,
  addScaled: (x, y, z, round) => x + round(y * z),
};

function unit(values) {
  const squares = total(values.map((value) => value * value));
  const length = Math.sqrt(squares);
  if (length === 0) return values;
  return values.map((value) =>
    Math.abs(value) === length ? value / length : value * (1 / length),
  );
}

describe.each([
  ['any layout', layoutsOf(numberEncodings), fc.nat(20), [1, 2, 3, 4, 33], 1],
  [
    'the layouts of the kernels',
    tuned,
    fc.oneof(fc.integer({ min: 120, max: 1100 }), fc.constantFrom(2048, 4111)),
    [1, 2, 2, 3, 3, 5],
    0.2,
  ],
])('in %s', (_, layouts, lengths, counts, share) => {
  const assert = (...parts) =>
    fc.assert(fc.property(layouts, lengths, fc.nat(1e6), ...parts), {
      numRuns: Math.ceil(fc.readConfigureGlobal().numRuns * share),
    });
  const factories = fc.constantFrom(...counts.map((count) => VECTORS[count]));
  const operands = fc.oneof(numbers, listOf(numbers, 33));
  const fit = (P, operand) =>
    Array.isArray(operand) ? operand.slice(0, P.fields.length) : operand;
  const valueIn = (operand, slot) => (Array.isArray(operand) ? operand[slot] : operand);

  /** Runs `change`, and compares with what `model` makes of each row. */
  function expectChange(P, layout, length, seed, change, model) {
    const { array, rows, outside } = sample(P, layout, length, seed);
    const [before, untouched] = [rows(), outside()];
    expect(change(array) === array).toBe(true);
    expectRows(
      rows(),
      before.map((row, index) => model(row, index).map((value) => storedAs(layout, value))),
    );
    expect(outside()).toBe(untouched);
  }

  test.each(Object.keys(FORMULAS))('%s with numbers and records', (name) => {
    assert(factories, operands, operands, (layout, length, seed, P, y, z) => {
      const round = isSingle(layout) ? Math.fround : Number;
      expectChange(
        P,
        layout,
        length,
        seed,
        (array) => bulk[name](array, fit(P, y), fit(P, z)),
        (row) =>
          row.map((x, slot) =>
            round(FORMULAS[name](x, round(valueIn(y, slot)), round(valueIn(z, slot)), round)),
          ),
      );
    });
  });

  test.each(['add', 'multiply', 'addScaled'])('%s with an array', (name) => {
    assert(
      factories,
      layouts,
      fc.boolean(),
      operands,
      (layout, length, seed, P, other, alike, z) => {
        const round = isSingle(layout) ? Math.fround : Number;
        const b = sample(P, alike ? { ...other, place: layout.place } : other, length, seed + 1);
        const ys = b.rows();
        expectChange(
          P,
          layout,
          length,
          seed,
          (array) => bulk[name](array, b.array, fit(P, z)),
          (row, i) =>
            row.map((x, slot) =>
              round(FORMULAS[name](x, round(ys[i][slot]), round(valueIn(z, slot)), round)),
            ),
        );
        expectRows(b.rows(), ys);
      },
    );
  });

  test('clamp', () => {
    const lows = fc.oneof(
      fc.constantFrom(-Infinity, -0, 0),
      fc.double({ min: -1, max: 0, noNaN: true }),
    );
    assert(
      factories,
      listOf(lows, 33),
      fc.constantFrom(0, 0.3, Infinity),
      (layout, length, seed, P, min, max) => {
        const round = isSingle(layout) ? Math.fround : Number;
        expectChange(
          P,
          layout,
          length,
          seed,
          (array) => bulk.clamp(array, fit(P, min), max),
          (row) =>
            row.map(
              (x, slot) =>
                [min[slot], max].map(round).find((limit, side) => (side ? x > limit : x < limit)) ??
                x,
            ),
        );
      },
    );
  });

  test('transform', () => {
    const sizes = fc.constantFrom(2, 3, 3, 3, 4);
    assert(
      sizes,
      listOf(finite, 16),
      fc.boolean(),
      fc.boolean(),
      (layout, length, seed, count, cells, affine, direction) => {
        const m = cells.map((cell, index) => (affine && index % 4 === 3 ? +(index === 15) : cell));
        const isAffine = [m[3], m[7], m[11], m[15] - 1].every((cell) => cell === 0);
        const round = count === 3 && layout.dtype === 'float32' ? Math.fround : Number;
        const model = (v) => {
          const row = (r, values, last = -0) =>
            [...values.map((value, column) => round(m[column * 4 + r]) * value), last]
              .map(round)
              .reduce((sum, term) => round(sum + term));
          if (direction) return v.map((value, r) => (r < 3 ? row(r, v.slice(0, 3)) : value));
          if (count === 4) return v.map((_, r) => row(r, v));
          return v.map((_, r) => row(r, v, m[12 + r]) / (isAffine ? 1 : row(3, v, m[15])));
        };
        expectChange(
          VECTORS[count],
          layout,
          length,
          seed,
          (a) => bulk.transform(a, m, { direction }),
          model,
        );
      },
    );
  });

  test('normalize', () => {
    assert(factories, (layout, length, seed, P) => {
      // Float64 values, whose squares may overflow, have a test of their own.
      fc.pre(layout.dtype !== 'float64');
      expectChange(P, layout, length, seed, bulk.normalize, unit);
    });
  });

  test('convert', () => {
    assert(factories, layouts, fc.boolean(), (layout, length, seed, P, other, reversed) => {
      const Source = reversed && P === VECTORS[2] ? REVERSED : P;
      const source = sample(Source, other, length, seed + 1);
      const values = source.rows().map((row) => (Source === P ? row : row.reverse()));
      expectChange(
        P,
        layout,
        length,
        seed,
        (array) => bulk.convert(array, source.array),
        (_, i) => values[i],
      );
    });
  });

  test('bounds and peak', () => {
    assert(factories, (layout, length, seed, P) => {
      const { array, rows } = sample(P, layout, length, seed);
      const all = rows();
      const columns = P.fields.map((_, slot) =>
        all.map((row) => row[slot]).filter((x) => !Number.isNaN(x)),
      );
      const { min, max } = bulk.bounds(array);
      expect([[...min], [...max], [...bulk.peak(array)]]).toEqual([
        columns.map((column) => Math.min(...column) + 0),
        columns.map((column) => Math.max(...column) + 0),
        columns.map((column) => Math.max(0, ...column.map(Math.abs))),
      ]);
    });
  });

  test('sum, mean and rms', () => {
    assert(factories, (layout, length, seed, P) => {
      const { array, rows } = arrayIn(P, layout, length);
      // Sums of these are exact in float64, in any order, and not in float32.
      array.forEach((ref, index) => {
        for (const [slot, field] of P.fields.entries())
          ref[field] = (noise(seed)(index * 7 + slot) * 255 - 20_000) / 32_768;
      });
      fc.pre(layout.normalized !== true);
      const all = rows();
      const sums = (term) =>
        P.fields.map((_, slot) => total(all.map((row) => term(row[slot]))) + 0);
      expect([[...bulk.sum(array)], [...bulk.mean(array)], [...bulk.rms(array)]]).toEqual([
        sums(Number),
        sums(Number).map((sum) => sum / length),
        sums((x) => x * x).map((sum) => Math.sqrt(sum / length)),
      ]);
    });
  });
});

const REVERSED = namedtypedtuple(['f1', 'f0']);

test('at every length, an arena, an ordinary buffer and a strided view end with the same bits', () => {
  const Vec3 = namedtypedtuple(['x', 'y', 'z'], { dtype: 'float32' });
  const MOST = 760;
  const source = Vec3.view(Float32Array.from({ length: MOST * 3 }, (_, i) => Math.sin(i) * 9));
  const matrix = Array.from({ length: 16 }, (_, i) => Math.cos(i));
  const memory = bulk.arena(MOST * 24);
  const arrays = [
    Vec3.view(new Float32Array(MOST * 4), { byteStride: 16 }),
    Vec3.view(new ArrayBuffer(MOST * 13 + 1), { byteOffset: 1, byteStride: 13 }),
    Vec3.view(new SharedArrayBuffer(MOST * 16), { byteStride: 16 }),
    Vec3.array(MOST),
    Vec3.array(MOST, { planar: true }),
    memory.array(Vec3, MOST),
    memory.array(Vec3, MOST, { planar: true }),
  ];
  for (let length = 0; length < MOST; length++) {
    const [expected, ...others] = arrays.map((whole) => {
      const a = bulk.convert(whole, source).subarray(0, length);
      bulk.transform(
        bulk.addScaled(bulk.scale(a, 0.1), source.subarray(1, length + 1), 0.3),
        matrix,
      );
      const { min, max } = bulk.bounds(a);
      bulk.clamp(bulk.normalize(a), -0.5, [0.1, 0.2, 0.3]);
      return [...min, ...max, Buffer.from(whole.slice().bytes).toString('base64')].join();
    });
    expect(
      others.map((one) => one === expected),
      `length ${length}`,
    ).toEqual(others.map(() => true));
  }
});

test('without kernels, transform gives the bits that it gives with them', () => {
  const Vec3 = namedtypedtuple(['x', 'y', 'z'], { dtype: 'float32' });
  fc.assert(
    fc.property(listOf(numbers, 12), listOf(finite, 16), fc.boolean(), (values, m, direction) => {
      const transformed = () => [
        ...bulk.transform(Vec3.view(Float32Array.from(values)), m, { direction }).data,
      ];
      const expected = transformed();
      configure({ codegen: false });
      try {
        expect(transformed()).toEqual(expected);
      } finally {
        configure({ codegen: true });
      }
    }),
  );
});

test('arrays that overlap give the result of copying first', () => {
  const Pair = namedtypedtuple(['a', 'b'], { dtype: 'float32' });
  const Swapped = namedtypedtuple(['b', 'a'], { dtype: 'float32' });
  const places = fc.record({
    start: fc.nat(5),
    stride: fc.constantFrom(2, 2, 4, 0),
    second: fc.constantFrom(0, 2000),
    swapped: fc.boolean(),
  });
  const over = (floats, length, { start, stride, second, swapped }) =>
    stride === 0
      ? (swapped ? Swapped : Pair).planar(
          [start + second, start + 2000 - second].map((at) => floats.subarray(at, at + length)),
        )
      : (swapped ? Swapped : Pair).view(floats, {
          byteOffset: start * 4,
          byteStride: stride * 4,
          length,
        });
  const floats = bulk.arena(24_000).array(Pair, 3000).data;
  fc.assert(
    fc.property(
      fc.constantFrom('add', 'convert'),
      places,
      places,
      fc.boolean(),
      fc.constantFrom(3, 300),
      (name, to, from, near, length) => {
        const source = near ? { ...to, swapped: from.swapped, second: from.second } : from;
        floats.set(floats.map((_, i) => i));
        const expected = floats.slice();
        bulk[name](over(expected, length, to), over(floats.slice(), length, source));
        bulk[name](over(floats, length, to), over(floats, length, source));
        expect(floats.findIndex((value, i) => value !== expected[i])).toBe(-1);
      },
    ),
  );
});

test('sortBy, argsort and gather order whole records as a typed array orders keys, stably', () => {
  const layouts = layoutsOf(
    fc.oneof({ weight: 4, arbitrary: numberEncodings }, { weight: 1, arbitrary: bigintEncodings }),
  );
  const lengths = fc.oneof(
    { weight: 8, arbitrary: fc.nat(100) },
    { weight: 1, arbitrary: fc.constant(2100) },
  );
  const compare = (a, b) =>
    Number.isNaN(a) - Number.isNaN(b) ||
    (a < b ? -1 : a > b ? 1 : Object.is(b, -0) - Object.is(a, -0));
  fc.assert(
    fc.property(
      layouts,
      lengths,
      fc.nat(1e6),
      fc.boolean(),
      fc.boolean(),
      (layout, length, seed, descending, byKeys) => {
        const { array, rows, cells, outside } = sample(VECTORS[2], layout, length, seed);
        const [keys, before, untouched] = [rows().map((row) => row[1]), cells(), outside()];
        const order = [...keys.keys()].sort(
          (i, j) => compare(keys[i], keys[j]) * (descending ? -1 : 1),
        );
        const List = length > 0 ? array.get(0).subarray().constructor : Int8Array;
        const by = byKeys ? List.from(keys) : 'f1';
        expect(String(bulk.argsort(array, by, { descending }))).toBe(String(order));
        const sorted = String(order.map((index) => before[index]));
        expect(String(bulk.gather(array, byKeys ? Uint32Array.from(order) : order).bytes)).toBe(
          sorted,
        );
        expect(bulk.sortBy(array, by, { descending }) === array).toBe(true);
        expect([String(cells()), outside()]).toEqual([sorted, untouched]);
      },
    ),
  );
});
