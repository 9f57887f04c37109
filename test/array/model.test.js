import fc from 'fast-check';
import { namedtypedtuple } from 'named-typed-tuple';
import { expect, test } from 'vitest';
import {
  arrayIn,
  bigintEncodings,
  layoutsOf,
  noise,
  numberEncodings,
  rowsOf,
  storedAs,
} from '../support/layouts.js';

const names = (count) => Array.from({ length: count }, (_, slot) => `f${slot}`);
// Records of over 32 fields, and runs of 64 records or more, take other ways.
const FACTORIES = [1, 2, 3, 33].map((count) => namedtypedtuple(names(count)));
const factories = fc.constantFrom(...FACTORIES);
const lengths = fc.oneof(
  { weight: 4, arbitrary: fc.nat(6) },
  { weight: 1, arbitrary: fc.constant(70) },
);
const layouts = layoutsOf(
  fc.oneof({ weight: 5, arbitrary: numberEncodings }, { weight: 1, arbitrary: bigintEncodings }),
);
const end = fc.oneof(
  fc.integer({ min: -8, max: 8 }),
  fc.constantFrom(Infinity, -Infinity, undefined),
);
const numbers = fc.oneof(fc.double(), fc.double({ min: -1.5, max: 1.5 }), fc.integer());
const text = JSON.stringify;

test('whole records move bit for bit, and nothing between them is touched', () => {
  const steps = fc.array(
    fc.oneof(
      fc.tuple(fc.constant('swap'), fc.nat(), fc.nat()),
      fc.tuple(fc.constant('copyWithin'), end.filter(Boolean), end, end),
      fc.tuple(fc.constantFrom('sort', 'grow')),
      fc.tuple(fc.constant('slice'), end, end),
      fc.tuple(fc.constant('filter'), fc.nat(2)),
    ),
    { maxLength: 5 },
  );
  fc.assert(
    fc.property(factories, layouts, lengths, fc.nat(), steps, (P, layout, length, seed, script) => {
      const { array, memory, cells, rows, outside } = arrayIn(P, layout, length, noise(seed));
      const [model, untouched] = [cells(), outside()];
      const expectCopy = (copy, records) =>
        expect(text([...copy.bytes])).toBe(text(records.flat(2)));
      const rank = (value) => (value > 0 ? 1 : 0);
      for (const [method, a, b, c] of script) {
        if (method === 'swap' && length > 0) {
          const [i, j] = [a % length, b % length];
          array.swap(i, j - length);
          [model[i], model[j]] = [model[j], model[i]];
        }
        if (method === 'copyWithin') [array.copyWithin(a, b, c), model.copyWithin(a, b, c)];
        if (method === 'sort') {
          const ranked = rows().map(([first], index) => [rank(first), model[index]]);
          model.splice(0, length, ...ranked.sort((p, q) => p[0] - q[0]).map(([, cell]) => cell));
          array.sort((p, q) => rank(p.f0) - rank(q.f0));
        }
        if (method === 'grow' && memory) memory.grow(1);
        if (method === 'slice') expectCopy(array.slice(a, b), model.slice(a, b));
        if (method === 'filter') {
          const passes = (_, index) => index % 3 !== a;
          expectCopy(array.filter(passes), model.filter(passes));
        }
        expect(text(cells())).toBe(text(model));
      }
      expect(outside()).toBe(untouched);
    }),
  );
});

test('every way of reading gives the values that the bytes hold', () => {
  fc.assert(
    fc.property(factories, layouts, lengths, fc.nat(), (P, layout, length, seed) => {
      const { array, rows } = arrayIn(P, layout, length, noise(seed));
      const model = rows();
      const visited = [];
      array.forEach((ref, index) => {
        visited[index] = P.fields.map((_, slot) => ref[slot]);
      });
      const folded = array.reduce((list, ref, index) => list.concat([[index, ...ref]]), []);
      expect([rowsOf(array), visited, folded.map((row) => row.slice(1))]).toEqual([
        model,
        model,
        model,
      ]);
      expect(model.map((_, index) => [...array.get(index)])).toEqual(model);
      const positive = (record) => record[0] > 0;
      for (const method of ['some', 'every', 'findIndex']) {
        expect(array[method](positive)).toBe(model[method](positive));
      }
    }),
  );
});

test('every way of writing rounds as the model does, and writes nowhere else', () => {
  const writes = fc.array(
    fc.tuple(fc.nat(5), fc.nat(), fc.array(numbers, { minLength: 33, maxLength: 33 }), end, end),
    { maxLength: 4 },
  );
  fc.assert(
    fc.property(
      factories,
      layoutsOf(numberEncodings),
      lengths,
      writes,
      (P, layout, count, script) => {
        const length = count + 1;
        const { array, rows, outside } = arrayIn(P, layout, length);
        const [model, untouched] = [rows(), outside()];
        for (const [way, at, all, begin, stop] of script) {
          const [index, values] = [at % length, all.slice(0, P.fields.length)];
          const stored = values.map((value) => storedAs(layout, value));
          if (way === 0) array.set(index, values);
          if (way === 1) array.set(index - length, P(values).toJSON());
          if (way === 2) array.set(index, P(values).reverse());
          if (way === 3) Object.assign(array.at(index), values);
          if (way === 4) array.fill(values, begin, stop);
          if (way === 5) array.subarray(begin, stop).fill(Float64Array.from(values));
          if (way < 4) model[index] = stored;
          else model.fill(stored, begin, stop);
        }
        expect([rows(), outside()]).toEqual([model, untouched]);
      },
    ),
  );
});

test('a tuple array converts to any other by name', () => {
  const Source = namedtypedtuple(['z', 'w', 'x', 'y']);
  const Target = namedtypedtuple(['x', 'y', 'z']);
  fc.assert(
    fc.property(
      layoutsOf(numberEncodings),
      numberEncodings,
      fc.record({ planar: fc.boolean(), shared: fc.boolean() }),
      lengths,
      fc.nat(),
      (layout, encoding, options, length, seed) => {
        fc.pre(!options.planar || encoding.dtype !== 'int24');
        const { array, rows } = arrayIn(Source, layout, length, noise(seed));
        expect(rowsOf(Target.array(array, { ...encoding, ...options }))).toEqual(
          rows().map(([z, , x, y]) => [x, y, z].map((value) => storedAs(encoding, value))),
        );
      },
    ),
  );
});
