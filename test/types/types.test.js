import { spawnSync } from 'node:child_process';
import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { commentExamples } from '../support/declarations.js';
import { blocksOf, PAGES, scratchFolder } from '../support/examples.js';
import { ROOT } from '../support/index.js';

// The files beside this one are programs for the type checker alone, run against dist/.
test("the public types accept and refuse what they should, in the docs' examples too", {
  timeout: 180_000,
}, () => {
  const folder = scratchFolder();
  const examples = PAGES.flatMap(blocksOf).filter(({ language }) => language === 'ts');
  for (const [index, { code }] of examples.entries())
    writeFileSync(join(folder, `${index}.ts`), code);
  writeFileSync(join(folder, 'comments.ts'), commentExamples());
  const config = { extends: '../../types/tsconfig.json', include: ['*.ts', '../../types/*.ts'] };
  writeFileSync(join(folder, 'tsconfig.json'), JSON.stringify(config));
  const args = ['node_modules/typescript/bin/tsc', '--project', folder];
  const { stdout, status } = spawnSync(process.execPath, args, { cwd: ROOT, encoding: 'utf8' });
  rmSync(folder, { recursive: true });
  expect([stdout, status]).toEqual(['', 0]);
});
