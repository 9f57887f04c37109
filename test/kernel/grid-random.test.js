import { isDeepStrictEqual } from 'node:util';
import { Worker } from 'node:worker_threads';
import { kernel, threads } from 'named-typed-tuple/kernel';
import { afterAll, describe, expect, test, vi } from 'vitest';
import { CODEGEN } from '../support/index.js';
import { fromSource, minified } from './bodies.js';
import { gridData } from './grid-data.js';
import { gridFunction } from './grid-functions.js';
import { BALLAST, runsOf, SEED } from './random.js';

const pool = threads(2);
const posts = vi.spyOn(Worker.prototype, 'postMessage');
afterAll(() => pool.close());

const functionOf = (source, seed) => (seed % 3 ? fromSource(source) : minified(source));

async function outcomeOf(run, { args, state }) {
  try {
    return { result: await run(...args), state: state() };
  } catch (error) {
    return { error: `${error}`, state: state() };
  }
}

function expectEqual(outcome, expected, seed, fn) {
  if (!isDeepStrictEqual(outcome, expected))
    expect(outcome, `seed ${seed}\n${fn}\n`).toStrictEqual(expected);
}

describe.runIf(CODEGEN)('a random loop over a grid', { timeout: 3_600_000 }, () => {
  test.each([
    [false, 40],
    [true, 15],
  ])('does what its function does, with fastMath %s', async (fastMath, usualRuns) => {
    const [first, runs] = [SEED + (fastMath ? 500_000 : 0), runsOf(usualRuns)];
    let inSimd = 0;
    for (let seed = first; seed < first + runs; seed++) {
      const fn = functionOf(gridFunction(seed, fastMath), seed);
      const step = kernel(fn, { fastMath, onFallback: 'throw' });
      const [ours, plain] = [0, 1].map((side) => gridData(seed, side, { isTame: fastMath }));
      inSimd += +(step.explain(...ours.args).path === 'simd');
      expectEqual(await outcomeOf(step, ours), await outcomeOf(fn, plain), seed, fn);
    }
    expect(inSimd / runs).toBeGreaterThan(0.1);
  });

  test('does so on threads, or is refused with nothing written', async () => {
    const [first, runs] = [SEED + 250_000, runsOf(20)];
    let splits = 0;
    for (let seed = first; seed < first + runs; seed++) {
      const fn = functionOf(gridFunction(seed, false, BALLAST), seed);
      const step = kernel(fn);
      const [ours, plain] = [0, 1].map((side) => gridData(seed, side, { isShared: true }));
      posts.mockClear();
      const outcome = await outcomeOf((...args) => pool.run(step, ...args), ours);
      if (/cannot run on threads/.test(outcome.error)) {
        expectEqual(outcome.state, plain.state(), seed, fn);
        continue;
      }
      const expected = await outcomeOf(fn, plain);
      // After an error, later records may have been written too.
      if ('error' in expected) outcome.state = expected.state;
      expectEqual(outcome, expected, seed, fn);
      splits += +posts.mock.calls.some(([message]) => message.source);
    }
    expect(splits / runs).toBeGreaterThan(0.1);
  });
});
