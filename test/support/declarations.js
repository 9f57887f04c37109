import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { ROOT } from './index.js';

// The package's exports as an editor sees them.

const { exports } = JSON.parse(readFileSync(join(ROOT, 'package.json')));
const entries = Object.entries(exports)
  .filter(([, conditions]) => conditions.default)
  .map(([name, { default: file }]) => ({
    specifier: `named-typed-tuple${name.slice(1)}`,
    file: join(ROOT, file.replace(/js$/, 'd.ts')),
  }));

export const program = ts.createProgram(
  entries.map(({ file }) => file),
  { module: ts.ModuleKind.NodeNext, noLib: true, types: [] },
);
export const checker = program.getTypeChecker();

const exportsOf = ({ file }) =>
  checker
    .getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file)))
    .filter(({ name }) => name !== 'default');
const resolve = (symbol) =>
  symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;

export const symbols = entries.flatMap(exportsOf).map(resolve);

export const examplesOf = (symbol) =>
  symbol
    .getJsDocTags()
    .filter(({ name }) => name === 'example')
    .map(({ text }) => ts.displayPartsToString(text));

/** One TypeScript program of every doc comment's example, after what they take for granted. */
export function commentExamples() {
  // Two entries may export one type.
  const seen = new Set();
  const isNew = ({ name }) => !seen.has(name) && seen.add(name);
  const imports = entries.map((entry) => {
    const names = exportsOf(entry)
      .filter(isNew)
      .map((symbol) => (resolve(symbol).flags & ts.SymbolFlags.Value ? '' : 'type ') + symbol.name);
    return `import { ${names} } from '${entry.specifier}';`;
  });
  return `${imports.join('\n')}
const Point = namedtypedtuple(['x', 'y']);
const Vec3 = namedtypedtuple(['x', 'y', 'z'], { dtype: 'float32' });
const Rgba = namedtypedtuple(['r', 'g', 'b', 'a'], { dtype: 'uint8' });
const User = schema({ namespace: 'app', name: 'User', fields: { id: 'uint32', name: 'string' } });
const Order = schema({ name: 'Order', fields: {} });
const wire = wireCodec(User);
${symbols
  .flatMap(examplesOf)
  .map((code) => `{\n${code}\n}`)
  .join('\n')}`;
}
