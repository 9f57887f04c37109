import * as flechette from '@uwdata/flechette';
import * as apache from 'apache-arrow';
import fc from 'fast-check';
import { fromArrow, toArrow } from 'named-typed-tuple/arrow';
import { struct } from 'named-typed-tuple/struct';
import { describe, expect, test } from 'vitest';
import { expectError } from '../support/index.js';
import { apacheTable, expectItems, itemsOf, Point, written } from './support.js';

const read = (source, spec, options) =>
  itemsOf(fromArrow(source, struct({ v: spec }), options)).map(({ v }) => v);

/** A column `v` with these stored integers, as each kind of source. */
function sourcesOf(type, bitWidth, integers) {
  const words = integers.flatMap((integer) =>
    Array.from({ length: bitWidth / 32 }, (_, at) =>
      Number(BigInt.asUintN(32, integer >> BigInt(32 * at))),
    ),
  );
  const data = new type.ArrayType(Uint32Array.from(words).buffer);
  const v = apache.makeVector(apache.makeData({ type, length: integers.length, data }));
  const table = new apache.Table({ v });
  const bytes = apache.tableToIPC(table);
  // flechette cannot open a negative scale.
  const more = type.scale < 0 ? [] : [flechette.tableFromIPC(bytes)];
  return [bytes, table, table.batches[0], ...more];
}

const decimals = (scale, integers, bitWidth = 128) =>
  sourcesOf(new apache.Decimal(scale, 9, bitWidth), bitWidth, integers);

describe('times', () => {
  test.each([
    [new apache.DateDay(), 32],
    [new apache.DateMillisecond(), 64],
    [new apache.TimeSecond(), 32],
    [new apache.TimeMillisecond(), 32],
    [new apache.TimeNanosecond(), 64],
    [new apache.TimestampSecond(), 64],
    [new apache.TimestampMicrosecond(), 64],
    [new apache.DurationMillisecond(), 64],
  ])('type %# is its stored integer, if a type asks for it', (type, bits) => {
    const big = bits === 32 ? 86_399n : 1_577_836_800_000_000n;
    for (const source of sourcesOf(type, bits, [-1n, big])) {
      expect(read(source, 'int64')).toEqual([-1n, big]);
      expect(read(source, 'float64')).toEqual([-1, Number(big)]);
      expectError(() => read(source, 'int16'), RangeError, `row 1 must be a value that int16`);
      expectError(() => fromArrow(source), TypeError, 'must include one of numbers');
    }
  });

  test('nanoseconds are not copied for int64, and not rounded for float64', () => {
    const [bytes] = sourcesOf(new apache.TimestampNanosecond('UTC'), 64, [2n ** 60n + 1n]);
    expect(fromArrow(bytes, struct({ v: 'int64' })).channels.v.buffer).toBe(bytes.buffer);
    expectError(() => read(bytes, 'float64'), RangeError, 'got 1152921504606846977n');
  });
});

describe('decimals', () => {
  const widths = fc.constantFrom(32, 64, 128, 256);
  const cases = widths.chain((bitWidth) => {
    const integers = fc
      .tuple(fc.integer({ min: 1, max: bitWidth }), fc.bigInt({ min: 0n, max: 2n ** 256n }))
      .map(([bits, value]) => BigInt.asIntN(bits, value));
    return fc.tuple(fc.constant(bitWidth), fc.integer({ min: -5, max: 40 }), integers);
  });

  test('are the nearest float64', () => {
    fc.assert(
      fc.property(cases, ([bitWidth, scale, integer]) => {
        for (const source of decimals(scale, [1n, integer], bitWidth)) {
          expect(read(source, 'float64')[1]).toBe(Number(`${integer}e${-scale}`));
        }
      }),
    );
  });

  test('are the nearest float32, even where the nearest float64 is a tie', () => {
    const ties = fc.tuple(
      fc.integer({ min: 2 ** 23, max: 2 ** 24 - 1 }),
      fc.nat(25),
      fc.constantFrom(1, -1),
    );
    fc.assert(
      fc.property(ties, ([steps, shift, sign]) => {
        const tie = ((2n * BigInt(steps) + 1n) * 10n ** 50n) >> BigInt(shift + 1);
        const integers = [tie - 1n, tie, tie + 1n].map((integer) => BigInt(sign) * integer);
        const wanted = [steps, steps + (steps % 2), steps + 1].map((n) => (sign * n) / 2 ** shift);
        expect(read(decimals(50, integers, 256)[0], 'float32')).toEqual(wanted);
      }),
    );
  });

  test('go into an integer if they are whole', () => {
    for (const source of decimals(2, [8000n, -300n, (2n ** 63n - 1n) * 100n])) {
      expect(read(source, 'int64')).toEqual([80n, -3n, 2n ** 63n - 1n]);
      expectError(() => read(source, 'int32'), RangeError, /row 2 .*got 9223372036854775807n/);
    }
    expect(read(decimals(-2, [3n])[0], 'int16')).toEqual([300]);
    expect(read(decimals(1, [0n, 10n])[0], 'bool')).toEqual([false, true]);
    expect(read(decimals(1, [2n])[0], { type: 'uint8', normalized: true })).toEqual([0.2]);
  });

  test.each([
    ['int32', 2, -5n, '"-0.05"'],
    ['int64', 20, 10n ** 20n + 1n, '"1.00000000000000000001"'],
    ['float32', 0, 10n ** 39n, `"1${'0'.repeat(39)}"`],
    ['float64', -400, 1n, '"1e400"'],
  ])('are refused where %s has no such value', (dtype, scale, integer, text) => {
    const [bytes] = decimals(scale, [0n, integer], 256);
    expectError(() => read(bytes, dtype), RangeError, new RegExp(`"v", row 1 .*got ${text}`));
  });

  test('have a limit on their scale, and are left out with no type', () => {
    expect(read(decimals(1000, [1n])[0], 'float64')).toEqual([0]);
    expectError(
      () => read(decimals(1001, [1n])[0], 'float64'),
      RangeError,
      /scale .*1000; got 1001/,
    );
    expectError(() => fromArrow(decimals(0, [1n])[0]), TypeError, 'v: decimal');
  });

  test("are read from a slice of apache-arrow's table", () => {
    expect(read(decimals(1, [1n, 2n, 3n])[1].slice(1), 'float64')).toEqual([0.2, 0.3]);
  });
});

describe('dictionaries', () => {
  test('give their values, with any keys and from any source', () => {
    const keys = fc.tuple(fc.constantFrom(8, 16, 32), fc.boolean());
    const values = fc.array(fc.option(fc.constantFrom(0.5, -2, 1e300)), { minLength: 1 });
    fc.assert(
      fc.property(keys, values, fc.constantFrom('file', 'stream'), (key, v, format) => {
        const types = { v: flechette.dictionary(flechette.float64(), flechette.int(...key)) };
        const table = flechette.tableFromArrays({ v }, { types, maxBatchRows: 4 });
        const bytes = flechette.tableToIPC(table, { format });
        const wanted = v.map((value) => value ?? 9);
        for (const source of [table, bytes, apache.tableFromIPC(bytes)]) {
          expect(read(source, 'float64', { nulls: 9 })).toEqual(wanted);
        }
      }),
    );
  });

  test('may be of decimals, and inside lists', () => {
    const types = { v: flechette.list(flechette.dictionary(flechette.decimal(9, 2))) };
    const table = flechette.tableFromArrays({ v: [[0.25, 7]] }, { types });
    expect(read(flechette.tableToIPC(table), Point)).toEqual([{ x: 0.25, y: 7 }]);
  });

  test('are left out with no type, and refused if they are of text', () => {
    const coded = (type) => new apache.Dictionary(type, new apache.Int32());
    const table = apacheTable({
      v: [['a'], coded(new apache.Utf8())],
      k: [[300], coded(new apache.Int32())],
      x: [[1], new apache.Int32()],
    });
    expect(fromArrow(table).fields).toEqual(['x']);
    expectError(() => read(table, 'int32'), TypeError, 'got "dictionary of text"');
    expectError(() => fromArrow(table, struct({ k: 'int8' })), RangeError, /"k", row 0 .*got 300/);
  });
});

describe('lists', () => {
  test.each(['large', 'view', 'largeView'])(
    'a tuple or a fixed array is read from a %s list',
    async (name) => {
      const [bytes, options] = [written('lists'), { columns: { v: name }, nulls: 0 }];
      const pairs = [
        [1, 2],
        [0, 0],
        [3, 4],
      ];
      const points = pairs.map(([x, y]) => ({ x, y }));
      await expectItems(
        bytes,
        [struct({ v: Point }), options],
        points.map((v) => ({ v })),
      );
      expect(read(flechette.tableFromIPC(bytes), { type: 'int8', length: 2 }, options)).toEqual(
        pairs,
      );
      const triples = () => read(bytes, { type: 'int8', length: 3 }, options);
      expectError(triples, RangeError, /row 0: the list's length must be 3; got 2/);
    },
  );

  test("Polars' lists and decimals are read", () =>
    expectItems(
      written('polars-zstd'),
      [struct({ at: Point, price: 'float64' })],
      [
        { at: { x: 1, y: 2 }, price: 0.1 },
        { at: { x: 3, y: 4 }, price: -19.99 },
        { at: { x: 5, y: 6 }, price: 80 },
      ],
    ));
});

describe('int24', () => {
  test.each([true, false])(
    'comes back in its own struct, where littleEndian is %s',
    (littleEndian) => {
      const Frame = struct(
        {
          count: 'int24',
          level: { type: 'int24', normalized: 'pcm' },
          trail: { type: Point, dtype: 'int24', length: 2 },
          gain: { type: 'uint8', normalized: true },
          id: 'uint64',
        },
        { layout: 'packed', littleEndian },
      );
      const { byteLength } = Frame;
      fc.assert(
        fc.property(
          fc.uint8Array({ minLength: 3 * byteLength, maxLength: 3 * byteLength }),
          (bytes) => {
            const back = fromArrow(toArrow(Frame.view(bytes)), Frame);
            expect([back.bytes, back.at(0) instanceof Frame]).toEqual([bytes, true]);
          },
        ),
        { numRuns: 30 },
      );
    },
  );

  test('is a dtype for tuples too', () => {
    const points = Point.array([[-(2 ** 23), 2 ** 23 - 1]], { dtype: 'int24' });
    const back = fromArrow(toArrow(points), Point, { dtype: 'int24' });
    expect([back.toJSON(), back.bytes.length]).toEqual([points.toJSON(), 6]);
  });

  test.each([
    [{}, 2 ** 23, 'int24'],
    [{}, 2 ** 40, 'int24'],
    [{ normalized: true }, 0.3, 'normalized int24'],
  ])('refuses what it cannot hold', (options, value, name) => {
    const bytes = toArrow(
      Point.array(
        [
          [0, 0],
          [0, value],
        ],
        { dtype: 'float64' },
      ),
    );
    const message = `"y", row 1 must be a value that ${name} holds exactly; got ${value}`;
    expectError(() => fromArrow(bytes, Point, { dtype: 'int24', ...options }), RangeError, message);
  });
});
