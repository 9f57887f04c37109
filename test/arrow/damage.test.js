import { readFileSync } from 'node:fs';
import * as flechette from '@uwdata/flechette';
import * as apache from 'apache-arrow';
import fc from 'fast-check';
import { fromArrow, readArrow, toArrow } from 'named-typed-tuple/arrow';
import { struct } from 'named-typed-tuple/struct';
import { describe, expect, test } from 'vitest';
import { expectError } from '../support/index.js';
import { BODIES, Body, collect, Point, written } from './support.js';

const stored = (name) =>
  new Uint8Array(readFileSync(new URL(`stored/${name}.arrow`, import.meta.url)));

const mixed = flechette.tableFromArrays({
  n: [1, null, 3],
  label: ['a', 'b', 'a'],
  lists: [[1], [2, 3], []],
  when: [new Date(0), new Date(1), null],
});

// ClickHouse wrote the compressed ones: SELECT toInt32(number % 10) AS n FROM numbers(300).
const SOUND = {
  file: toArrow(Body.array(BODIES)),
  stream: toArrow(Body.array(BODIES), { format: 'stream' }),
  mixed: flechette.tableToIPC(mixed, { format: 'file' }),
  lz4: stored('counts-lz4'),
  zstd: stored('counts-zstd'),
  others: written('others-v4'),
  polars: written('polars-zstd'),
};

describe.each(['lz4', 'zstd'])('%s', (codec) => {
  test("opens, and leaves flechette's own codecs alone", () => {
    const counts = Int32Array.from({ length: 300 }, (_, row) => row % 10);
    expect(fromArrow(SOUND[codec]).channels.n).toEqual(counts);
    expect(() => flechette.tableFromIPC(SOUND[codec])).toThrow('Missing compression codec');
  });

  test('is not expanded past maxBytes', () => {
    expectError(() => fromArrow(SOUND[codec], { maxBytes: 1199 }), RangeError, /1199.*got 1200/);
  });
});

test.each(Object.keys(SOUND))('every cut of the %s bytes is refused', async (name) => {
  const bytes = SOUND[name];
  for (let end = 0; end < bytes.length; end++) {
    expectError(() => fromArrow(bytes.subarray(0, end)), RangeError, 'cut or damaged');
    if (name === 'stream')
      await expect(collect(readArrow([bytes.subarray(0, end)]))).rejects.toThrow('cut or damaged');
  }
});

test('other formats, and two streams in a row, are refused', () => {
  const { stream } = SOUND;
  for (const bytes of [Buffer.from('x,y\n1,2\n'), Buffer.from('PAR1....'), [...stream, ...stream]])
    expectError(() => fromArrow(Uint8Array.from(bytes)), RangeError, 'cut or damaged');
});

test('a batch that claims two billion rows is refused', () => {
  const bytes = apache.tableToIPC(apache.tableFromArrays({ n: new Int8Array(0x123) }));
  const words = new Int32Array(bytes.buffer);
  const lengths = [...words.keys()].filter((at) => words[at] === 0x123);
  expect(lengths.length).toBeGreaterThan(1);
  for (const at of lengths) words[at] = 2e9;
  expectError(() => fromArrow(bytes), RangeError, 'cut or damaged');
});

// Only compressed buffers can have checksums, so a changed value or name can pass.
test.each([
  ...Object.entries(SOUND).map(([name, sound]) => [name, sound, undefined]),
  ['dictionary', written('deltas'), struct({ k: 'int32' })],
  ['list', written('lists'), struct({ view: Point, large: Point })],
  ['decimal', written('polars-zstd'), struct({ price: 'float32' })],
])('changed %s bytes give a small array or our own error', (_, sound, type) => {
  const byte = fc.oneof(fc.constantFrom(0, 1, 127, 128, 255), fc.nat(255));
  const changes = fc.array(fc.tuple(fc.noBias(fc.nat(sound.length - 1)), byte), {
    minLength: 1,
    maxLength: 3,
  });
  fc.assert(
    fc.property(changes, (pairs) => {
      const bytes = sound.slice();
      for (const [at, value] of pairs) bytes[at] = value;
      let array;
      try {
        array = fromArrow(bytes, type, { nulls: 0 });
      } catch (error) {
        expect(error.message).toMatch(/cut or damaged| must .*; got /s);
        return;
      }
      expect(array.toJSON().length).toBeLessThan(8 * bytes.length);
    }),
    { numRuns: 3 * fc.readConfigureGlobal().numRuns },
  );
});
