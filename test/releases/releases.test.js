import { rmSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { scratchFolder } from '../support/examples.js';
import { CODEGEN, ROOT, runNode } from '../support/index.js';
import { RELEASES } from './releases.js';

// Never change a release's program to make it pass: what broke it breaks users' programs too.

// Threads need code generation, and the checker's verdict does not depend on it.
describe.runIf(CODEGEN)('the programs of the releases', () => {
  let outDir;
  let errors;

  beforeAll(() => {
    outDir = scratchFolder();
    const rootDir = join(ROOT, 'test/releases');
    const program = ts.createProgram(
      RELEASES.map((release) => join(rootDir, `${release}.ts`)),
      {
        module: ts.ModuleKind.NodeNext,
        lib: ['lib.es2023.d.ts', 'lib.dom.d.ts'],
        types: [],
        strict: true,
        noUncheckedIndexedAccess: true,
        exactOptionalPropertyTypes: true,
        noUnusedLocals: true,
        skipLibCheck: true,
        rootDir,
        outDir,
      },
    );
    program.emit();
    errors = ts.getPreEmitDiagnostics(program);
  }, 180_000);
  afterAll(() => rmSync(outDir, { recursive: true }));

  test('compile', () => {
    expect(RELEASES).toEqual(expect.arrayContaining(['5fd6374', '5746129', '7153f39']));
    expect(ts.formatDiagnostics(errors, ts.createCompilerHost({}))).toBe('');
  });

  test.each(RELEASES)('run: %s', (release) => {
    const { stderr, status } = runNode([join(outDir, `${release}.js`)]);
    expect([stderr, status]).toEqual(['', 0]);
  });
});
