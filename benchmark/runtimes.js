import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { browserVersion, openBrowser } from '../scripts/browsers.js';
import { ISOLATED } from '../scripts/static-server.js';

const path = (relative) => fileURLToPath(new URL(relative, import.meta.url));

/**
 * For a case that `allocates` a large buffer in each run, freed ones are reused. Else page faults
 * take ten times as long as the work, in some runs only. All other cases have users' defaults.
 */
const REUSING = { MALLOC_MMAP_THRESHOLD_: 2 ** 25, MALLOC_TRIM_THRESHOLD_: 2 ** 30 };
const envFor = ({ allocates }) => ({ ...process.env, ...(allocates && REUSING) });

const command = (name, program, flags) => () => ({
  label: `${name} ${/\d[\d.]+/.exec(execFileSync(program, ['--version']))[0]}`,
  run: (job) =>
    JSON.parse(
      execFileSync(program, [...flags, path('measure.js'), JSON.stringify(job)], {
        env: envFor(job),
      }),
    ),
  close() {},
});

const browser = (name) => async () => {
  const { visit, close } = await openBrowser(name, path('..'), () => ISOLATED);
  return {
    label: `${name} ${browserVersion(name)}`,
    run: (job) => visit(`/benchmark/page.html?job=${encodeURIComponent(JSON.stringify(job))}`),
    close,
  };
};

const RUNTIMES = {
  current: command('Node', path('node_modules/.bin/node'), ['--expose-gc']),
  machine: command('Node', process.execPath, ['--expose-gc']),
  Bun: command('Bun', path('node_modules/.bin/bun'), []),
  Chromium: browser('Chromium'),
  Firefox: browser('Firefox'),
};

const quietSpins = {};

/** Gives `use` a runtime that runs each job in a new process or page. */
export async function withRuntime(name, use) {
  const { label, run, close } = await RUNTIMES[name]();
  try {
    // A browser is busy for a while after it starts, which this also waits out.
    if (!quietSpins[name] || ['Chromium', 'Firefox'].includes(name)) {
      quietSpins[name] = Math.min(await run({}), quietSpins[name] ?? Infinity);
    }
    return await use({ label, run: (job) => run({ ...job, quietSpin: quietSpins[name] }) });
  } finally {
    await close();
  }
}
