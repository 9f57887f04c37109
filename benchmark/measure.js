// Measures one contender of one case, in a process of its own, and prints the result as JSON.
import { spin } from './support.js';

const [suiteName, tableIndex, caseName, contender] = process.argv.slice(2);
const { default: tables } = await import(`./suites/${suiteName}.js`);
const { contenders, per = 1, checkRuns = 1000 } = tables[tableIndex].cases[caseName];

const WARM_UP_MS = 250;
const SAMPLE_MS = 10;
const SAMPLES = 8;
const MAX_SAMPLING_MS = 2000;

/** On a shared machine, a neighbour can halve the speed for seconds. Sampling outlasts that. */
const isQuiet = () =>
  Math.min(spin(), spin()) < 1.3 * Number(process.env.QUIET_SPIN_MS ?? Infinity);

async function time(run, count) {
  const start = performance.now();
  await run(count);
  return performance.now() - start;
}

/** The time of one operation in the best sample, in nanoseconds. */
async function nanoseconds(run) {
  for (let pass = 0; pass < 50; pass++) spin();
  let count = 1;
  // Many short calls get the whole function optimised, as it is in a long-running program.
  for (const start = performance.now(); performance.now() - start < WARM_UP_MS; ) {
    if ((await time(run, count)) < 1) count *= 2;
  }
  while ((await time(run, count)) < SAMPLE_MS) count *= 2;
  let [best, quietSamples] = [Infinity, 0];
  for (const start = performance.now(); quietSamples < SAMPLES; ) {
    const wasQuiet = isQuiet();
    best = Math.min(best, await time(run, count));
    if (wasQuiet && isQuiet()) quietSamples++;
    if (performance.now() - start > MAX_SAMPLING_MS) break;
  }
  return (best * 1e6) / count / (per[contender] ?? per);
}

// A contender gives either a loop to time or a finished `{ value, check }`.
const subject = await contenders[contender]();
const result =
  typeof subject === 'function'
    ? { check: await subject(checkRuns), value: await nanoseconds(subject) }
    : subject;
console.log(JSON.stringify(result));
