import { inspect } from 'node:util';
import Big from 'big.js';
import { namedtypedtuple } from 'named-typed-tuple';
import { criteriaMatcher, int, isPairple } from 'named-typed-tuple/match';
import { ConversionError, record } from 'named-typed-tuple/record';
import { equals, hash, tuple } from 'named-typed-tuple/value';
import { describe, expect, test } from 'vitest';
import { errorOf, expectError, NUMBER_DTYPES } from '../support/index.js';

const Point = namedtypedtuple(['x', 'y'], { name: 'Point' });
const one = (value, options) => record({ v: value }, options);

describe('making one', () => {
  test('every way gives the same ordered record', () => {
    const all = [
      record({ x: 2, y: 1 }),
      record(Point.of(2, 1).sort()),
      record(Point.array([[2, 1]]).at(0)),
      record(
        new Map([
          ['x', 2],
          ['y', 1],
        ]),
      ),
      record(record.of('x', 2, 'y', 1)),
      record.ofNamesAndValues(['x', 'y'], Int8Array.of(2, 1)),
      record.builder().put('x', 2).putAll({ y: 1 }).build(),
      record.builder().putAll(Point()).buildMutable().setValue('x', 2).setValue(1, 1),
    ];
    for (const r of all) {
      expect([...r]).toEqual([
        ['x', 2],
        ['y', 1],
      ]);
      expect([equals(tuple(r), tuple(all[0])), hash(r)]).toEqual([true, hash(all[0])]);
    }
    expect(
      [record({ y: 1, x: 2 }), record({ x: 2, y: '1' }), Point.of(2, 1)].map((other) =>
        equals(all[0], other),
      ),
    ).toEqual([false, false, false]);
    expect(record(new URLSearchParams('n=1%2C000')).getInt('n')).toBe(1000);
  });

  test('nothing it was made from, or gives out, changes it', () => {
    const [names, values] = [['a'], [1]];
    const first = record.ofNamesAndValues(names, values);
    [names[0], values[0]] = ['b', 2];
    first.getValues().pop();
    first.getFieldNames().pop();
    const builder = record.builder().put('a', 1);
    const [built, mutable] = [builder.build(), builder.buildMutable()];
    builder.put('b', 2);
    mutable.setValue('a', 3).setValue('c', 4);
    expect(
      [first, record.ofNamesAndValues(names, values), built, mutable, builder.build()].map(String),
    ).toEqual([
      'record(a=1)',
      'record(b=2)',
      'record(a=1)',
      'record(a=3, c=4)',
      'record(a=1, b=2)',
    ]);
    expect(built.setValue).toBeUndefined();
  });

  test('a failed putAll adds nothing', () => {
    const builder = record.builder().put('a', 1);
    expectError(
      () => builder.putAll({ b: 2, a: 3 }),
      TypeError,
      'distinct from the others; got "a"',
    );
    expect(builder.put('b', 4).build().toJSON()).toEqual({ a: 1, b: 4 });
  });

  test('__proto__ is an ordinary name', () => {
    const r = record(JSON.parse('{"__proto__":"1"}'));
    expect([r.getInt('__proto__'), JSON.stringify(r), r.hasFieldName('constructor')]).toEqual([
      1,
      '{"__proto__":"1"}',
      false,
    ]);
  });
});

test('a record describes itself', () => {
  const before = Date.now();
  const r = record.of('a', 'text', 'b', 1n, 'c', null, 'd', record({ e: new Date(0) }));
  expect([r.size(), r.getFieldCount(), r.getFieldTypes().slice(0, 3), r.getValue(1)]).toEqual([
    4,
    4,
    [String, BigInt, null],
    1n,
  ]);
  expect(JSON.stringify(r)).toBe(
    '{"a":"text","b":"1","c":null,"d":{"e":"1970-01-01T00:00:00.000Z"}}',
  );
  expect(inspect(record({ a: 'b', c: [1] }))).toBe("record.of('a', 'b', 'c', [1])");
  expect(r.getId()).toMatch(
    /^[0-9a-f]{8}-[0-9a-f]{4}-4[0-9a-f]{3}-[89ab][0-9a-f]{3}-[0-9a-f]{12}$/,
  );
  expect(new Set([r.getId(), r.getId(), record(r).getId()]).size).toBe(2);
  expect(r.getTimestamp() >= before && r.getTimestamp() <= Date.now()).toBe(true);
});

test('matchers take records', () => {
  const r = record({ id: 7, tag: 'a' });
  expect([
    criteriaMatcher({ id: int })(r),
    criteriaMatcher([int, String])(r),
    isPairple(r),
    criteriaMatcher({ size: Object })(r),
  ]).toEqual([true, true, true, false]);
});

test('a record that holds itself is an error, not a stack overflow', () => {
  const r = record.builder().buildMutable();
  r.setValue('self', r);
  for (const walk of [String, inspect, hash, (value) => equals(value, value)])
    expectError(() => walk(r), TypeError, 'cycles');
});

describe('null, blank and unknown', () => {
  const ZEROS = {
    Boolean: false,
    Byte: 0,
    Short: 0,
    Int: 0,
    Long: 0n,
    Float: 0,
    Double: 0,
    Char: null,
    String: null,
    RawString: null,
    BigDecimal: null,
    Date: null,
  };
  const BLANKS = { Boolean: false, Char: '\u00a0', String: '', RawString: '\u00a0' };
  const r = record({ none: null, missing: undefined, blank: '\u00a0' });

  test.each(Object.entries(ZEROS))('get%s', (type, zero) => {
    const get = r[`get${type}`].bind(r);
    const fallback = type === 'Boolean' || { any: 'default' };
    expect([get('none'), get(1)]).toEqual([zero, zero]);
    for (const key of ['none', 'missing', 'blank', 'unknown', 2])
      expect(get(key, fallback)).toBe(fallback);
    if (type in BLANKS) expect(get('blank')).toBe(BLANKS[type]);
    else expectError(() => get('blank'), ConversionError, 'it is blank');
    expectError(
      () => get('unknown'),
      RangeError,
      'one of ["none", "missing", "blank"]; got "unknown"',
    );
    for (const index of [-1, 3])
      expectError(() => get(index, fallback), RangeError, `got ${index}`);
  });
});

test('text, chars and booleans', () => {
  expect([one(' a ').getString(0), one(' a ').getRawString(0), one(1.5).getString(0)]).toEqual([
    'a',
    ' a ',
    '1.5',
  ]);
  expect([' a ', '😀', 'e\u0301', 7].map((value) => one(value).getChar(0))).toEqual([
    'a',
    '😀',
    'e\u0301',
    '7',
  ]);
  expect([' TRUE ', 'False', true].map((value) => one(value).getBoolean(0))).toEqual([
    true,
    false,
    true,
  ]);
  expect([' Y ', 'y', 'true', null].map((value) => one(value).getBoolean(0, 'Y'))).toEqual([
    true,
    false,
    false,
    false,
  ]);
  expect([one(1).getBoolean(0, '1'), one('').getBoolean(0, 'Y', true)]).toEqual([true, true]);
  expect([true, false].map((value) => one(value).getBoolean(0, 'Y'))).toEqual([true, false]);
});

test('getValue converts by name or class', () => {
  const r = one(' 12 ');
  expect(
    [undefined, 'byte', Number, BigInt, String, Big].map((type) => r.getValue('v', type)),
  ).toEqual([' 12 ', 12, 12, 12n, '12', expect.any(Big)]);
  expect([
    one([1]).getValue('v', Array),
    r.getValue('w', 'int', 5),
    r.getValue('w', undefined, 6),
  ]).toEqual([[1], 5, 6]);
});

describe('converters', () => {
  test('win, or leave a value to the built-in conversion', () => {
    const converters = {
      double: (value, { field }) =>
        value.endsWith('%') && field === 'x' ? Number.parseFloat(value) / 100 : undefined,
    };
    expect(
      String(
        record({ x: '50%', y: '1,000' }, { converters })
          .select(() => true)
          .toTuple(Point),
      ),
    ).toBe('Point(x=0.5, y=1000)');
    expect(one('ja', { converters: { boolean: (value) => value === 'ja' } }).getBoolean(0)).toBe(
      true,
    );
    expect(
      one('ja', { converters: { boolean: (value) => value === 'ja' } }).getBoolean(0, 'Y'),
    ).toBe(true);
  });

  test('add types', () => {
    expect(
      one('a|b', { converters: { list: (value) => value.split('|') } }).getValue(0, 'list'),
    ).toEqual(['a', 'b']);
    const converters = new Map([
      [URL, (value) => new URL(value)],
      [Date, (seconds) => new Date(seconds * 1000)],
    ]);
    expect([
      one('x:y', { converters }).getValue(0, URL).protocol,
      one(1, { converters }).getDate(0),
    ]).toEqual(['x:', new Date(1000)]);
    expect(errorOf(() => one('nope', { converters }).getValue(0, URL))).toMatchObject({
      name: 'ConversionError',
      cause: { code: 'ERR_INVALID_URL' },
    });
  });

  test('must give what fits', () => {
    expectError(
      () => one('a', { converters: { byte: () => 300 } }).getByte(0),
      ConversionError,
      'outside -128 to 127',
    );
  });
});

describe('toTuple', () => {
  test.each([...Object.keys(NUMBER_DTYPES), 'int64', 'uint64'])(
    'converts to %s, and refuses what does not fit',
    (dtype) => {
      const Pair = namedtypedtuple(['x', 'y'], { dtype });
      expect(String(record({ y: 1n, extra: 'a', x: ' 100 ' }).toTuple(Pair))).toBe(
        'tuple(x=100, y=1)',
      );
      const misfits = [
        '1e400',
        'a',
        '',
        null,
        ...(dtype.includes('int') ? ['0.5', 2 ** (Pair.byteLength * 4)] : []),
        ...(dtype[0] === 'u' ? [-1] : []),
      ];
      for (const y of misfits)
        expectError(() => record({ x: 1, y }).toTuple(Pair), ConversionError, 'field "y"');
    },
  );

  test('gives a subclass', () => {
    class Vec extends Point {}
    expect(record({ x: 1, y: 2 }).toTuple(Vec)).toBeInstanceOf(Vec);
  });
});

test.each([
  [() => record([1]), TypeError, 'got [1]'],
  [() => record(null), TypeError, 'got null'],
  [() => record.of('a'), RangeError, 'even'],
  [() => record.of(1, 2), TypeError, 'a name must be a string; got 1'],
  [() => record.of('a', 1, 'a', 2), TypeError, 'got "a"'],
  [() => record.ofNamesAndValues(['a'], [1, 2]), RangeError, 'must be 1, as of names; got 2'],
  [() => record.ofNamesAndValues(['a'], 'b'), TypeError, 'got "b"'],
  [
    () => record.ofNamesAndValues(new Array(65_537), new Array(65_537)),
    RangeError,
    'at most 65536',
  ],
  [() => one(1, { locale: 'xx' }), TypeError, 'got "xx"'],
  [() => one(1, { locale: 'de_DE' }), TypeError, 'got "de_DE"'],
  [() => one(1, { timeZone: 'local' }), TypeError, 'got "local"'],
  [() => one(1, { timezone: 'UTC' }), TypeError, 'got "timezone"'],
  [() => one(1, { converters: { int: 1 } }), TypeError, 'converter "int" must be a function'],
  [() => one(1).getInt(0.5), TypeError, 'got 0.5'],
  [() => one(1).getInt(null), TypeError, 'a name or an index'],
  [() => one(1).getValue(0, 'integer'), TypeError, 'got "integer"'],
  [() => one(1).getValue(0, URL), ConversionError, 'of type URL'],
  [() => one({ a: 1 }).getString(0), ConversionError, 'no text of its own'],
  [() => one('yes').getBoolean(0), ConversionError, 'neither true nor false'],
  [() => one('ab').getChar(0), ConversionError, 'exactly one character'],
  [() => one('').getChar(0), ConversionError, 'exactly one character'],
  [() => one(1).toTuple(Point), RangeError, 'got "x"'],
  [() => one(1).toTuple(Float64Array), TypeError, 'a tuple factory'],
  [() => record.builder().buildMutable().setValue(0, 1), RangeError, 'got 0'],
])('%s', expectError);
