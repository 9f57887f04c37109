// Usage: node benchmark/fit-costs.js [--again]
// Times each program of the suite `real` in SIMD and indexed, on four engines. It then prints where the
// costs of lib/simd/costs.ts choose badly, and those that fit best. --again keeps the last measurements.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { bundleWithCosts } from './bundle-peers.js';
import { fittedKeys } from './costs/estimates.js';
import { libraryWith } from './costs/library.js';
import { withRuntime } from './runtimes.js';

const RUNTIMES = ['current', 'Chromium', 'Firefox', 'Bun'];
const SAVED = new URL('.peers/paths.json', import.meta.url);
/** How firmly each cost is held near its present value. Few programs tell some of them apart. */
const STIFFNESS = 4;
/** SIMD must not be chosen where it takes more than this. */
const TOO_SLOW = 1.1;

/** How much more it counts to choose SIMD where that is too slow. */
const CAUTION = 6;

/** A case for each program, with and without `fastMath`, on each engine. */
async function measure(saved) {
  const cases = [];
  let estimates;
  for (const runtime of RUNTIMES) {
    saved[runtime] ??= {};
    await withRuntime(runtime, async ({ run }) => {
      const resultOf = async (table, name, contender) =>
        (await run({ suite: 'paths', table, name, contender })).value;
      // Only JavaScriptCore is given other instructions.
      if (!estimates || runtime === 'Bun') estimates = await resultOf(1, 'all', 'estimates');
      for (const estimate of estimates) {
        const { name, fastMath } = estimate;
        saved[runtime][name] ??= await resultOf(0, name, 'ratios');
        cases.push({ ...estimate, runtime, measured: saved[runtime][name][+fastMath] });
      }
    });
  }
  writeFileSync(SAVED, JSON.stringify(saved));
  return cases;
}

/** `factors` multiply the costs. */
function expected({ simd, scalar, parts }, factors) {
  const times = (side, all) =>
    parts.reduce((product, part, at) => product * factors[at] ** (part[side] / all), all);
  return times('simd', simd) / times('scalar', scalar);
}

/** Only near a ratio of 1 does an error change a choice, so those count most. */
function errorOf(factors) {
  let error = STIFFNESS * factors.reduce((sum, factor) => sum + Math.log(factor) ** 2, 0);
  for (const one of cases) {
    const [guess, truth] = [expected(one, factors), one.measured].map(Math.log);
    const weight = one.measured > TOO_SLOW && guess < 0 ? CAUTION : 1;
    error +=
      (weight * (guess - truth) ** 2) / (0.25 + Math.min(Math.abs(guess), Math.abs(truth)) ** 2);
  }
  return error;
}

function fitted(count) {
  let factors = new Array(count).fill(1);
  for (let step = 0.2; step > 0.002; step *= 0.95) {
    for (const at of factors.keys()) {
      const tries = [1, 1 + step, 1 / (1 + step)].map((by) => factors.with(at, factors[at] * by));
      const errors = tries.map(errorOf);
      factors = tries[errors.indexOf(Math.min(...errors))];
    }
  }
  return factors;
}

function printChoices(factors) {
  console.log(`| SIMD ÷ indexed (expected) | ${RUNTIMES.join(' | ')} |\n${'| --- '.repeat(5)}|`);
  const rows = new Map();
  for (const one of cases) {
    const [name, guess] = [
      `${one.name}${one.fastMath ? ', fastMath' : ''}`,
      expected(one, factors),
    ];
    const fault =
      guess < COSTS.margin
        ? one.measured > TOO_SLOW && 'too slow'
        : one.measured < 1 / TOO_SLOW && 'missed';
    const cell = `${one.measured.toFixed(2)} (${guess.toFixed(2)})${fault ? ` **${fault}**` : ''}`;
    rows.set(name, [...(rows.get(name) ?? []), cell]);
  }
  for (const [name, cells] of rows) console.log(`| ${name} | ${cells.join(' | ')} |`);
}

await bundleWithCosts();
const { COSTS } = await libraryWith({});
const keepsSaved = process.argv.includes('--again') && existsSync(SAVED);
const cases = await measure(keepsSaved ? JSON.parse(readFileSync(SAVED, 'utf8')) : {});
const keys = fittedKeys(COSTS);
const [present, best] = [keys.map(() => 1), fitted(keys.length)];
printChoices(present);
console.log(
  `\nThe error is ${errorOf(present).toFixed(1)}, and would be ${errorOf(best).toFixed(1)} with:\n`,
);
for (const [at, key] of keys.entries())
  console.log(`  ${key}: ${+(COSTS[key] * best[at]).toPrecision(2)},`);
