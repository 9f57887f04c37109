// Runs `npm ci` in a folder unless every direct dependency is there at its locked version.
import { execSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

const folder = process.argv[2];
const readJson = (...path) => JSON.parse(readFileSync(join(folder, ...path), 'utf8'));
const { packages } = readJson('package-lock.json');

const isInstalled = (name) =>
  existsSync(join(folder, 'node_modules', name, 'package.json')) &&
  readJson('node_modules', name, 'package.json').version ===
    packages[`node_modules/${name}`].version;

const names = Object.keys({ ...packages[''].dependencies, ...packages[''].devDependencies });
if (!names.every(isInstalled)) {
  // npm's report goes to stderr, so that stdout holds the program's output alone.
  execSync('npm ci --include=dev', { cwd: folder, stdio: ['ignore', 2, 2] });
}
