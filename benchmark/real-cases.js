// Makes cases and contenders of the programs in real/, as bundle-peers.js leaves them.
import { kernel, threads } from '../dist/kernel.js';
import { inSharedMemory, prepare } from './.peers/real.js';
import { findDifference } from './compare-results.js';

export { KINDS, PROGRAMS } from './.peers/real.js';

export const runtimes = ['current', 'Chromium', 'Firefox', 'Bun'];

/** Less than usual, which keeps a round of the headline's 240 jobs within six minutes. */
const SAMPLING_MS = 700;

/** A case for each program. `describe(program, name)` gives its contenders and targets. */
export const casesOf = (programs, describe) =>
  Object.fromEntries(
    Object.entries(programs).map(([name, program]) => [
      name,
      { per: 1e6, checkRuns: 0, samplingMs: SAMPLING_MS, ...describe(program, name) },
    ]),
  );

/** The loop to time, of a prepared form. What its first run computes is held against the hand's. */
async function loopOf(program, { run, outputs, resultsOf }, fastMath) {
  const results = resultsOf(await run()).map((values) => values.slice());
  const starts = outputs.map((values) => values.slice());
  // No engine inlines a call through a proxy.
  const apart = new Proxy(run, {});
  const loop = async (count) => {
    for (let pass = 0; pass < count; pass++) await apart();
    return 'verified afterwards';
  };
  return Object.assign(loop, {
    // Some of these simulations run away to NaN, and then take other branches.
    reset() {
      for (const [at, values] of outputs.entries()) values.set(starts[at]);
    },
    verify() {
      const expected = prepare(program, 'hand').results();
      const difference = findDifference(results, expected, program, fastMath);
      if (difference) throw new Error(`it disagrees with the form by hand: ${difference}`);
    },
  });
}

const compile = (fn, fastMath) => kernel(fn, { onFallback: 'throw', fastMath });

export const contenderOf =
  (program, form, { fastMath = false } = {}) =>
  () =>
    loopOf(
      program,
      prepare(program, form, (fn) => compile(fn, fastMath)),
      fastMath,
    );

const isRefusal = (error) =>
  error instanceof TypeError && error.message.includes('cannot run on threads');

/** A run has no `this`, so it takes the `passed` form. */
export const contenderOnThreads = (program, threadCount) => async () => {
  const pool = threads(threadCount);
  const shared = { ...program, data: (rnd) => inSharedMemory(program.data(rnd)) };
  const onPool = (fn) => {
    const step = compile(fn, false);
    return (...args) => pool.run(step, ...args);
  };
  try {
    return await loopOf(program, prepare(shared, 'passed', onPool), false);
  } catch (error) {
    if (isRefusal(error)) return { absent: 'not split' };
    throw error;
  }
};
