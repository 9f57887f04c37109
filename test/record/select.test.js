import fc from 'fast-check';
import jsep from 'jsep';
import { record } from 'named-typed-tuple/record';
import { expect, test } from 'vitest';
import { errorOf, expectError } from '../support/index.js';

const numbers = record({ red: 1, brown: 2, blue: 3n, none: null });
const texts = record({ a: " It's ", b: '42', c: 'x]' });
const namesOf = (r, selector) => r.select(selector).getFieldNames().join(' ');

test('a predicate gets value and key, and options carry over', () => {
  const r = record({ a: '1,5', b: '2,5' }, { locale: 'de' });
  expect(r.select((value, key) => key + value === 'b2,5').getDouble(0)).toBe(2.5);
});

test.each([
  [numbers, "?[key.startsWith('b')]", 'brown blue'],
  [numbers, "^[key.startsWith('b')]", 'brown'],
  [numbers, ` $[ key.startsWith("b") ] `, 'blue'],
  [numbers, '^[false]', ''],
  [numbers, '?[value >= 2]', 'brown blue'],
  [numbers, '?[value == 3 or value == null]', 'blue none'],
  [numbers, "?[value == '1']", ''],
  [numbers, '?[value != null && (value * 2 - 1) % 4 == 1]', 'red blue'],
  [numbers, '?[value ne null AND -value / 2 lt -1]', 'blue'],
  [numbers, '?[value != null and value + 9007199254740990 == 9007199254740993]', 'blue'],
  [numbers, "?[not key.contains('e') || !(key.length() < 5) and false]", 'brown'],
  [numbers, "?[key.length == 3 or key.toUpperCase().endsWith('N')]", 'red brown'],
  [numbers, "?[key + '!' > 'c' and key matches 'r.*']", 'red'],
  [texts, "?[value.trim().toLowerCase().equals('it''s')]", 'a'],
  [texts, "?[value matches '\\d+']", 'b'],
  [texts, "?[value matches '\\d']", ''],
  [texts, "?[value == 'x]']", 'c'],
])('%# selects', (r, selection, names) => {
  expect(namesOf(r, selection)).toBe(names);
});

test.each([
  ['?[key.constructor]', 6, 'unknown property "constructor"'],
  ["?[key.constructor.constructor('1')()]", 6, '"constructor"'],
  ['?[key.__proto__.x == 1]', 6, '"__proto__"'],
  ["?[key['length'] == 1]", 6, 'indexing'],
  ['?[true or process]', 10, 'unknown name "process"'],
  ['?[this]', 2, 'not allowed'],
  ['?[[1]]', 2, 'not allowed'],
  ['?[T(x)]', 2, 'unknown name "T"'],
  ['?[key()]', 2, 'only methods'],
  ['?[key.trim == 1]', 6, 'called with no arguments'],
  ['?[key.equals()]', 6, 'one argument'],
  ['?[value = 1]', 8, 'expected an operator'],
  ['?[value === 1]', 10, 'expected expression'],
  ['?[~value]', 2, 'unknown operator'],
  ["?[key == 'a]", 9, 'unclosed quote'],
  ["?[key matches '(']", 14, 'regexp'],
  ['?[key matches value]', 14, 'pattern in quotes'],
  ['?[]', 2, 'expected a condition'],
  ['?[true] or 1', 6, 'closing ]'],
  ['key == 1', 0, 'expected ?['],
  [`?[${'('.repeat(900)}`, 66, 'deeper than 64'],
  [`?[${'not '.repeat(400)}true]`, 258, 'deeper than 64'],
  [`?[${' '.repeat(2000)}]`, 2000, 'over 2000 characters'],
])(
  '%# is a syntax error with its position, even on an empty record',
  (selection, position, message) => {
    expectError(() => record({}).select(selection), SyntaxError, message);
    expect(errorOf(() => record({}).select(selection))).toMatchObject({
      position,
      message: expect.stringContaining(`position ${position}`),
    });
  },
);

test.each([
  [
    texts,
    '?[value > 1]',
    '> needs two numbers or two strings; got " It\'s " and 1 for field "a" at position 2',
  ],
  [numbers, '?[value.trim() == 1]', 'trim needs a string; got 1'],
  [numbers, '?[value]', 'a condition needs true or false; got 1'],
  [numbers, '?[value / 0 > 1]', 'the second not 0'],
  [numbers, 3, 'a function or a selection'],
])('%# is a type error', (r, selection, message) => {
  expectError(() => r.select(selection), TypeError, message);
});

test('the longest chains and the worst patterns finish', () => {
  expect(namesOf(numbers, `^[${'1+'.repeat(990)}1 == 991]`)).toBe('red');
  expect(() => numbers.select(`?[key${'.x'.repeat(990)}]`)).toThrow(SyntaxError);
  expect(namesOf(record({ a: `${'a'.repeat(10_000)}!` }), "?[value matches '(a+)+']")).toBe('');
});

test('any jumble of tokens selects, or fails with a position', () => {
  const tokens =
    "key value 1 'a' null true ( ) [ ] . , ; ? : + - / ! < == and not matches length trim equals( '".split(
      ' ',
    );
  fc.assert(
    fc.property(fc.array(fc.constantFrom(...tokens), { maxLength: 6 }), (list) => {
      try {
        expect(numbers.select(`?[${list.join(' ')}]`).size()).toBeLessThanOrEqual(4);
      } catch (error) {
        expect(error.position, error.message).toBeGreaterThanOrEqual(2);
      }
    }),
    { numRuns: 5000 },
  );
});

test("a program's own use of jsep is left alone", () => {
  namesOf(numbers, '?[true and true]');
  expect(jsep('a and b').type).toBe('Compound');
});
