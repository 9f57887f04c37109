import fc from 'fast-check';
import { namedtypedtuple } from 'named-typed-tuple';
import { rowCodec, schema } from 'named-typed-tuple/binary';
import { ConversionError, record } from 'named-typed-tuple/record';
import { struct } from 'named-typed-tuple/struct';
import { describe, expect, test } from 'vitest';
import { errorOf, expectError } from '../support/index.js';

const Point = namedtypedtuple(['x', 'y']);
const LOOSE = { names: 'loose' };

describe('names', () => {
  test.each(['\ufeffid', '\ufeff"id"', 'ï»¿id'])('a leading mark never hides one: %j', (first) => {
    const made = [
      record.ofNamesAndValues([first], ['7']),
      record({ [first]: '7' }),
      record.of(first, '7'),
      record.builder().put(first, '7').buildMutable(),
      record.reader([first]).read(['7']),
    ];
    for (const row of made)
      expect([row.getInt('id', -1), row.getInt(first), row.toJSON()]).toEqual([7, 7, { id: '7' }]);
  });

  test('a mark stays where it alone tells two names apart', () => {
    expect(record.of('\ufeffid', 1, 'id', 2).getInt('id')).toBe(2);
  });

  test('loose ones ignore case and spaces, and blank ones are skipped', () => {
    const row = record.ofNamesAndValues(
      [' X\u00a0', '', 'y', null, ' '],
      ['1', 'junk', '2', '', ''],
      LOOSE,
    );
    expect([row.toJSON(), row.getInt('x'), row.getInt(1), row.hasFieldName('Y ')]).toEqual([
      { X: '1', y: '2' },
      1,
      2,
      true,
    ]);
    expect(
      [row.toTuple(Point), Point.fromObject(row), row.select(() => true).toTuple(Point)].map(
        String,
      ),
    ).toEqual(Array(3).fill('tuple(x=1, y=2)'));
    expect(record.builder(LOOSE).put('A', 1).buildMutable().setValue('a', 2).toJSON()).toEqual({
      A: 2,
    });
  });

  test.each([
    [() => record.reader(['a', 'b', 'a']), TypeError, 'got "a" in columns 1 and 3'],
    [() => record.reader(['a', '', 'A '], LOOSE), TypeError, 'got "A" in columns 1 and 3'],
    [() => record.reader(['a', '', '']), TypeError, "names: 'loose' skips blank ones"],
    [() => record.reader(['a', 5]), TypeError, 'column 2: a name must be a string; got 5'],
    [() => record({}, { names: 'any' }), TypeError, '"exact" or "loose"'],
    [
      () => record({ Price: 1, size: 2 }).getInt('prize'),
      RangeError,
      'got "prize". Did you mean "Price"?',
    ],
    [
      () => record({ 'i\u200bd': 1 }).getInt('id'),
      RangeError,
      '["i\\u{200b}d"]; got "id". Did you mean "i\\u{200b}d"?',
    ],
    [() => record({ a: 1 }).getInt('zebra'), RangeError, /got "zebra"$/],
    [() => record({ a: '1\u00a0x' }).getInt('a'), ConversionError, '"1\\u{a0}x"'],
    [() => namedtypedtuple(['x'], { name: 'a\u202eb' })([]), RangeError, 'a\\u{202e}b'],
    [
      () => rowCodec(schema({ name: 'A', fields: { name: 'string' } })).encode({ nmae: '' }),
      TypeError,
      'Did you mean "name"?',
    ],
    [() => struct({ mass: 'int8' })({ Mass: 1 }), TypeError, 'Did you mean "mass"?'],
  ])('%s', expectError);
});

describe('cells', () => {
  test('NaN and the infinities are read only when asked for', () => {
    const texts = ['NaN', ' nan', 'Infinity', '-INF', '+inf', '−∞'];
    const read = (getter, options) => texts.map((text) => record({ text }, options)[getter](0));
    for (const getter of ['getDouble', 'getFloat']) {
      expect(read(getter, { nonFinite: true })).toEqual([
        NaN,
        NaN,
        Infinity,
        -Infinity,
        Infinity,
        -Infinity,
      ]);
      expectError(() => read(getter), ConversionError, 'the option nonFinite');
    }
    expectError(() => read('getInt', { nonFinite: true }), ConversionError, 'not a number');
  });

  test('booleans take more words', () => {
    const booleans = { true: ['yes', '1'], false: ['No', '0'] };
    const read = (value) => record({ value }, { booleans }).getBoolean(0);
    expect([' YES', 1, 'true', 'no', '0', 'FALSE'].map(read)).toEqual([
      true,
      true,
      true,
      false,
      false,
      false,
    ]);
    expectError(() => read('y'), ConversionError, 'nor one of ["yes", "1", "no", "0"]');
    expectError(
      () => record({}, { booleans: { true: ['a'], false: ['A'] } }),
      TypeError,
      'does not mean true too',
    );
    expectError(() => record({}, { booleans: { true: 'yes' } }), TypeError, 'an array of strings');
  });

  test('de-AT groups with dots or with spaces, but not with both', () => {
    const read = (text) => record({ text }, { locale: 'de-AT' }).getDouble(0);
    expect(['1.234,5', '1 234,5', '1\u00a0234,5', '1234,5'].map(read)).toEqual(
      Array(4).fill(1234.5),
    );
    for (const text of ['1.5', '1.234 567'])
      expect(errorOf(() => read(text))).toBeInstanceOf(ConversionError);
  });

  test('every double comes back from its text, with either decimal mark', () => {
    fc.assert(
      fc.property(fc.double({ noNaN: true, noDefaultInfinity: true }), (number) => {
        expect(record({ text: String(number) }).getDouble(0)).toBe(number + 0 || 0);
        expect(
          record({ text: String(number).replace('.', ',') }, { locale: 'de' }).getDouble(0),
        ).toBe(number || 0);
      }),
    );
    expectError(
      () => record({ text: '1.00000000000000000001' }).getInt(0),
      ConversionError,
      'not a whole number',
    );
  });
});

describe('a reader', () => {
  test('fills tuple arrays, by name', () => {
    const reader = record.reader(['note', 'Y', 'X', ''], { ...LOOSE, locale: 'de-DE' });
    const rows = [
      ['a', '2,5', '1.000', ''],
      ['b', 4, '3'],
      ['c', '6', '5', '', ''],
    ];
    const expected = [
      { x: 1000, y: 2.5 },
      { x: 3, y: 4 },
      { x: 5, y: 6 },
    ];
    expect(reader.toArray(Point, rows).toJSON()).toEqual(expected);
    expect([...reader.toArray(Point, rows.values(), { planar: true }).channels.x]).toEqual([
      1000, 3, 5,
    ]);
    expect([reader.read(rows[1]).getString('NOTE'), reader.toArray(Point, []).length]).toEqual([
      'b',
      0,
    ]);
  });

  test('reads each row before an iterator refills it', () => {
    function* refilled(rows, row) {
      for (const cells of rows) yield Object.assign(row, cells);
    }
    const Row = struct({ x: 'int64', y: 'float32' });
    const reader = record.reader(['y', 'x']);
    const rows = fc.array(fc.tuple(fc.nat(999), fc.nat(999)));
    fc.assert(
      fc.property(rows, fc.boolean(), (rows, planar) => {
        const expected = rows.map(([y, x]) => ({ x, y }));
        for (const row of [[], new Int32Array(2)]) {
          expect(reader.toArray(Point, refilled(rows, row), { planar }).toJSON()).toEqual(expected);
        }
        const records = reader.toArray(Row, refilled(rows, []), { planar });
        expect(Array.from(records, ({ x, y }) => ({ x: Number(x), y }))).toEqual(expected);
      }),
    );
    expect(
      errorOf(() =>
        reader.toArray(
          Point,
          refilled(
            [
              [1, 2],
              [3, 'a'],
              [5, 6],
            ],
            [],
          ),
        ),
      ),
    ).toMatchObject({ row: 2, column: 2 });
  });

  test('stores tuples in the dtype that is asked for', () => {
    const options = { dtype: 'uint8', normalized: true };
    const points = record.reader(['x', 'y']).toArray(Point, [['0.2', '1']], options);
    expect(points.data).toEqual(Uint8Array.of(51, 255));
  });

  test.each([false, true])('fills struct arrays, by path (planar: %s)', (planar) => {
    const shade = { type: 'uint8', normalized: true };
    const Row = struct({ id: 'uint64', on: 'bool', path: { type: Point, length: 2 }, shade });
    const names = ['shade', 'id', 'on', 'path.0.x', 'path.0.y', 'path.1.x', 'path.1.y'];
    const cells = ['0.2', '18446744073709551615', 'TRUE', '1', '2', '3', '4'];
    const expected = {
      id: 2n ** 64n - 1n,
      on: true,
      path: [
        { x: 1, y: 2 },
        { x: 3, y: 4 },
      ],
      shade: 0.2,
    };
    const read = (row) => record.reader(names).toArray(Row, [cells, row], { planar });
    expect(read(cells).get(1)).toEqual(expected);
    expectError(() => read(cells.with(0, '2')), ConversionError, 'outside 0 to 1');
    expectError(() => read(cells.with(2, '')), ConversionError, 'it is blank');
  });

  test('names the row, the column and the cause', () => {
    const error = errorOf(() =>
      record.reader(['y', 'x']).toArray(Point, [
        ['1', '2'],
        ['3', '1,5'],
      ]),
    );
    expect(error).toMatchObject({
      name: 'ConversionError',
      row: 2,
      column: 2,
      field: 'x',
      value: '1,5',
    });
    expect(error.message).toMatch(
      /^row 2, column 2: field "x" must be a double; got "1,5": its grouping/,
    );
  });

  const reader = record.reader(['x', 'y'], LOOSE);
  test.each([
    [() => reader.toArray(Point, [['1']]), RangeError, 'row 1: the number of cells must be 2'],
    [() => reader.toArray(Point, [['1', '2', '5']]), RangeError, 'got 3'],
    [() => reader.toArray(Point, [['1', null]]), ConversionError, 'it has no value'],
    [() => reader.toArray(Point, ['12']), TypeError, 'row 1 must be an array of cells'],
    [
      () => reader.toArray(namedtypedtuple(['x', 'yy']), []),
      RangeError,
      'got "yy". Did you mean "y"?',
    ],
    [
      () => reader.toArray(namedtypedtuple(['x'], { dtype: 'int8' }), [['300', '']]),
      ConversionError,
      'outside -128 to 127',
    ],
    [() => reader.toArray(Float32Array, []), TypeError, 'a tuple factory with fields, or a struct'],
    [() => reader.read(['1']), RangeError, 'the number of cells'],
  ])('%s', expectError);
});

test('JSON keeps nested bigints, Maps and Sets', () => {
  const plain = { a: [1] };
  const row = record({
    deep: { list: [1n, { ids: BigInt64Array.of(2n) }] },
    named: new Map([['__proto__', 3n]]),
    keyed: new Map([[1, new Set([4])]]),
    inner: record({ n: 5n }),
    plain,
  });
  expect(JSON.stringify(row)).toBe(
    '{"deep":{"list":["1",{"ids":["2"]}]},"named":{"__proto__":"3"},"keyed":[[1,[4]]],"inner":{"n":"5"},"plain":{"a":[1]}}',
  );
  expect(row.toJSON().plain).toBe(plain);
});

test('getRecord gives a nested object with the same options', () => {
  const row = record(
    { home: { X: '1,5' }, point: Point.of(1, 2), none: null, text: 'a' },
    { ...LOOSE, locale: 'de' },
  );
  expect([row.getRecord('home').getDouble('x'), row.getRecord('point').getInt('y')]).toEqual([
    1.5, 2,
  ]);
  expect([row.getRecord('none'), row.getRecord('other', row)]).toEqual([null, row]);
  expectError(() => row.getRecord('text'), ConversionError, 'must be a record; got "a"');
});
