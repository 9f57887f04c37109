// Usage: npm run bench [-- SUITE [CASE-PATTERN]]. Prints Markdown.
import { execFileSync } from 'node:child_process';
import { cpus, totalmem } from 'node:os';
import { fileURLToPath } from 'node:url';
import { printTable, printTargets } from './report.js';

const SUITES = ['tuples', 'arrays', 'values', 'records', 'binary'];
const ROUNDS = Number(process.env.BENCH_ROUNDS ?? 3);

const path = (relative) => fileURLToPath(new URL(relative, import.meta.url));
const binaries = { current: path('node_modules/.bin/node'), machine: process.execPath };
const versionOf = (runtime) => execFileSync(binaries[runtime], ['-p', 'process.versions.node']);
const [onlySuite, pattern = ''] = process.argv.slice(2);
if (onlySuite && !SUITES.includes(onlySuite)) {
  throw new RangeError(`the suite must be one of ${SUITES.join(', ')}; got ${onlySuite}`);
}

const fastestSpin = `import(${JSON.stringify(import.meta.resolve('./support.js'))})
  .then(({ spin }) => console.log(String(Math.min(...Array.from({ length: 20_000 }, spin)))))`;
const quietSpin = Object.fromEntries(
  Object.entries(binaries).map(([runtime, binary]) => [
    runtime,
    Number(execFileSync(binary, ['-e', fastestSpin])),
  ]),
);

/** Contenders take turns, and each keeps its best round: noise only ever adds time. */
function measureCase(runtime, address, { contenders, rounds = ROUNDS }) {
  const env = { ...process.env, QUIET_SPIN_MS: quietSpin[runtime] };
  const values = {};
  const checks = {};
  for (let round = 0; round < Math.min(rounds, ROUNDS); round++) {
    for (const name of Object.keys(contenders)) {
      const args = ['--expose-gc', path('measure.js'), ...address, name];
      const { value, check } = JSON.parse(execFileSync(binaries[runtime], args, { env }));
      values[name] = Math.min(value, values[name] ?? Infinity);
      checks[name] = JSON.stringify(check);
    }
  }
  const distinct = new Set(Object.values(checks));
  if (distinct.size > 1 || distinct.has(undefined)) {
    throw new Error(`${address.join(' ')}: contenders disagree: ${JSON.stringify(checks)}`);
  }
  return values;
}

const memory = Math.round(totalmem() / 2 ** 30);
console.log(`${cpus()[0].model}, ${cpus().length} cores, ${memory} GiB, ${process.platform}\n`);
for (const suite of onlySuite ? [onlySuite] : SUITES) {
  const { default: tables } = await import(`./suites/${suite}.js`);
  const verdicts = [];
  tables.forEach((table, tableIndex) => {
    for (const runtime of table.runtimes ?? ['current']) {
      const node = `Node ${String(versionOf(runtime)).trim()}`;
      const rows = Object.entries(table.cases)
        .filter(([name]) => new RegExp(pattern).test(`${table.title}: ${name}`))
        .map(([name, spec]) => ({
          name,
          values: measureCase(runtime, [suite, tableIndex, name], spec),
          targets: (spec.targets ?? []).filter(({ on = runtime }) => on === runtime),
        }));
      if (rows.length > 0) verdicts.push(...printTable(table, node, rows));
    }
  });
  printTargets(verdicts);
}
