import { createReadStream, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import * as apache from 'apache-arrow';
import { namedtypedtuple } from 'named-typed-tuple';
import { fromArrow, readArrow } from 'named-typed-tuple/arrow';
import { bounds, sum } from 'named-typed-tuple/bulk';
import { struct } from 'named-typed-tuple/struct';
import { describe, expect, test } from 'vitest';
import { collect, expectItems, expectRefusal, itemsOf, joined, plain } from '../arrow/support.js';
import { ROOT } from '../support/index.js';

// These public files are from the test data of uwdata/flechette, and are not part of the project.
const pathOf = (name) => resolve(ROOT, process.env.SAMPLES ?? 'samples', 'arrow', name);
const read = (name) => readFileSync(pathOf(name));

test('the flights have the published count, ranges and sums', () => {
  const Flight = namedtypedtuple(['delay', 'distance'], { dtype: 'int16' });
  const bytes = read('flights.arrow');
  const flights = fromArrow(bytes, Flight);
  const { min, max } = bounds(flights);
  expect([flights.length, [...min], [...max], [...sum(flights)]]).toEqual([
    231_083,
    [-58, 108],
    [180, 2298],
    [1_833_299, 117_113_444],
  ]);
  expect(flights.channels.delay.buffer).toBe(bytes.buffer);
  expect(fromArrow(bytes).channels.time).toEqual(
    apache.tableFromIPC(bytes).getChild('time').toArray(),
  );
});

test.each([
  ['compressed_none.arrow', 'num', 13],
  ['compressed_lz4.arrow', 'num', 13],
  ['compressed_zstd.arrow', 'num', 13],
  ['file-with-3-batches.bin', 'id', 5],
  ['fixedListInt32_0.arrows', 'value', 3],
  ['null_test.arrow', 'numbers', 4],
  ['struct_0.arrows', 'value', 2],
  ['empty.arrows', 'values', 0],
])('%s has the column %s as apache-arrow reads it', async (name, column, length) => {
  // apache-arrow has no codecs, and the three compressed files hold one table.
  const table = apache.tableFromIPC(read(name.replace(/lz4|zstd/, 'none')));
  const wanted = plain(table.getChild(column)).map((value) => ({
    // The struct has text too.
    [column]: name.startsWith('struct') ? { a: value.a } : value,
  }));
  expect(wanted).toHaveLength(length);
  expect(itemsOf(fromArrow(read(name)))).toEqual(wanted);
  const arrays = await collect(readArrow(createReadStream(pathOf(name), { highWaterMark: 100 })));
  expect(arrays.flatMap(itemsOf)).toEqual(wanted);
});

describe("other writers' files", () => {
  const theirs = (name) => read(`../arrow-writers/${name}`);
  const Vec3 = namedtypedtuple(['x', 'y', 'z']);
  const xs = (...values) => values.map((x) => ({ x }));

  test.each([
    ['java_compressed_zero_length.arrow', [struct({ age: 'int32' })], []],
    [
      'pandas-default-names.feather',
      [Vec3, { columns: { x: '0', y: '1', z: '2' } }],
      [
        { x: 0, y: 1, z: 2 },
        { x: 3, y: 4, z: 5 },
      ],
    ],
    [
      'pandas-nulls.feather',
      [{ nulls: { x: Number.NaN, i: -1 } }],
      [
        { x: 1.5, i: 1 },
        { x: Number.NaN, i: -1 },
        { x: 3, i: 3 },
      ],
    ],
    ['pandas-time-index.feather', [], [{ v: 1 }, { v: 2 }]],
    [
      'pandas-time-index.feather',
      [namedtypedtuple(['time'])],
      [{ time: 1577836800000000 }, { time: 1577840400000000 }],
    ],
    ['pyarrow-decimal.arrow', [struct({ total: 'int32', k: 'float64' })], [{ total: 80, k: 10 }]],
    ['pyarrow-v4-union.arrow', [], xs(1, 2)],
    [
      'polars-list.arrow',
      [struct({ p: Vec3 })],
      [{ p: { x: 1, y: 2, z: 3 } }, { p: { x: 4, y: 5, z: 6 } }],
    ],
    ['polars-lz4.arrow', [], xs(Math.PI, Math.E, Math.SQRT2)],
  ])('%s opens', (name, args, items) => expectItems(theirs(name), args, items));

  test.each([
    ['bigendian_generated_null.arrow_file', 'got "big-endian". To convert it'],
    ['mtcars.feather', 'got "Feather v1". To convert it'],
  ])('%s is refused by name', (name, message) => expectRefusal(theirs(name), [], message));

  test('nested dictionaries are sound, and have no numbers', () => {
    const bytes = theirs('generated_nested_dictionary.arrow_file');
    expect(() => fromArrow(bytes)).toThrow('the columns must include one of numbers or bools');
  });

  test("a flipped bit in Polars' e is refused, and so is its file twice", async () => {
    const bytes = theirs('polars-lz4.arrow');
    await expectRefusal(joined(bytes, bytes), [], 'several files');
    bytes[bytes.indexOf(new Uint8Array(Float64Array.of(Math.E).buffer)) + 6] ^= 16;
    await expectRefusal(bytes, [], 'LZ4 checksum');
  });
});
