import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { ROOT } from '../support/index.js';

const { exports } = JSON.parse(readFileSync(join(ROOT, 'package.json')));
const ENTRIES = Object.keys(exports).filter((entry) => exports[entry].default);
const OPTIONS = { module: ts.ModuleKind.NodeNext, noLib: true, types: [] };

const specifierOf = (entry) => `named-typed-tuple${entry.slice(1)}`;

/** The declarations that TypeScript finds for an import in a module of this kind. */
function typesOf(entry, kind) {
  const importer = join(ROOT, 'program.ts');
  const [cache, redirect] = [];
  return ts.resolveModuleName(specifierOf(entry), importer, OPTIONS, ts.sys, cache, redirect, kind)
    .resolvedModule.resolvedFileName;
}

// Node itself would give `require` the ES modules, so this asks for the file that jest gets.
const FORMATS = [
  ['an ES module', ts.ModuleKind.ESNext, (entry) => import(specifierOf(entry))],
  [
    'CommonJS',
    ts.ModuleKind.CommonJS,
    (entry) => createRequire(ROOT)(join(ROOT, exports[entry].require)),
  ],
];

const program = ts.createProgram(
  FORMATS.flatMap(([, kind]) => ENTRIES.map((entry) => typesOf(entry, kind))),
  OPTIONS,
);
const checker = program.getTypeChecker();

function declaredIn(entry, kind) {
  const module = checker.getSymbolAtLocation(program.getSourceFile(typesOf(entry, kind)));
  const symbols = checker.getExportsOfModule(module);
  // Unlike the exports, the properties of a module leave out types, and classes exported as types.
  const values = checker.getPropertiesOfType(checker.getTypeOfSymbol(module));
  const [all, ofValues] = [symbols, values].map((some) => some.map(({ name }) => name).sort());
  return { all, values: ofValues };
}

test.each(FORMATS)('each entry has the values that it declares, as %s', async (_, kind, load) => {
  const [declared, exported] = [{}, {}];
  for (const entry of ENTRIES) {
    declared[entry] = declaredIn(entry, kind).values;
    exported[entry] = Object.keys(await load(entry)).sort();
  }
  expect(declared).toEqual(exported);
  expect(declared['.']).toContain('default');
});

test('both formats declare the same names, types included', () => {
  const [modules, commonJs] = FORMATS.map(([, kind]) =>
    ENTRIES.map((entry) => declaredIn(entry, kind).all),
  );
  expect(modules).toEqual(commonJs);
});
