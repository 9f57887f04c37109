import { spawnSync } from 'node:child_process';
import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { commentExamples } from '../support/declarations.js';
import { blocksOf, PAGES, scratchFolder } from '../support/examples.js';
import { ROOT } from '../support/index.js';

// The files beside this one are programs for the type checker alone, run against dist/.
test("the public types accept and refuse what they should, in the docs' examples too", {
  timeout: 180_000,
}, () => {
  const folder = scratchFolder();
  for (const [index, page] of PAGES.entries()) {
    const blocks = blocksOf(page).filter(({ language }) => language === 'ts');
    writeFileSync(join(folder, `${index}.ts`), blocks.map(({ code }) => code).join('\n'));
  }
  writeFileSync(join(folder, 'comments.ts'), commentExamples());
  const config = { extends: '../../types/tsconfig.json', include: ['*.ts', '../../types/*.ts'] };
  writeFileSync(join(folder, 'tsconfig.json'), JSON.stringify(config));
  const args = ['node_modules/typescript/bin/tsc', '--project', folder];
  const { stdout, status } = spawnSync(process.execPath, args, { cwd: ROOT, encoding: 'utf8' });
  rmSync(folder, { recursive: true });
  expect([stdout, status]).toEqual(['', 0]);
});

test('editors strike out the field-by-field multiply of Quat and the matrices, and no other', () => {
  const path = join(ROOT, 'test/types/struck.ts');
  const lines = ['Quat', 'Vec4', 'Mat3', 'Vec3'].map(
    (name) => `vectorMath(all.${name}).multiply(all.${name}(), all.${name}());`,
  );
  const text = [
    ...lines,
    "import { shapes, vectorMath } from 'named-typed-tuple/math'; var all = shapes();",
  ].join('\n');
  const read = (file) => (file === path ? text : ts.sys.readFile(file));
  const service = ts.createLanguageService({
    ...ts.sys,
    useCaseSensitiveFileNames: () => true,
    getScriptFileNames: () => [path],
    getScriptVersion: () => '',
    getScriptSnapshot: (file) => ts.ScriptSnapshot.fromString(read(file) ?? ''),
    getCompilationSettings: () => ({ module: ts.ModuleKind.NodeNext, strict: true, types: [] }),
    getDefaultLibFileName: ts.getDefaultLibFilePath,
  });
  const struck = service
    .getSuggestionDiagnostics(path)
    .filter(({ reportsDeprecated }) => reportsDeprecated);
  expect([...new Set(struck.map(({ start }) => text.slice(0, start).split('\n').length))]).toEqual([
    1, 3,
  ]);
});
