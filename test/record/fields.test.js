import fc from 'fast-check';
import { ConversionError, record } from 'named-typed-tuple/record';
import { struct } from 'named-typed-tuple/struct';
import { describe, expect, test } from 'vitest';
import { expectError } from '../support/index.js';

// What `toArray` does for the fields that only structs have.

describe.each([
  ['interleaved', 'c', false],
  ['packed', 'packed', false],
  ['planar', 'c', true],
])('%s', (_, layout, planar) => {
  /** Reads a cell into a field, between bit fields that must keep their values. */
  function read(spec, cell, options) {
    const edge = { type: 'uint8', bits: 3 };
    const Row = struct({ before: edge, value: spec, after: edge }, { layout });
    const reader = record.reader(['before', 'value', 'after'], options);
    const rows = [
      [1, cell, 2],
      [5, cell, 6],
    ];
    const items = reader.toArray(Row, rows, { planar }).toJSON();
    expect(reader.toArray(Row, rows.values(), { planar }).toJSON()).toEqual(items);
    const { before, value, after } = reader.toArray(Row, rows, { planar }).get(1);
    expect([before, after, items[0].after]).toEqual([5, 6, 2]);
    return value;
  }
  const refuses = (spec, cell, message, options) =>
    expectError(() => read(spec, cell, options), ConversionError, message);

  test('a bit field takes just the integers of its width', () => {
    refuses({ type: 'uint8', bits: 3 }, '200', /^row 1, column 2: .* 3 bits.*outside 0 to 7$/);
    const sizes = fc.constantFrom(8, 16, 32, 64);
    fc.assert(
      fc.property(sizes, fc.nat(63), fc.boolean(), (size, choice, isSigned) => {
        const bits = 1 + (choice % size);
        const spec = { type: `${isSigned ? '' : 'u'}int${size}`, bits };
        const min = isSigned ? -(1n << BigInt(bits - 1)) : 0n;
        const max = min + (1n << BigInt(bits)) - 1n;
        for (const fits of [min, max])
          expect(read(spec, `${fits}`)).toBe(size === 64 ? fits : Number(fits));
        for (const over of [min - 1n, max + 1n]) refuses(spec, `${over}`, 'is outside');
      }),
      { numRuns: 25 },
    );
  });

  test("a bit field takes its own dtype's converter, whose result must fit", () => {
    const converters = { byte: (cell) => cell.length };
    expect(read({ type: 'int8', bits: 3 }, 'abc', { converters })).toBe(3);
    refuses({ type: 'int8', bits: 3 }, 'abcd', 'outside -4 to 3', { converters });
  });

  test('an enum takes a name, and else a number', () => {
    const state = { type: 'uint8', bits: 2, enum: ['idle', 'run'] };
    const cells = ['run', ' run ', '1', 1, '3'];
    expect(cells.map((cell) => read(state, cell))).toEqual(['run', 'run', 'run', 'run', 3]);
    refuses(state, 'Run', /one of \["idle", "run"\].*no such name.*Did you mean "run"/);
    refuses(state, '4', 'outside 0 to 3');
    refuses(state, '', 'it is blank');
    expect(read({ type: 'int32', enum: { '': -1, true: 5 } }, ' ')).toBe('');
    expect(read({ type: 'int32', enum: { '': -1, true: 5 } }, true)).toBe('true');
    const converters = { short: (cell) => (cell === 'go' ? 'run' : Number(cell)) };
    expect(['idle', 'go'].map((cell) => read(state, cell, { converters }))).toEqual([
      'idle',
      'run',
    ]);
  });

  test('a name that is a numeral is never taken for a number', () => {
    const grade = { type: 'uint8', enum: ['1', '2', '3'] };
    for (const cell of ['2', 2, 2n, ' 2', '2.0', '02']) expect(read(grade, cell)).toBe('2');
    refuses(grade, '0', 'as a number it would read as "1"');
  });

  test('text is read if it fits', () => {
    const name = { type: 'text', length: 4 };
    const cells = ['Zoë', ' abcd ', '', 12];
    expect(cells.map((cell) => read(name, cell))).toEqual(['Zoë', 'abcd', '', '12']);
    refuses(name, 'Zoës', /at most 4 bytes of UTF-8; got "Zoës": it has 5 bytes/);
    refuses(name, 'a\0b', 'NUL');
    refuses(name, '\ud800', 'lone surrogate');
    refuses(name, null, 'it has no value');
    const converters = { string: (cell) => cell };
    expect(read(name, ' a', { converters })).toBe(' a');
    refuses(name, ' abcd', 'it has 5 bytes', { converters });
  });

  test('text in arrays and nested structs is found by its path', () => {
    const tag = { type: 'text', length: 3 };
    const Row = struct(
      {
        tags: { type: tag, length: 2 },
        people: { type: struct({ age: 'int16', tag }), length: 2 },
      },
      { layout },
    );
    const header = 'tags.0 tags.1 people.0.age people.0.tag people.1.age people.1.tag'.split(' ');
    const rows = [
      ['x', 'x', 0, 'x', 0, 'x'],
      ['abc', 'd', 1, 'efg', 2, 'h'],
    ];
    expect(record.reader(header).toArray(Row, rows, { planar }).get(1)).toEqual({
      tags: ['abc', 'd'],
      people: [
        { age: 1, tag: 'efg' },
        { age: 2, tag: 'h' },
      ],
    });
  });
});

test('text may have a column for each byte, but the missing column is named whole', () => {
  const Row = struct({ id: { type: 'text', length: 2 } });
  expect(
    record
      .reader(['id.0', 'id.1'])
      .toArray(Row, [[72, 105]])
      .at(0).id,
  ).toBe('Hi');
  expect(() => record.reader(['name']).toArray(Row, [])).toThrow('got "id"');
});
