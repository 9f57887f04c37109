import * as apache from 'apache-arrow';
import { fromArrow, readArrow, toArrow, writeArrow } from 'named-typed-tuple/arrow';
import { expect, test } from 'vitest';
import { expectError } from '../support/index.js';
import {
  apacheTable,
  BODIES,
  Body,
  collect,
  inPieces,
  itemsOf,
  Point,
  plain,
  Rgb,
} from './support.js';

const bytesOf = async (stream) => new Uint8Array(await new Response(stream).arrayBuffer());
const aMoment = () => new Promise((resolve) => setTimeout(resolve, 10));

/** Fills one array again and again, and tells how far it has come. */
function endless() {
  const state = { made: 0, closed: false };
  const array = Point.array(100, { planar: true });
  state.arrays = (function* () {
    try {
      for (;;) yield array.fill([state.made++, 0]);
    } finally {
      state.closed = true;
    }
  })();
  return state;
}

test('each array is a batch, whatever its arrangement and however the bytes are cut', async () => {
  const arrays = [Body.array(BODIES), Body.array(0), Body.array(BODIES, { planar: true })];
  const bytes = await bytesOf(writeArrow(ReadableStream.from(arrays)));
  expect(plain(apache.tableFromIPC(bytes))).toEqual([...BODIES, ...BODIES]);
  expect(itemsOf(fromArrow(bytes))).toEqual([...BODIES, ...BODIES]);
  for (const size of [1, 7, 1e6]) {
    const back = await collect(readArrow(ReadableStream.from(inPieces(bytes, size)), Body));
    expect(back.map(itemsOf)).toEqual([BODIES, [], BODIES]);
  }
});

test('one array alone, and a file read as a stream', async () => {
  const array = Body.array(BODIES);
  expect(await bytesOf(writeArrow(array))).toEqual(toArrow(array, { format: 'stream' }));
  expect((await collect(readArrow([toArrow(array)]))).map(itemsOf)).toEqual([BODIES]);
});

test('no arrays give a stream of no arrays', async () => {
  expect(await collect(readArrow(writeArrow([]), Point))).toEqual([]);
});

test('no arrays give a table of no columns, which opens as an empty array of any type', async () => {
  const bytes = await bytesOf(writeArrow([]));
  const reader = apache.RecordBatchReader.from(bytes).open();
  expect(reader.schema.fields).toEqual([]);
  expect([Point, Body].map((type) => fromArrow(bytes, type).toJSON())).toEqual([[], []]);
  expectError(() => fromArrow(bytes), TypeError, 'the columns must include one of numbers');
});

test('nothing is made before it is read, and cancelling reaches the source', async () => {
  const source = endless();
  const reader = readArrow(writeArrow(source.arrays), Point).getReader();
  await aMoment();
  expect(source.made).toBe(0);
  const [first, second] = [await reader.read(), await reader.read()];
  await aMoment();
  expect([first.value.at(99).x, second.value.at(99).x, source.made]).toEqual([0, 1, 2]);
  await reader.cancel();
  expect(source.closed).toBe(true);
});

test('arrays outlive a buffer that the source uses again', async () => {
  const bytes = await bytesOf(writeArrow([Point.array([[1, 2]]), Point.array([[3, 4]])]));
  function* reusing() {
    const buffer = Buffer.alloc(64);
    for (const piece of inPieces(bytes, 64)) {
      buffer.set(piece);
      yield buffer.subarray(0, piece.length);
    }
    buffer.fill(255);
  }
  const arrays = await collect(readArrow(reusing()));
  expect(arrays.map((array) => array.at(0).y)).toEqual([2, 4]);
});

test('an error counts rows from the start of the stream, and stops the source', async () => {
  const source = endless();
  const arrays = readArrow(writeArrow(source.arrays), Point, { dtype: 'int8' });
  await expect(collect(arrays)).rejects.toThrow(/column "x", row 12800 .*got 128/);
  await aMoment();
  expect(source.closed).toBe(true);
});

test('an array of another type is refused', async () => {
  for (const other of [Rgb.array(1), Point.array(1, { dtype: 'int8' })]) {
    const stream = writeArrow([Point.array(1), other]);
    await expect(collect(stream)).rejects.toThrow(/array 1 must be of the first one's type, Point/);
  }
});

test('a batch larger than maxBytes is refused before it is gathered', async () => {
  const start = toArrow(Point.array(1000), { format: 'stream' }).subarray(0, 1000);
  const arrays = readArrow([start], { maxBytes: 4000 });
  await expect(collect(arrays)).rejects.toThrow('at most 4000 (maxBytes)');
});

test("another tool's stream may end without a marker, as Arrow allows", async () => {
  const table = apacheTable({ n: [[1, 2], new apache.Int8()] });
  const bytes = apache.tableToIPC(table, 'stream').subarray(0, -8);
  expect(fromArrow(bytes)).toHaveLength(2);
  expect((await collect(readArrow([bytes]))).map(itemsOf)).toEqual([[{ n: 1 }, { n: 2 }]]);
});

test('bad arguments are refused', async () => {
  expectError(() => writeArrow(5), TypeError, 'writeArrow: arrays');
  expectError(() => readArrow(toArrow(Point.array(1))), TypeError, 'fromArrow takes them whole');
  await expect(collect(writeArrow([[1, 2]]))).rejects.toThrow('writeArrow: array 0');
  await expect(collect(readArrow(['text']))).rejects.toThrow('readArrow: a chunk');
});
