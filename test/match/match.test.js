import fc from 'fast-check';
import { namedtypedtuple } from 'named-typed-tuple';
import * as match from 'named-typed-tuple/match';
import { record } from 'named-typed-tuple/record';
import { intern, TupleType, tuple } from 'named-typed-tuple/value';
import { describe, expect, test } from 'vitest';
import { expectError } from '../support/index.js';

const {
  criteriaMatcher,
  elementMatcher,
  double,
  elementTypesOf,
  int,
  isLeaf,
  isTupleTypeMatched,
  optional,
} = match;
const Point = namedtypedtuple(['x', 'y'], { name: 'Point' });
class Shape {}
class Circle extends Shape {}
function Legacy() {}
function isShort(value) {
  return value?.length < 2 && 'yes';
}

test.each([
  [String, ['', 'a'], [1, Object('a')]],
  [Number, [1.5, Number.NaN], ['1', 1n]],
  [Boolean, [false], [0]],
  [BigInt, [0n], [0]],
  [Symbol, [Symbol.iterator], ['a']],
  [Date, [new Date()], [0]],
  [Array, [[], tuple()], [Point()]],
  [Map, [new Map()], [new Set()]],
  [Set, [new Set()], [[]]],
  [Shape, [new Circle()], [{}, null]],
  [Legacy, [new Legacy()], [{}]],
  [Error, [new TypeError('')], ['oops']],
  [Point, [Point(), Point('int8')], [new Float64Array(2)]],
  [int, [0, -3, 2n], [1.5, Infinity, '1']],
  [double, [1, 1.5], [1n]],
  [Object, [0, '', false, {}], [null, undefined]],
  [0, [0, -0], ['0', 0n, false]],
  [Number.NaN, [Number.NaN], [0]],
  [null, [null], [undefined]],
  [undefined, [undefined], [null]],
  [new Date(1), [new Date(1)], [new Date(2), 1]],
  [new Map([[1, [2]]]), [new Map([[1, [2]]])], [new Map([[1, [3]]])]],
  [new Set([1, 2]), [new Set([2, 1])], [new Set([1])]],
  [Point.of(2, 1), [Point.of(2, 1).sort()], [Point.of(1, 2)]],
  [/b/gy, ['ab', 'ab', 'b'], ['a', ['b']]],
  [isShort, ['a'], ['ab', null]],
  [
    tuple(int, [String]),
    [[1, tuple('a')]],
    [
      [1, 'a'],
      [1, ['a', 'b']],
    ],
  ],
  [[1, int], [Point.of(1, 2)], [Point.of(2, 1)]],
  [{ x: 1 }, [Point.of(1, 2), { x: 1 }, Point.array([[1, 2]]).at(0)], [{}, null, 1]],
  [{ toString: Object }, [{ toString: 1 }], [{}]],
])('criterion %# takes and refuses its values', (criterion, taken, refused) => {
  const matches = criteriaMatcher([criterion]);
  expect([...taken, ...refused].map((value) => matches(tuple(value)))).toEqual([
    ...taken.map(() => true),
    ...refused.map(() => false),
  ]);
});

test('a subject that is no tuple does not match', () => {
  for (const subject of [
    null,
    undefined,
    3,
    'a',
    { 0: 'a', length: 1, x: 1 },
    new Float64Array(1),
  ]) {
    expect([
      criteriaMatcher([Object])(subject),
      criteriaMatcher({ x: 1 })(subject),
      isLeaf(subject),
      match.isMonuple(subject),
    ]).toEqual([false, false, false, false]);
  }
});

test('an object matches by field name', () => {
  const matches = criteriaMatcher({ x: (v) => v > 0, z: optional(int) });
  const Xz = namedtypedtuple(['x', 'z']);
  expect(
    [Point.of(1, 0).sort(), Xz.of(1, 2), Point.of(0, 1), Xz.of(1, 0.5), Point().slice(1)].map(
      matches,
    ),
  ).toEqual([true, true, false, false, false]);
  expect([criteriaMatcher({ length: 2 })(Point()), matches(Point.array([[1, 0]]).at(0))]).toEqual([
    false,
    true,
  ]);
});

describe('optional', () => {
  test('may stand anywhere', () => {
    const matches = criteriaMatcher([String, optional(int), optional(true), Boolean, double]);
    const subjects = [
      ['a', false, 1.5],
      ['a', 7, true, 1.5],
      ['a', 7, true, false, 1.5],
      ['a', false, true, 1.5],
      ['a', 7, false, true, 1.5],
    ];
    expect(subjects.map(matches)).toEqual([true, true, true, false, false]);
  });

  test('agrees with trying every choice', () => {
    const bruteForce = ([part, ...parts], values) =>
      part
        ? (part.skippable && bruteForce(parts, values)) ||
          (values.length > 0 && values[0] <= part.most && bruteForce(parts, values.slice(1)))
        : values.length === 0;
    const parts = fc.array(fc.record({ most: fc.nat(2), skippable: fc.boolean() }), {
      maxLength: 7,
    });
    fc.assert(
      fc.property(parts, fc.array(fc.nat(2), { maxLength: 5 }), (list, values) => {
        const matches = criteriaMatcher(
          list.map(({ most, skippable }) => (skippable ? optional : (c) => c)((v) => v <= most)),
        );
        const expected = bruteForce(list, values);
        expect([matches(values), matches.explain(values) === undefined]).toEqual([
          expected,
          expected,
        ]);
      }),
      { numRuns: 3000 },
    );
  });

  test('takes at most criteria × elements steps', () => {
    let steps = 0;
    const matches = criteriaMatcher([
      ...Array.from({ length: 40 }, () => optional(() => ++steps)),
      String,
    ]);
    expect(matches(new Array(21).fill(1))).toBe(false);
    expect(steps).toBeLessThanOrEqual(40 * 21);
  });
});

test.each([
  [[String, int], ['a', 1], undefined],
  [[String, int], ['a', 1.5], 'subject[1] must be a whole number; got 1.5'],
  [[String, int], ['a'], 'subject[1] must be a whole number; got no element'],
  [[String], ['a', 2], 'subject[1] must be absent; got 2'],
  [
    [optional(int), /a/],
    [null],
    'subject[0] must be a whole number or a string that matches /a/; got null',
  ],
  [[[1, { y: Shape }]], [[1, Point()]], 'subject[0][1].y must be an instance of Shape; got 0'],
  [{ 'a b': 1 }, Point(), 'subject["a b"] must be 1; got no such field'],
  [{ x: isShort }, Point(), 'subject.x must be accepted by function isShort; got 0'],
  [[], 3, 'subject must be a tuple or an array; got 3'],
  [{}, [], 'subject must be a typed tuple or a record; got []'],
])('explain %#', (criteria, subject, message) => {
  expect(criteriaMatcher(criteria).explain(subject)).toBe(message);
});

test('elementTypesOf gives criteria that the tuple matches', () => {
  expect(elementTypesOf(tuple('a', 1, null, tuple(1n), Point(), new Circle()))).toEqual([
    String,
    Number,
    null,
    [BigInt],
    Point,
    Circle,
  ]);
  const anything = fc.anything({
    withBigInt: true,
    withBoxedValues: true,
    withDate: true,
    withMap: true,
    withNullPrototype: true,
    withTypedArray: true,
  });
  fc.assert(
    fc.property(
      fc.array(
        fc.oneof(
          anything,
          fc.constantFrom(
            Point().slice(1),
            () => {},
            function* () {},
            /a/,
            Symbol(),
          ),
        ),
      ),
      (values) => {
        const subject = tuple(tuple.from(values), ...values);
        expect(isTupleTypeMatched(subject, elementTypesOf(subject))).toBe(true);
      },
    ),
  );
});

test('isLeaf looks for tuples inside', () => {
  const loop = [];
  loop.push(loop);
  expect(
    [tuple(), tuple(1, [2], loop), Point(), tuple(tuple()), tuple([Point()])].map(isLeaf),
  ).toEqual([true, true, true, false, false]);
});

test.each(Object.values(TupleType).map((name, size) => [name, size]))(
  '%s has a guard',
  (name, size) => {
    const guard = Reflect.get(match, `is${name[0].toUpperCase()}${name.slice(1)}`);
    expect(
      Array.from({ length: 18 }, (_, length) => tuple.from({ length }))
        .filter(guard)
        .map((t) => t.length),
    ).toEqual([size]);
  },
);

test('criteria must be a list or an object', () => {
  expectError(() => criteriaMatcher(String), TypeError, 'got function String');
  expectError(() => criteriaMatcher(optional(int)), TypeError, 'criteria must be');
  expectError(() => elementTypesOf(3), TypeError, 'got 3');
});

describe("a function's name never decides", () => {
  const named = (name, criterion) => Object.defineProperty(criterion, 'name', { value: name });
  function Parent(size) {
    this.size = size.toFixed();
  }

  test.each(['A', 'a'])('when it is %s', (name) => {
    function isBig(value) {
      return value > 9;
    }
    // As lodash wraps one.
    function wrapped(...args) {
      return isBig.apply(this, args);
    }
    for (const predicate of [isBig, wrapped])
      expect([10, 9].map(elementMatcher(named(name, predicate)))).toEqual([true, false]);

    function Empty() {}
    function Guarded(size) {
      return this instanceof Guarded ? Object.assign(this, { size }) : new Guarded(size);
    }
    function Returning(size) {
      return Object.assign(this, { size });
    }
    function Child(size) {
      Parent.call(this, size);
    }
    Object.setPrototypeOf(Child.prototype, Parent.prototype);
    for (const Class of [Empty, Parent, Guarded, Returning, Child]) {
      expect([new Class(1), 1, null, {}].map(elementMatcher(named(name, Class)))).toEqual([
        true,
        false,
        false,
        false,
      ]);
    }
  });
});

test('tuple and record, as criteria, mean one of those', () => {
  const values = [tuple(1), record({}), 5, [1], Point()];
  expect(
    [tuple, intern, record].map((criterion) => values.filter(elementMatcher(criterion))),
  ).toEqual([[values[0]], [values[0]], [values[1]]]);
});

test('elementMatcher guards one value', () => {
  expect(tuple(1, 'a').intoSplice(0, elementMatcher(String))).toEqual([1, 0, 'a']);
  expect([{ x: 1 }, Point.of(1, 0), { x: 2 }, 1].map(elementMatcher({ x: 1 }))).toEqual([
    true,
    true,
    false,
    false,
  ]);
  expect(elementMatcher([int]).explain([0.5])).toBe('value[0] must be a whole number; got 0.5');
  expectError(() => elementMatcher(optional(int)), TypeError, 'not optional');
});
