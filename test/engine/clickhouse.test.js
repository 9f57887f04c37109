import { copyFileSync, createReadStream, mkdirSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { Session } from 'chdb';
import { namedtypedtuple } from 'named-typed-tuple';
import { fromArrow, readArrow } from 'named-typed-tuple/arrow';
import { bounds, sum } from 'named-typed-tuple/bulk';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { blocksOf, NODE_CHECKS, scratchFolder, writeProgram } from '../support/examples.js';
import { ROOT, runNode } from '../support/index.js';

const folder = scratchFolder();
const parts = [0, 1, 2, 3].map((part) => join(folder, `part-${part}.arrows`));
const parquet = `file('${join(folder, 'particles.parquet')}')`;
const session = new Session();
const ask = async (query, format = 'ArrowStream') =>
  (await session.queryAsync(query, { format })).bytes();

function run(...args) {
  const { stdout, stderr, status } = runNode(args, { cwd: folder });
  expect([stderr, status]).toEqual(['', 0]);
  return stdout;
}

const runRecipe = () => run(writeProgram(folder, blocksOf('docs/clickhouse.md'), NODE_CHECKS));

// The manual's own recipe makes the files.
beforeAll(() => {
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(join(ROOT, 'test/engine/node_modules/chdb'), join(folder, 'node_modules/chdb'));
  runRecipe();
});

afterAll(() => {
  session.cleanup();
  rmSync(folder, { recursive: true });
});

test('the recipe gives the same answers where it has run before, whatever else is there', () => {
  copyFileSync(parts[0], join(folder, 'part-old.arrows'));
  runRecipe();
});

test('its decimals, times and dictionaries open with a type', async () => {
  const answer = await ask(`
    SELECT toDecimal128('19.99', 2) AS price, toDecimal256(80, 30) AS whole,
      toDateTime64('2020-01-01 00:00:00.5', 3, 'UTC') AS time, toDate32('1970-01-11') AS day,
      toLowCardinality(toInt32(7)) AS coded
    SETTINGS output_format_arrow_low_cardinality_as_dictionary = 1`);
  const wanted = { price: 19.99, whole: 80, time: 1_577_836_800_500, day: 10, coded: 7 };
  expect(fromArrow(answer, namedtypedtuple(Object.keys(wanted))).toJSON()).toEqual([wanted]);
});

test('ClickHouse finds in its Parquet what the bulk functions find in our files', async () => {
  const ours = { count: 0, mass: 0, z: 0, left: Infinity, top: -Infinity };
  for (const path of parts) {
    for await (const { length, attributes } of readArrow(createReadStream(path))) {
      const { min, max } = bounds(attributes.position);
      ours.count += length;
      ours.mass += sum(attributes.mass).mass;
      ours.z += sum(attributes.position).z;
      ours.left = Math.min(ours.left, min.x);
      ours.top = Math.max(ours.top, max.y);
    }
  }
  const answer = await ask(`
    SELECT count() AS count, sum(mass) AS mass, sum(position.z) AS z,
      min(position.x) AS left, max(position.y) AS top
    FROM ${parquet} AS particles SETTINGS prefer_column_name_to_alias = 1`);
  const [theirs] = fromArrow(answer, namedtypedtuple(Object.keys(ours))).toJSON();
  // The order of the additions differs.
  expect(theirs).toEqual({ ...ours, count: 1e7, z: expect.closeTo(ours.z, 1) });
});

test.each(['lz4_frame', 'zstd'])('large batches that it compresses with %s open', async (codec) => {
  const original = fromArrow(
    await ask(`SELECT * FROM file('${parts[1]}', ArrowStream) ORDER BY position.z LIMIT 300000
      SETTINGS output_format_arrow_compression_method = 'none'`),
  );
  const bytes = await ask(
    `SELECT * FROM file('${parts[1]}', ArrowStream) ORDER BY position.z LIMIT 300000
      SETTINGS output_format_arrow_compression_method = '${codec}'`,
    'Arrow',
  );
  const asBytes = ({ channels }) =>
    Buffer.concat(Object.values(channels).map(({ buffer }) => Buffer.from(buffer)));
  expect(bytes.length).toBeLessThan(0.9 * asBytes(original).length);
  expect(asBytes(fromArrow(bytes)).equals(asBytes(original))).toBe(true);
});

test('writing and reading 170 MB holds a few batches at most', () => {
  const program = `
    import { createReadStream } from 'node:fs';
    import { readArrow } from 'named-typed-tuple/arrow';
    import { save } from './particles.js';
    let most = 0;
    const weigh = () => {
      gc();
      gc();
      const { heapUsed, arrayBuffers } = process.memoryUsage();
      most = Math.max(most, heapUsed + arrayBuffers);
    };
    const timer = setInterval(weigh, 100);
    await save('all.arrows', 0, 1e7);
    clearInterval(timer);
    const whileWriting = most;
    for await (const batch of readArrow(createReadStream('all.arrows'))) weigh();
    console.log(JSON.stringify([whileWriting, most]));`;
  const [writing, reading] = JSON.parse(
    run('--expose-gc', '--input-type=module', '--eval', program),
  );
  expect(writing).toBeGreaterThan(0);
  expect(reading).toBeLessThan(25e6);
});
