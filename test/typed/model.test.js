import fc from 'fast-check';
import { namedtypedtuple } from 'named-typed-tuple';
import { expect, test } from 'vitest';
import { NUMBER_DTYPES } from '../support/index.js';

// The model is a list of [field, value] pairs in index order.

const value = fc.oneof(fc.integer({ min: -3, max: 3 }), fc.constantFrom(-0, 0.5, 300, Number.NaN));
const index = fc.integer({ min: -18, max: 18 });
const place = fc.option(index, { nil: undefined });
const rank = (number) => (Number.isNaN(number) ? 1e9 : Object.is(number, -0) ? -1e-9 : number);
const byParity = (a, b) => (a & 1) - (b & 1);
const sortPairs = (pairs, compare = (a, b) => rank(a) - rank(b)) =>
  pairs.toSorted((a, b) => compare(a[1], b[1]));
const rewrite = (pairs, change) =>
  change(pairs.map((pair) => pair[1])).map((v, i) => [pairs[i][0], v]);
const comparator = fc.constantFrom(undefined, byParity);

/** For each method: its arguments, its effect on the model, and whether it works in place. */
const METHODS = {
  sort: [fc.tuple(comparator), sortPairs, true],
  toSorted: [fc.tuple(comparator), sortPairs],
  reverse: [fc.tuple(), (pairs) => pairs.toReversed(), true],
  toReversed: [fc.tuple(), (pairs) => pairs.toReversed()],
  fill: [
    fc.tuple(value, index, place),
    (pairs, ...args) => rewrite(pairs, (all) => all.fill(...args)),
    true,
  ],
  copyWithin: [
    fc.tuple(index, index, place),
    (pairs, ...args) => rewrite(pairs, (all) => all.copyWithin(...args)),
    true,
  ],
  set: [fc.tuple(fc.tuple(value)), (pairs, [v]) => rewrite(pairs, (all) => all.with(0, v)), true],
  with: [
    fc.tuple(fc.constantFrom(0, -1), value),
    (pairs, ...args) => rewrite(pairs, (all) => all.with(...args)),
  ],
  map: [fc.constant([(v, i) => v - i]), (pairs, map) => rewrite(pairs, (all) => all.map(map))],
  filter: [
    fc.nat().map((mask) => [(_, i) => (~mask >> i) & 1]),
    (pairs, keep) => pairs.filter(keep),
  ],
  slice: [fc.tuple(place, place), (pairs, ...args) => pairs.slice(...args)],
  subtuple: [fc.tuple(place, place), (pairs, ...args) => pairs.slice(...args)],
};
const step = fc.oneof(
  ...Object.entries(METHODS).map(([name, [args]]) => fc.tuple(fc.constant(name), args)),
);

test('any sequence of methods keeps each name with its value', () => {
  const dtypes = fc.constantFrom(...Object.keys(NUMBER_DTYPES));
  const values = fc.array(value, { minLength: 1, maxLength: 16, size: 'max' });
  fc.assert(
    fc.property(
      dtypes,
      values,
      fc.array(fc.tuple(step, value), { maxLength: 12 }),
      (dtype, initial, steps) => {
        const Native = NUMBER_DTYPES[dtype];
        const stored = (pairs) => pairs.map(([field, v]) => [field, Native.of(v)[0]]);
        const fields = initial.map((_, i) => `f${i}`);
        let declared = fields;
        const expectState = (tuple, pairs) => {
          expect(tuple).toBeInstanceOf(Native);
          expect([...tuple.entries()]).toEqual(pairs.map((pair, i) => [i, ...pair]));
          expect(pairs.map(([field]) => [field, tuple[field]])).toEqual(pairs);
          expect(pairs.map(([field]) => tuple.key2ind(field))).toEqual([...pairs.keys()]);
          expect([tuple.name, tuple.fields, Object.keys(tuple.toJSON())]).toEqual([
            'T',
            declared,
            declared,
          ]);
          expect(tuple.toJSON()).toEqual(Object.fromEntries(pairs));
        };

        let tuple = namedtypedtuple(fields, { dtype, name: 'T' })(initial);
        let pairs = stored(fields.map((field, i) => [field, initial[i]]));
        for (const [[method, args], written] of steps) {
          const [, effect, inPlace] = METHODS[method];
          const result = tuple[method](...args);
          const expected = stored(effect(pairs, ...args));
          if (!inPlace) expectState(tuple, pairs);
          if (expected.length === 0) {
            expect(result).toBeNull();
            continue;
          }
          if (!inPlace) expect(result.buffer === tuple.buffer).toBe(method === 'subtuple');
          // A part declares its fields in the order it finds them.
          if (expected.length < pairs.length) declared = expected.map(([name]) => name);
          tuple = inPlace ? tuple : result;
          expectState(tuple, expected);
          const [field] = expected.at(-1);
          tuple[field] = written;
          pairs = stored(expected.with(-1, [field, written]));
        }
        expectState(tuple, pairs);
      },
    ),
  );
});
