import { gzipSync } from 'node:zlib';
import * as flechette from '@uwdata/flechette';
import * as apache from 'apache-arrow';
import fc from 'fast-check';
import { namedtypedtuple } from 'named-typed-tuple';
import { fromArrow, readArrow, toArrow } from 'named-typed-tuple/arrow';
import { struct } from 'named-typed-tuple/struct';
import { describe, expect, test } from 'vitest';
import { expectError } from '../support/index.js';
import {
  apacheTable,
  collect,
  expectItems,
  expectRefusal,
  joined,
  messagesOf,
  Point,
  written,
} from './support.js';

// Sound files open, whoever wrote them. Any other is refused for its true reason.

const POINTS = [
  { x: 1, y: 2 },
  { x: 3, y: 4 },
];
const END = Uint8Array.of(255, 255, 255, 255, 0, 0, 0, 0);
const viewOf = (bytes) => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

/** Where a member of a FlatBuffers table is. The table's offset is stored at `pointer`. */
function memberAt(bytes, pointer, member) {
  const view = viewOf(bytes);
  const table = pointer + view.getInt32(pointer, true);
  const offset = view.getUint16(table - view.getInt32(table, true) + 4 + 2 * member, true);
  expect(offset).toBeGreaterThan(0);
  return table + offset;
}

const footerOf = (file) => file.length - 10 - viewOf(file).getInt32(file.length - 10, true);

/** Where the footer counts its record batches. Each has 24 bytes after that, its offset first. */
function batchCountAt(file) {
  const pointer = memberAt(file, footerOf(file), 3);
  return pointer + viewOf(file).getInt32(pointer, true);
}

describe('a file opens', () => {
  test.each(['others-v4', 'others-v5'])('with every other type beside its numbers: %s', (name) =>
    expectItems(written(name), [], [{ x: 1 }, { x: 2 }]),
  );

  test('with no end marker before its footer', () => {
    const file = toArrow(Point.array(POINTS));
    const footer = footerOf(file);
    expect(file.subarray(footer - 8, footer)).toEqual(END);
    return expectItems(joined(file.subarray(0, footer - 8), file.subarray(footer)), [], POINTS);
  });

  test('with its magic padded to 64 bytes, and a batch at a time', async () => {
    const plain = toArrow(Point.array(POINTS));
    const file = joined(plain.subarray(0, 8), new Uint8Array(56), plain.subarray(8));
    const offset = batchCountAt(file) + 4;
    viewOf(file).setInt32(offset, viewOf(file).getInt32(offset, true) + 56, true);
    await expectItems(file, [{ maxBytes: file.length - 200 }], POINTS);
  });

  test('with no batch, as Polars writes it', () => expectItems(written('polars-empty'), [], []));
});

test('a run-end encoded column is refused with what to do', () => {
  const remedy = /run-end encoded.*pyarrow\.compute\.run_end_decode/;
  const file = written('others-v5');
  for (const runs of ['int32', { type: 'text', length: 4 }, Point])
    expectError(() => fromArrow(file, struct({ runs })), TypeError, remedy);
  expectError(() => fromArrow(file, { columns: { n: 'runs' } }), TypeError, remedy);
  const types = { runs: flechette.runEndEncoded(flechette.int32(), flechette.float64()) };
  const alone = flechette.tableFromArrays({ runs: [1, 1, 2] }, { types });
  expectError(() => fromArrow(alone), TypeError, remedy);
  expectError(() => fromArrow(file, struct({ map: 'int8' })), TypeError, /got "map"$/);
});

describe('files that are appended into one are refused', () => {
  const Place = namedtypedtuple(['u', 'v'], { name: 'Place', dtype: 'float32' });
  const numbers = (length) => apache.tableFromArrays({ n: new Int8Array(length) });
  const FILES = {
    ours: toArrow(Point.array(POINTS)),
    alike: toArrow(Place.array(2)),
    longer: toArrow(Place.array(500)),
    apache: apache.tableToIPC(numbers(3), 'file'),
    pyarrow: written('others-v5'),
    polars: written('polars-lz4'),
    empty: written('polars-empty'),
  };

  test.each(Object.keys(FILES))('when the first is %s', async (first) => {
    for (const second of Object.values(FILES)) {
      await expectRefusal(joined(FILES[first], second), [], 'several files appended into one');
    }
  });

  test('when one is a stream', async () => {
    const stream = toArrow(Point.array(POINTS), { format: 'stream' });
    await expectRefusal(joined(FILES.ours, stream), [], 'cut or damaged');
    await expectRefusal(joined(stream, FILES.ours), [], 'cut or damaged');
  });
});

test('a footer that has lost batches is refused', () => {
  const table = apacheTable({ n: [[1], new apache.Int8()] });
  const theirs = apache.tableToIPC(table.concat(table), 'file');
  for (const file of [theirs, toArrow(Point.array(POINTS))]) {
    file[batchCountAt(file)]--;
    expectError(() => fromArrow(file), RangeError, 'footer does not list the batches');
  }
});

test('readArrow refuses a file that is cut anywhere, its footer included', async () => {
  const file = toArrow(Point.array(POINTS));
  await fc.assert(
    fc.asyncProperty(fc.integer({ min: 1, max: file.length }), async (count) => {
      await expect(collect(readArrow([file.subarray(0, -count)]))).rejects.toThrow(
        'cut or damaged',
      );
    }),
  );
});

test('text, such as the error page of a server, is not taken for a large batch', () =>
  expectRefusal(Buffer.from('<html>Not found</html>'), [], 'is no Arrow IPC file or stream'));

test("a batch of another schema's columns is refused", async () => {
  const [two, one] = [Point, namedtypedtuple(['x'], { dtype: 'float32' })].map((type) =>
    messagesOf(toArrow(type.array(1), { format: 'stream' })),
  );
  await expectRefusal(joined(one[0], two[1], END), [], 'does not fit its schema');
  await expectRefusal(joined(two[0], one[1], END), [], 'does not fit its schema');
});

describe('dictionaries', () => {
  const Row = struct({ k: 'int32' });
  const rows = (...values) => values.map((k) => ({ k }));

  test.each([
    ['text', flechette.utf8(), 'a'],
    ['numbers', flechette.int32(), 7],
  ])('of %s may follow a batch of nulls', async (name, type, value) => {
    const types = { k: flechette.dictionary(type) };
    const streamOf = (k, x) =>
      messagesOf(flechette.tableToIPC(flechette.tableFromArrays({ k, x }, { types })));
    const early = streamOf([null], Int8Array.of(1)).at(-1);
    const [schema, dictionary, late] = streamOf([value], Int8Array.of(2));
    const bytes = joined(schema, early, dictionary, late, END);
    await expectItems(bytes, [], [{ x: 1 }, { x: 2 }]);
    if (name === 'text') return;
    await expectItems(bytes, [Row, { nulls: -1 }], rows(-1, 7));
    await expectRefusal(joined(schema, late, dictionary, END), [Row], 'outside its dictionary');
  });

  test('may grow, hold nulls, and be replaced', async () => {
    await expectItems(written('deltas'), [Row, { nulls: -1 }], rows(20, 10, 30, -1, 10, -1));
    await expectItems(written('replaced'), [Row], rows(20, 10, 40, 30));
  });

  test('count towards maxBytes in a stream, if they are read', async () => {
    const k = Array.from({ length: 100 }, (_, at) => at);
    const types = { k: flechette.dictionary(flechette.int32(), flechette.int8()) };
    const table = flechette.tableFromArrays({ k, x: Int8Array.from(k) }, { types });
    const [schema, dictionary, batch] = messagesOf(flechette.tableToIPC(table));
    const delta = messagesOf(written('deltas').subarray(8))[3];
    const bytes = joined(schema, dictionary, ...Array(50).fill(delta), batch, END);
    const read = (...type) => collect(readArrow([bytes], ...type, { maxBytes: 1000 }));
    await expect(read(Row)).rejects.toThrow('the bytes of a dictionary must be at most 1000');
    expect((await read())[0].fields).toEqual(['x']);
  });
});

describe('what is sound but cannot be read is called by its name', () => {
  const start = (text) => joined(Buffer.from(text, 'latin1'), new Uint8Array(100));
  const changed = (place, value) => {
    const table = apacheTable({ n: [[1], new apache.Int8()] });
    const bytes = apache.tableToIPC(table, 'stream');
    bytes[place(bytes)] = value;
    return bytes;
  };

  /** Little-endian is the default, so the member is absent. This has it share the next one's bytes. */
  function bigEndian() {
    const bytes = toArrow(Point.array(1), { format: 'stream' });
    const [view, pointer] = [viewOf(bytes), memberAt(bytes, 8, 2)];
    const table = pointer + view.getInt32(pointer, true);
    const one = Buffer.from(bytes).indexOf(Uint8Array.of(1, 0, 0, 0), table);
    view.setUint16(table - view.getInt32(table, true) + 4, one - table, true);
    return bytes;
  }

  test.each([
    ['big-endian', bigEndian, /little-endian; got "big-endian"\. To convert it.*pyarrow/],
    ['Feather v1', () => start('FEA1'), /got "Feather v1"\. To convert it.*write_feather/],
    ['Parquet', () => start('PAR1\x15\x04'), /got "Parquet"\. To convert it.*read_table/],
    ['gzip', () => gzipSync(toArrow(Point.array(1))), /got "gzip"\. Unpack it/],
    ['old', () => changed((bytes) => memberAt(bytes, 8, 0), 2), /0\.8 or later; got "metadata V3"/],
    ['a tensor', () => changed((bytes) => memberAt(bytes, 8, 1), 4), /a table; got "tensor"/],
  ])('%s', (_, make, message) => expectRefusal(make(), [], message));

  test('columns that nest too deeply', () => {
    const nested = (depth) => (depth > 1 ? flechette.list(nested(depth - 1)) : flechette.int8());
    const bytesAt = (depth) => {
      const types = { deep: nested(depth) };
      const columns = { deep: [[]], x: Int8Array.of(1) };
      return flechette.tableToIPC(flechette.tableFromArrays(columns, { types }));
    };
    expect(fromArrow(bytesAt(64)).toJSON()).toEqual([{ x: 1 }]);
    expectError(() => fromArrow(bytesAt(65)), RangeError, /nesting .* at most 64; got 65/);
  });
});
