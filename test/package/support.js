import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readdirSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { ROOT } from '../support/index.js';

// Everything here happens outside the checkout, as it would for a new user.

export const scratchBase = () => mkdtempSync(join(tmpdir(), 'named-typed-tuple-'));

// npm passes its own settings, the project's folder among them, on to the scripts that it runs.
const env = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^(?:npm_(?!config_registry)|VITEST|NODE_ENV)/.test(name),
  ),
);

export function run(cwd, command, ...args) {
  try {
    return execFileSync(command, args, { cwd, env, encoding: 'utf8', stdio: 'pipe' });
  } catch (error) {
    throw new Error(`${command} ${args.join(' ')}\n${error.stdout}${error.stderr}`);
  }
}

/** Packs the project into an empty folder, and gives the file's path. */
export function packTarball(base) {
  run(ROOT, 'npm', 'pack', '--pack-destination', base);
  return join(base, readdirSync(base)[0]);
}

export function install(base, name, ...packages) {
  const folder = join(base, name);
  mkdirSync(folder);
  writeFileSync(join(folder, 'package.json'), '{ "private": true, "type": "module" }');
  run(folder, 'npm', 'install', ...packages);
  return folder;
}
