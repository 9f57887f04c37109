import { inspect } from 'node:util';
import fc from 'fast-check';
import { namedtypedtuple } from 'named-typed-tuple';
import { criteriaMatcher } from 'named-typed-tuple/match';
import { equals, hash, tuple } from 'named-typed-tuple/value';
import { expect, test } from 'vitest';
import { expectError } from '../support/index.js';

const Point = namedtypedtuple(['x', 'y']);
const shared = {};
const nested = (depth, wrap = tuple) =>
  Array.from({ length: depth }).reduce((inner) => wrap(inner), 0);

/** Values are equal just when they are in the same group. */
const GROUPS = [
  [0, -0],
  [0n],
  ['0'],
  [Number.NaN, new Float64Array(BigUint64Array.of(0xfff8000000000001n).buffer)[0]],
  [null],
  [undefined],
  [Symbol('a')],
  [Symbol('a')],
  [shared, shared],
  [{}],
  [tuple(), []],
  [tuple(undefined), new Array(1)],
  [tuple(1, 2), tuple(1, 2), [1, 2]],
  [tuple(2, 1)],
  [tuple(1, tuple(2)), tuple(1, [2])],
  [new Date(0), new Date(0)],
  [new Date(Number.NaN), new Date(Number.NaN)],
  [
    Point.of(2, 1),
    Point.of(2, 1).sort(),
    Point([2, 1], 'int8'),
    namedtypedtuple(['y', 'x']).of(1, 2),
  ],
  [Point.of(1, 2)],
  [Point.of(2, 1).slice(1)],
  [namedtypedtuple(['x', 'z']).of(2, 1)],
  [Uint8Array.of(1, 2), Buffer.from([1, 2])],
  [
    new Map([
      [tuple(1), [2]],
      [3, 4],
    ]),
    new Map([
      [3, 4],
      [tuple(1), [2]],
    ]),
  ],
  [
    new Map([
      [tuple(1), [9]],
      [3, 4],
    ]),
  ],
  [new Set([[1], [1], [2]]), new Set([[2], [1], [1]])],
  [new Set([[1], [2], [2]])],
];

test('equality is by content, and equal values hash alike', () => {
  const all = GROUPS.flatMap((group, index) => group.map((value) => [index, value]));
  for (const [i, a] of all) {
    for (const [j, b] of all) {
      expect([equals(a, b), tuple(a).equals(tuple(b))], inspect([a, b])).toEqual([
        i === j,
        i === j,
      ]);
      if (i === j) expect([hash(a), tuple(a).hashCode]).toEqual([hash(b), hash(tuple(b))]);
    }
  }
});

test('equality agrees with JSON on nested lists', () => {
  const { tree } = fc.letrec((tie) => ({
    tree: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom(1, '1'),
      fc.array(tie('tree'), { maxLength: 2 }),
    ),
  }));
  const toTuple = (value) => (Array.isArray(value) ? tuple.from(value.map(toTuple)) : value);
  fc.assert(
    fc.property(tree, tree, (a, b) => {
      const same = JSON.stringify(a) === JSON.stringify(b);
      expect([equals(toTuple(a), toTuple(b)), hash(toTuple(a)) === hash(toTuple(b))]).toEqual([
        same,
        same,
      ]);
    }),
  );
});

test('the cells of a grid hash apart', () => {
  const hashes = new Set(
    Array.from({ length: 10_000 }, (_, i) => hash(tuple(i % 100, Math.floor(i / 100)))),
  );
  expect(hashes.size).toBeGreaterThan(9990);
});

test('a tuple that is shared many times over costs no more', () => {
  const [a, b] = [0, 1].map(() => nested(200, (inner) => tuple(inner, inner)));
  expect([equals(a, b), hash(a)]).toEqual([true, hash(b)]);
});

test.each([
  ['equals', (value) => equals(value, value)],
  ['hash', hash],
  ['String', String],
  ['describe', (value) => value.describe()],
  ['inspect', inspect],
  ['matching', (value) => criteriaMatcher(value).explain(value)],
])('%s refuses cycles and nesting past 1,000', (_, walk) => {
  const list = [];
  list.push(tuple(list));
  expectError(() => walk(list[0]), TypeError, 'free of cycles');
  expectError(() => walk(nested(1001)), RangeError, 'nesting depth must be at most 1000');
  expect(() => walk(nested(1000))).not.toThrow();
});

test.each([(inner) => new Set([inner]), (inner) => new Map([[inner, 1]])])(
  'a collection counts as four levels',
  (wrap) => {
    const [deep, tooDeep] = [250, 251].map((depth) => nested(depth, wrap));
    expect([equals(deep, nested(250, wrap)), hash(deep)]).toEqual([true, hash(nested(250, wrap))]);
    expect(String(tuple(nested(249, wrap)))).toContain('0');
    expectError(() => equals(tooDeep, tooDeep), RangeError, 'nesting depth');
  },
);

test('symbols of one description hash apart', () => {
  expect(new Set(Array.from({ length: 100 }, () => hash(Symbol('same')))).size).toBe(100);
});
