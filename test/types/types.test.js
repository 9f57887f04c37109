import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { ROOT } from '../support/index.js';

// The files beside this one are programs for the type checker alone, run against dist/.
test('the public types accept and refuse what they should', { timeout: 180_000 }, () => {
  const args = ['node_modules/typescript/bin/tsc', '--project', 'test/types'];
  const { stdout, status } = spawnSync(process.execPath, args, { cwd: ROOT, encoding: 'utf8' });
  expect([stdout, status]).toEqual(['', 0]);
});
