import { existsSync, readFileSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import ts from 'typescript';
import { afterAll, describe, expect, test } from 'vitest';
import { asKernels } from './support/as-kernels.js';
import { checker, commentExamples, examplesOf, program, symbols } from './support/declarations.js';
import {
  blocksOf,
  NODE_CHECKS,
  PAGES,
  scratchFolder,
  toJavaScript,
  writeProgram,
} from './support/examples.js';
import { CODEGEN, ROOT, runNode, withoutPolicyWarning } from './support/index.js';

const folder = scratchFolder();
afterAll(() => rmSync(folder, { recursive: true }));

function expectToRun(blocks, rewrite) {
  const { stderr, status } = runNode([
    ...(blocks.some(({ plugin }) => plugin) ? ['--import', 'named-typed-tuple/register'] : []),
    writeProgram(folder, blocks, NODE_CHECKS, toJavaScript, rewrite),
  ]);
  expect([withoutPolicyWarning(stderr), status]).toEqual(['', 0]);
}

// Blocks marked `browser` or `engine` are run by test/browser or test/engine.
// Those marked `codegen` need code generation, and a page with one marked `plugin` is run with that.
// The `ts` blocks are also checked by test/types.
const programs = PAGES.flatMap((page) =>
  ['js', 'ts'].map((language) => [
    page,
    language,
    blocksOf(page).filter(
      (block) =>
        !block.browser &&
        !block.engine &&
        (CODEGEN || !block.codegen) &&
        block.language === language,
    ),
  ]),
);

test.each(programs.filter(([, , blocks]) => blocks.length > 0))(
  'the examples of %s (%s) give their results',
  (_page, _language, blocks) => {
    expectToRun(blocks);
  },
);

const hasLoops = ([, , blocks]) =>
  blocks.some(({ code }) => asKernels(toJavaScript(code)) !== toJavaScript(code));

test.runIf(CODEGEN).each(programs.filter(hasLoops))(
  'the loops of %s (%s) give the same as kernels',
  (_page, _language, blocks) => {
    expectToRun(blocks, asKernels);
  },
);

test('a wrong result in an example would fail', () => {
  for (const code of ['1 + 1; // => 3', '1; // throws TypeError'])
    expect(() => expectToRun([{ code }])).toThrow();
});

test.each(PAGES)('the links of %s lead somewhere, and the README lists it', (page) => {
  const read = (path) => readFileSync(join(ROOT, path), 'utf8');
  for (const [, path, anchor] of read(page).matchAll(/\]\((?!https?:)([^)#]+)(?:#([^)]+))?\)/g)) {
    const target = join(dirname(page), path);
    expect(existsSync(join(ROOT, target)), target).toBe(true);
    if (anchor) expect(read(target).toLowerCase()).toContain(`# ${anchor.replaceAll('-', ' ')}\n`);
  }
  expect(page === 'README.md' || read('README.md').includes(`(${page})`)).toBe(true);
});

describe('doc comments', () => {
  test('are on every export, with an example', () => {
    expect(symbols.length).toBeGreaterThan(50);
    const bare = symbols.filter(
      (symbol) =>
        symbol.getDocumentationComment(checker).length === 0 || examplesOf(symbol).length === 0,
    );
    expect(bare.map(({ name }) => name)).toEqual([]);
  });

  test('have examples that give their results', () => {
    expectToRun([{ code: toJavaScript(commentExamples()).replace(/^ +/gm, '') }]);
  });

  test('stand on types that are free of `any`', () => {
    const own = program.getSourceFiles().filter(({ fileName }) => fileName.includes('/dist/'));
    const hasAny = (node) =>
      node.kind === ts.SyntaxKind.AnyKeyword || ts.forEachChild(node, hasAny);
    expect([own.length > 0, own.filter(hasAny).map(({ fileName }) => fileName)]).toEqual([
      true,
      [],
    ]);
  });
});
