// Times one contender, in any engine.
import { spin } from './support.js';

const CALIBRATION_MS = 3000;
const WARM_UP_MS = 250;
const SAMPLE_MS = 10;
const SAMPLES = 8;
const MAX_SAMPLING_MS = 1500;

/** On a shared machine, a neighbour can halve the speed for seconds. Sampling outlasts that. */
const isQuiet = (quietSpin) => Math.min(spin(), spin()) < 1.3 * quietSpin;

async function time(run, count) {
  run.reset?.();
  const start = performance.now();
  await run(count);
  return performance.now() - start;
}

/** The time of one operation in the best sample, in nanoseconds. */
async function nanoseconds(run, quietSpin, samplingMs = MAX_SAMPLING_MS) {
  for (let pass = 0; pass < 50; pass++) spin();
  let count = 1;
  // Many short calls get the whole function optimised, as it is in a long-running program.
  for (const start = performance.now(); performance.now() - start < WARM_UP_MS; ) {
    if ((await time(run, count)) < 1) count *= 2;
  }
  while ((await time(run, count)) < SAMPLE_MS) count *= 2;
  let [best, quietSamples] = [Infinity, 0];
  for (const start = performance.now(); quietSamples < SAMPLES; ) {
    const wasQuiet = isQuiet(quietSpin);
    best = Math.min(best, await time(run, count));
    if (wasQuiet && isQuiet(quietSpin)) quietSamples++;
    if (performance.now() - start > samplingMs) break;
  }
  return (best * 1e6) / count;
}

function fastestSpin() {
  let best = Infinity;
  for (const start = performance.now(); performance.now() - start < CALIBRATION_MS; ) {
    best = Math.min(best, spin());
  }
  return best;
}

/** A job names a contender of a case. One that names none asks for the time of a quiet spin. */
export async function runJob({ suite, table, name, contender, quietSpin }) {
  if (!suite) return fastestSpin();
  const { default: tables } = await import(`./suites/${suite}.js`);
  const { contenders, per = 1, checkRuns = 1000, samplingMs } = tables[table].cases[name];
  // A contender gives a loop to time, a finished `{ value, check }`, or `{ absent }` with the reason.
  // A loop may have `reset`, which is not timed, and `verify`, which comes too late to sway the engine.
  const subject = await contenders[contender]();
  if (typeof subject !== 'function') return subject;
  const check = await subject(checkRuns);
  const value = (await nanoseconds(subject, quietSpin, samplingMs)) / (per[contender] ?? per);
  await subject.verify?.();
  return { check, value };
}
