import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { arena, transform } from 'named-typed-tuple/bulk';
import { kernel } from 'named-typed-tuple/kernel';
import { pick, struct } from 'named-typed-tuple/struct';
import { describe, expect, test } from 'vitest';
import { CODEGEN } from '../support/index.js';

// In shared memory a kernel stores no byte that its function does not store.

const Cell = struct({ ours: 'uint16', theirs: 'uint16', level: 'float32', wide: 'float64' });
const COUNT = 4096;
const PASSES = 4000;

/** Adds 1 to some integers, again and again. An old value that is put back loses one of those. */
const RIVAL = `
  const { buffer, first, stride, count, state } = require('node:worker_threads').workerData;
  const halves = new Uint16Array(buffer);
  Atomics.store(state, 0, 1);
  Atomics.notify(state, 0);
  for (let pass = 0; pass < ${PASSES}; pass++) {
    for (let at = 0; at < count; at++) Atomics.add(halves, (first + at * stride) / 2, 1);
  }
  Atomics.store(state, 0, 2);`;

/** Runs `step` for as long as the rival counts in every second record, and gives the counts that are wrong. */
async function lostBeside(step, cells, byteOffset) {
  const { buffer, byteOffset: start } = cells.bytes;
  const state = new Int32Array(new SharedArrayBuffer(4));
  const [first, stride, count] = [start + byteOffset, 2 * Cell.byteLength, COUNT / 2];
  const rival = new Worker(RIVAL, {
    eval: true,
    workerData: { buffer, first, stride, count, state },
  });
  step();
  Atomics.wait(state, 0, 0);
  while (Atomics.load(state, 0) === 1) step();
  await once(rival, 'exit');
  const halves = new Uint16Array(buffer);
  return Array.from({ length: count }, (_, at) => halves[(first + at * stride) / 2]).filter(
    (total) => total !== PASSES,
  ).length;
}

const PLACES = {
  'a shared arena': () => arena(COUNT * Cell.byteLength, { shared: true }).array(Cell, COUNT),
  'a shared array': () => Cell.array(COUNT, { shared: true }),
};

const root =
  'Math.sqrt(Math.sqrt(i + 1) / Math.sqrt(i + 2) + Math.sqrt(i + 3) / (i + 4)) + (i % 7) % 3';
const LOOPS = [
  ['one uint16 of a word', `cell.ours = ${root};`, 2],
  ['a uint16 of some records', `const v = ${root}; if (i & 1) cell.theirs = v;`, 2],
  ['a float32 of some records', `const v = ${root}; if (i & 1) cell.level = v;`, 4],
  ['a float64 of some records', `const v = ${root}; if (!(i & 1)) continue; cell.wide = v;`, 8],
];

describe.runIf(CODEGEN).each(Object.keys(PLACES))('in %s', (place) => {
  test.each(LOOPS)(
    "a loop that writes %s keeps another thread's writes",
    async (_, body, offset) => {
      const fn = new Function(
        'cells',
        `for (let i = 0; i < cells.length; i++) { const cell = cells.at(i); ${body} }`,
      );
      const [step, cells, plain] = [kernel(fn), PLACES[place](), Cell.array(COUNT)];
      expect(step.explain(cells).reasons).toEqual([]);
      expect(await lostBeside(() => step(cells), cells, offset)).toBe(0);
      fn(plain);
      expect(cells.at(77).toJSON()).toEqual(plain.at(77).toJSON());
    },
  );
});

test('so does a bulk function', async () => {
  const Point = struct({ x: 'float32', y: 'float32', z: 'float32', theirs: 'uint16' });
  const cells = Point.array(COUNT, { shared: true });
  const own = pick(cells, ['x', 'y', 'z']);
  const doubling = Float32Array.of(2, 0, 0, 0, 0, 2, 0, 0, 0, 0, 2, 0, 0, 0, 0, 1);
  expect(await lostBeside(() => transform(own, doubling), cells, 12)).toBe(0);
});
