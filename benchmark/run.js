// Usage: npm run bench [-- --all | -- SUITE [CASE-PATTERN]] [--on RUNTIME] [--chart].
// Prints Markdown. With no arguments it runs the headline cases alone.
// --chart runs the chart's table alone, and draws docs/speed.svg from it.
import { cpus, totalmem } from 'node:os';
import { parseArgs } from 'node:util';
import { bundlePeers } from './bundle-peers.js';
import { drawChart, saveMeasurements } from './measurements.js';
import { printTable, printTargets } from './report.js';
import { withRuntime } from './runtimes.js';

const SUITES = [
  'real',
  'programs',
  'natural',
  'threads',
  'frame',
  'tuples',
  'arrays',
  'operations',
  'engines',
  'math',
  'rotations',
  'refs',
  'bulk',
  'layouts',
  'structs',
  'arrow',
  'values',
  'records',
  'binary',
];

const { values: flags, positionals } = parseArgs({
  options: {
    all: { type: 'boolean' },
    chart: { type: 'boolean' },
    on: { type: 'string', multiple: true },
  },
  allowPositionals: true,
});
const [onlySuite, pattern = ''] = positionals;
if (onlySuite && !SUITES.includes(onlySuite)) {
  throw new RangeError(`the suite must be one of ${SUITES.join(', ')}; got ${onlySuite}`);
}
if (flags.chart && (onlySuite !== 'real' || pattern)) {
  throw new RangeError('--chart needs the suite real, and no case pattern');
}
const headlineOnly = !onlySuite && !flags.all;
const ROUNDS = Number(process.env.BENCH_ROUNDS ?? (headlineOnly ? 1 : 3));

/** A case's `headline` is `true`, or lists the contenders that the headline needs. */
function contendersOf({ contenders, headline }) {
  if (headlineOnly && headline !== true) return headline ?? [];
  return Object.keys(contenders);
}

/** Contenders take turns, and each keeps its best round: noise only ever adds time. */
async function measureCase(runtime, job, spec) {
  const values = {};
  const checks = {};
  const absences = {};
  for (let round = 0; round < Math.min(spec.rounds ?? ROUNDS, ROUNDS); round++) {
    for (const contender of contendersOf(spec)) {
      const outcome = await runtime.run({ ...job, contender, allocates: spec.allocates });
      const { value, check, absent } = outcome;
      if (absent) {
        absences[contender] = absent;
        continue;
      }
      values[contender] = Math.min(value, values[contender] ?? Infinity);
      checks[contender] = JSON.stringify(check);
    }
  }
  const distinct = new Set(Object.values(checks));
  if (distinct.size > 1 || distinct.has(undefined)) {
    throw new Error(`${job.suite}, ${job.name}: contenders disagree: ${JSON.stringify(checks)}`);
  }
  return { values, absences };
}

function runtimesOf({ runtimes = ['current'] }) {
  return flags.on ?? runtimes.filter((name) => !headlineOnly || name !== 'machine');
}

const applicable = (targets = [], runtimeName, values) =>
  targets.filter(
    ({ on = runtimeName, who = 'ours', of = [], than = [] }) =>
      [on].flat().includes(runtimeName) && [who, of, than].flat().every((one) => one in values),
  );

async function measureTable(job, table, runtimeName) {
  const cases = Object.entries(table.cases).filter(
    ([name, spec]) =>
      new RegExp(pattern).test(`${table.title}: ${name}`) && contendersOf(spec).length > 0,
  );
  if (cases.length === 0) return [];
  return await withRuntime(runtimeName, async (runtime) => {
    const rows = [];
    for (const [name, spec] of cases) {
      const { values, absences } = await measureCase(runtime, { ...job, name }, spec);
      rows.push({ name, values, absences, targets: applicable(spec.targets, runtimeName, values) });
    }
    // A part of a table is neither drawn, nor held to the targets of the whole one's mean.
    const isWhole = cases.length === Object.keys(table.cases).length;
    if (isWhole && table.isCharted) saveMeasurements(runtimeName, runtime.label, rows);
    const meanTargets = isWhole ? applicable(table.mean?.targets, runtimeName, rows[0].values) : [];
    return printTable(table, runtime.label, rows, meanTargets);
  });
}

await bundlePeers();
const memory = Math.round(totalmem() / 2 ** 30);
console.log(`${cpus()[0].model}, ${cpus().length} cores, ${memory} GiB, ${process.platform}\n`);
for (const suite of onlySuite ? [onlySuite] : SUITES) {
  const { default: tables } = await import(`./suites/${suite}.js`);
  const verdicts = [];
  for (const [index, table] of tables.entries()) {
    if (flags.chart && !table.isCharted) continue;
    for (const runtimeName of runtimesOf(table)) {
      verdicts.push(...(await measureTable({ suite, table: index }, table, runtimeName)));
    }
  }
  if (verdicts.length > 0) printTargets(verdicts);
}
if (flags.chart) drawChart();
