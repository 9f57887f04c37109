import fc from 'fast-check';
import { ConversionError, record } from 'named-typed-tuple/record';
import { expect, test } from 'vitest';
import { errorOf, expectError } from '../support/index.js';

const one = (value, locale) => record({ v: value }, { locale });

test.each([
  ['en-US', 354_224, ['354,224', '354224', '354,224.00', '３５４，２２４']],
  ['de-DE', 354_224, ['354.224']],
  ['de-DE', 1.3245, ['1,3245']],
  ['en-US', 9, ['000009', '+9', '9.', '0.9e1', '90E-1', ' 9\t', '\ufeff9\u00a0\r']],
  ['en-US', -0.5, ['-.5', '\u22120.5', '\u20130.5', '\u200e-0.5']],
  ['fr-FR', 1_234_567.5, ['1 234 567,5', '1\u00a0234\u202f567,5', '1\u2009234\u2009567,5']],
  ['de-CH', 1_234_567.5, ["1'234'567.5", '1’234’567.5']],
  ['en-IN', 12_345_678, ['1,23,45,678', '12,345,678']],
  ['es-ES', 1234, ['1.234', '1234']],
  ['ar-EG', 1234.5, ['١٬٢٣٤٫٥', '1,234.5']],
  ['en-US', 1e23, ['100000000000000000000000', '1e23']],
  ['en-US', 2 ** 64, ['18446744073709551616', 2n ** 64n]],
  ['en-US', Math.PI, ['3.14159265358979323846']],
])('%s reads %d', (locale, number, texts) => {
  expect(texts.map((text) => one(text, locale).getDouble(0))).toEqual(texts.map(() => number));
});

test.each([
  [
    'en-US',
    'grouping is ambiguous',
    [
      '1,3245',
      '1,5',
      '0,123',
      '012,345',
      '1,23.4',
      '1,234,5',
      ',123',
      '123,',
      '1,,234',
      '1234,567',
      '12,34,567',
      '1,234e3',
    ],
  ],
  ['de-DE', 'grouping is ambiguous', ['1.5', '1.2345', '0.123']],
  ['fr-FR', 'grouping is ambiguous', ['1 2', '12 34']],
  [
    'en-US',
    'not a number',
    [
      '12abc',
      '0x10',
      '1_000',
      'NaN',
      'Infinity',
      '-',
      '.',
      'e5',
      '1e',
      '--1',
      '1.2.3',
      '1.234,5',
      '1.2,345',
      '1 234',
      '$5',
      '5%',
      '2²',
    ],
  ],
  ['fr-FR', 'not a number', ['1.5']],
  ['en-US', 'too large', ['1e309']],
  ['en-US', 'too close to zero', ['1e-400']],
  ['en-US', 'lose some of its digits', ['9007199254740993', '9007199254740993.0', 2n ** 53n + 1n]],
  ['en-US', 'exponent is beyond', ['1e999999999']],
  ['en-US', 'over 10000 characters', ['1'.repeat(10_001)]],
  ['en-US', 'neither a number nor text', [true, new Date(0), [1]]],
])('%s refuses because: %s', (locale, cause, values) => {
  for (const value of values)
    expectError(() => one(value, locale).getDouble(0), ConversionError, cause);
});

test('the error names field, value and cause', () => {
  expect(errorOf(() => record({ price: '1,5' }).getDouble(0))).toMatchObject({
    field: 'price',
    value: '1,5',
    message:
      'field "price" must be a double; got "1,5": its grouping is ambiguous; en-US writes 1,234,567.5',
  });
});

test.each([
  ['getByte', 8, Number],
  ['getShort', 16, Number],
  ['getInt', 32, Number],
  ['getLong', 64, BigInt],
])('%s holds %i signed bits', (get, bits, cast) => {
  const limit = 2n ** BigInt(bits - 1);
  for (const form of [String, BigInt]) {
    expect([-limit, limit - 1n].map((value) => one(form(value))[get](0))).toEqual([
      cast(-limit),
      cast(limit - 1n),
    ]);
    for (const value of [-limit - 1n, limit])
      expectError(() => one(form(value))[get](0), ConversionError, 'outside');
  }
  expect(['1.0', '1e2', '-0', ' -0.0', 7].map((value) => one(value)[get](0))).toEqual(
    [1, 100, 0, 0, 7].map(cast),
  );
  for (const value of ['1.5', 1.5, '0.5', '1.00000000000000000001', '1e-1'])
    expectError(() => one(value)[get](0), ConversionError, 'not a whole number');
  expectError(() => one(Number.NaN)[get](0), ConversionError, 'not finite');
});

test('a long is not taken from a number that may be rounded', () => {
  expectError(() => one(2 ** 60).getLong(0), ConversionError, 'beyond 2^53');
});

test('a float is rounded to 32 bits', () => {
  expect(['0.1', '16777217', Number.NaN, -Infinity].map((value) => one(value).getFloat(0))).toEqual(
    [Math.fround(0.1), 16_777_216, Number.NaN, -Infinity],
  );
  expectError(() => one('1e39').getFloat(0), ConversionError, 'too large');
  expectError(() => one(1e-50).getFloat(0), ConversionError, 'too close to zero');
});

test('a big decimal is exact', () => {
  const values = ['12345678901234567890', '1,234,567,890,123,456,789,012.000000001', '1e-8', 0.1];
  expect(values.map((value) => String(one(value).getBigDecimal(0)))).toEqual([
    '12345678901234567890',
    '1234567890123456789012.000000001',
    '0.00000001',
    '0.1',
  ]);
  expect(one(one('1,5', 'de').getBigDecimal(0).plus('0.25'), 'de').getDouble(0)).toBe(1.75);
});

test('what Intl writes in a locale reads back as Number reads its digits', () => {
  const locales =
    'en-US de-DE de-CH de-AT fr-FR en-IN es-ES pt-BR sv-SE ru-RU pl-PL ar-EG fa-IR he-IL bn-BD mr-IN my-MM ja-JP'.split(
      ' ',
    );
  fc.assert(
    fc.property(
      fc.constantFrom(...locales),
      fc.bigInt({ min: -(10n ** 18n), max: 10n ** 18n }),
      fc.nat(17),
      fc.integer({ min: 1, max: 6 }),
      fc.boolean(),
      (locale, big, cut, scale, useGrouping) => {
        const plain = `${big / 10n ** BigInt(cut)}7e-${scale}`;
        const text = new Intl.NumberFormat(locale, {
          useGrouping,
          minimumFractionDigits: scale,
        }).format(plain);
        expect([
          one(text, locale).getDouble(0),
          one(text, locale).getBigDecimal(0).eq(plain),
        ]).toEqual([Number(plain), true]);
      },
    ),
    { numRuns: 2000 },
  );
});
