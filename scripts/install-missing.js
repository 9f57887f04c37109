// Installs a folder's locked packages, unless every direct dependency is there at its version.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

const PROGRESS_MS = 5000;

const folder = process.argv[2];
const readJson = (...path) => JSON.parse(readFileSync(join(folder, ...path), 'utf8'));
const { packages } = readJson('package-lock.json');

const isInstalled = (name) =>
  existsSync(join(folder, 'node_modules', name, 'package.json')) &&
  readJson('node_modules', name, 'package.json').version ===
    packages[`node_modules/${name}`].version;

const names = Object.keys({ ...packages[''].dependencies, ...packages[''].devDependencies });
const missing = names.filter((name) => !isInstalled(name));

// `npm ci` refuses a lock that lacks an optional package, as test/engine's lacks chdb's builds for
// other systems. `npm install` keeps the locked versions too, and adds the build that it needs.
const isLocked = (name) =>
  Object.keys(packages).some((path) => path.endsWith(`node_modules/${name}`));
const isLockWhole = Object.values(packages).every(({ optionalDependencies = {} }) =>
  Object.keys(optionalDependencies).every(isLocked),
);
const install = isLockWhole ? 'npm ci' : 'npm install --no-save';

// All of this goes to stderr, so that stdout holds the program's output alone.
if (missing.length > 0) {
  const shown =
    missing.slice(0, 6).join(', ') + (missing.length > 6 ? ` and ${missing.length - 6} more` : '');
  console.error(
    `Installing ${shown} into ${join(folder, 'node_modules')}. This happens once, and can take a minute.`,
  );
  // Packages for other systems are optional, and never come.
  const paths = Object.keys(packages).filter((path) => path && !packages[path].optional);
  const start = Date.now();
  const timer = setInterval(() => {
    const count = paths.filter((path) => existsSync(join(folder, path, 'package.json'))).length;
    const seconds = Math.round((Date.now() - start) / 1000);
    const stage = count < paths.length ? `${count} of ${paths.length} packages` : 'finishing';
    console.error(`  ${seconds} s: ${stage}`);
  }, PROGRESS_MS);
  const npm = spawn(`${install} --include=dev --no-progress`, {
    cwd: folder,
    shell: true,
    stdio: ['ignore', 2, 2],
  });
  const [status] = await once(npm, 'exit');
  clearInterval(timer);
  process.exitCode = status ?? 1;
}
