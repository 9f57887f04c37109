import { createReadStream, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import * as apache from 'apache-arrow';
import { namedtypedtuple } from 'named-typed-tuple';
import { fromArrow, readArrow } from 'named-typed-tuple/arrow';
import { bounds, sum } from 'named-typed-tuple/bulk';
import { expect, test } from 'vitest';
import { collect, itemsOf, plain } from '../arrow/support.js';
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
