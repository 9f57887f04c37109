import { isDeepStrictEqual } from 'node:util';
import { Worker } from 'node:worker_threads';
import { arena } from 'named-typed-tuple/bulk';
import { kernel, threads } from 'named-typed-tuple/kernel';
import { struct } from 'named-typed-tuple/struct';
import { afterAll, describe, expect, test, vi } from 'vitest';
import { CODEGEN } from '../support/index.js';
import { fromSource, minified } from './bodies.js';
import { loopData } from './loop-data.js';
import { loopFunction, ROUND } from './loop-functions.js';
import { BALLAST, runsOf, SEED } from './random.js';

const dataOf = loopData({ struct, arena, kernel });
const pool = threads(3);
const posts = vi.spyOn(Worker.prototype, 'postMessage');
afterAll(() => pool.close());

const functionOf = (source, seed) => (seed % 3 ? fromSource(source) : minified(source));

async function outcomeOf(run, { args, state }) {
  try {
    return { result: await run(...args), state: state() };
  } catch (error) {
    return { error: error === args.at(-1) ? 'the very argument' : error, state: state() };
  }
}

function expectEqual(outcome, expected, seed, fn) {
  if (!isDeepStrictEqual(outcome, expected))
    expect(outcome, `seed ${seed}\n${fn}\n`).toStrictEqual(expected);
}

describe.runIf(CODEGEN).each([false, true])('a random loop, with fastMath %s', (fastMath) => {
  const first = SEED + (fastMath ? 500_000 : 0);

  test('does what its function does', { timeout: 3_600_000 }, async () => {
    const runs = runsOf(80);
    let inSimd = 0;
    for (let seed = first; seed < first + runs; seed++) {
      const fn = functionOf(loopFunction(seed), seed);
      const step = kernel(fn, { fastMath, onFallback: 'throw' });
      const data = dataOf(seed, 0);
      inSimd += +(step.explain(...data.args).path === 'simd');
      expectEqual(await outcomeOf(step, data), await outcomeOf(fn, dataOf(seed, 1)), seed, fn);
    }
    expect(inSimd / runs).toBeGreaterThan(0.02);
  });

  test('does so on threads, or is refused with nothing written', {
    timeout: 3_600_000,
  }, async () => {
    const runs = runsOf(80);
    let splits = 0;
    for (let seed = first; seed < first + runs; seed++) {
      const fn = functionOf(loopFunction(seed).replace(ROUND, BALLAST), seed);
      const step = kernel(fn, { fastMath });
      const [ours, plain] = [0, 1].map((side) => dataOf(seed, side, true));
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
    expect(splits / runs).toBeGreaterThan(0.25);
  });
});
