import { inspect } from 'node:util';
import { runInThisContext } from 'node:vm';
import cloneDeep from 'lodash/cloneDeep.js';
import { namedtypedtuple } from 'named-typed-tuple';
import { equals, MutabilityError, TupleType, tuple } from 'named-typed-tuple/value';
import { describe, expect, test } from 'vitest';
import { expectError } from '../support/index.js';

test('a tuple is a frozen array', () => {
  const source = [3];
  const t = tuple.from(source);
  source.push(4);
  expect([Array.isArray(t), Object.isFrozen(t), [...t], [...tuple(3)], Object.keys(t)]).toEqual([
    true,
    true,
    [3],
    [3],
    ['0'],
  ]);
  expect(JSON.stringify(tuple('a', tuple(1)))).toBe('["a",[1]]');
  expect(
    [tuple.from(new Set('ab')), tuple.from('a😀'), tuple.from({ length: 2, 1: 'b' })].map(String),
  ).toEqual(['(a, b)', '(a, 😀)', '(undefined, b)']);
});

test('array methods give plain arrays', () => {
  const t = tuple(5, 1);
  expect([
    t.map((n) => n * 2),
    t.filter((n) => n > 1),
    t.slice(0, 1),
    t.concat(2),
    t.toSorted(),
    t.flatMap((n) => [n]),
    cloneDeep(t),
  ]).toStrictEqual([[10, 2], [5], [5], [5, 1, 2], [1, 5], [5, 1], [5, 1]]);
});

test.each('push pop shift unshift splice sort reverse fill copyWithin'.split(' '))(
  '%s throws',
  (method) => {
    const t = tuple(2, 1);
    expectError(() => t[method](0, 1), MutabilityError, method);
    expectError(() => tuple()[method](), TypeError, 'cannot be changed');
    expect([[...t], new MutabilityError('').name]).toEqual([[2, 1], 'MutabilityError']);
  },
);

test('sizes have names up to 16', () => {
  const names = Array.from({ length: 18 }, (_, length) => tuple.from({ length }).type);
  expect(names).toEqual([...Object.values(TupleType), undefined]);
  expect(names.join(' ')).toBe(
    'nulluple monuple pairple triple quadruple quintuple sextuple septuple octuple nonuple decuple hendecuple duodecuple tredecuple quattuordecuple quindecuple sexdecuple ',
  );
  expect([TupleType.triple, tuple(1, 2).elementCount]).toEqual(['triple', 2]);
});

test('copies and joins', () => {
  const t = tuple('a', 'b', 'c');
  expect([t.toArray(), t.unpack(), t.unpack(1), t.unpack(-3, 2)]).toStrictEqual([
    ['a', 'b', 'c'],
    ['a', 'b', 'c'],
    ['b', 'c'],
    ['a', 'b'],
  ]);
  expect(Object.isFrozen(t.toArray())).toBe(false);
  expect(String(t.concatWith(tuple(1, tuple(2))))).toBe('(a, b, c, 1, (2))');
  expect(String(t.intoSplice(tuple(1, 2), (v) => v > 'a'))).toBe('(a, (1, 2), b, c)');
  expect(String(t.intoSplice(tuple(1, 2), (_, i) => i === 2, { before: false }))).toBe(
    '(a, b, c, (1, 2))',
  );
});

test('the iterator goes both ways and stops at the ends', () => {
  const cursor = tuple('a', 'b').iterator();
  const moves = [
    'movePrevious',
    'moveNext',
    'moveNext',
    'moveNext',
    'moveNext',
    'movePrevious',
    'movePrevious',
    'movePrevious',
  ];
  expect(moves.map((move) => `${cursor[move]()} ${cursor.index} ${cursor.current}`)).toEqual([
    'false -1 undefined',
    'true 0 a',
    'true 1 b',
    'false 2 undefined',
    'false 2 undefined',
    'true 1 b',
    'true 0 a',
    'false -1 undefined',
  ]);
});

describe('printing', () => {
  test('has three styles', () => {
    const t = tuple('a', Number.NaN, 2);
    expect([String(t), t.describe(), inspect(t)]).toEqual([
      '(a, NaN, 2)',
      'TupleType.triple - [a, NaN, 2]',
      "tuple('a', NaN, 2)",
    ]);
    expect(tuple(tuple(), [tuple(1)]).describe()).toBe(
      'TupleType.pairple - [TupleType.nulluple - [], [TupleType.monuple - [1]]]',
    );
    expect(tuple.from({ length: 17 }).describe()).toMatch(/^17-tuple - \[undefined, /);
  });

  test('takes any element', () => {
    const t = tuple(
      Symbol('s'),
      null,
      Object.create(null),
      new Date(0),
      namedtypedtuple(['x']).of(1),
    );
    expect(String(t)).toBe(
      '(Symbol(s), null, [object Object], 1970-01-01T00:00:00.000Z, tuple(x=1))',
    );
  });

  test("Node's form is source that makes an equal tuple", () => {
    const t = tuple(
      "it's\n",
      -0,
      1n,
      new Date(5),
      Symbol.for('s'),
      new Map([[1, new Set([2])]]),
      tuple([tuple(tuple(tuple(undefined)))]),
    );
    expect(equals(runInThisContext(`(tuple) => ${inspect(t)}`)(tuple), t)).toBe(true);
    expect(inspect(tuple(1, 2, 3), { maxArrayLength: 1 })).toBe('tuple(1 /* 2 more */)');
  });
});

test.each([
  [() => tuple.from(3), TypeError, 'iterable or array-like; got 3'],
  [() => tuple.from({ length: 2 ** 30 }), RangeError, 'at most 16777216'],
  [() => tuple(1).concatWith(null), TypeError, 'got null'],
  [() => tuple(1).unpack(0.5), TypeError, 'got 0.5'],
  [() => tuple(1).intoSplice(tuple(), () => false), RangeError, 'true of some element'],
  [() => tuple(1).intoSplice(tuple(), 1), TypeError, 'predicate must be a function'],
  [() => tuple(1).intoSplice(tuple(), () => true, { after: true }), TypeError, 'got "after"'],
])('%s', expectError);
