import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { scratchFolder } from '../support/examples.js';
import { ROOT } from '../support/index.js';

function hasStaticBlock(source) {
  const visit = (node) => ts.isClassStaticBlockDeclaration(node) || ts.forEachChild(node, visit);
  return Boolean(visit(ts.createSourceFile('built.js', source, ts.ScriptTarget.Latest)));
}

test('no built file has a static class block, which Metro cannot parse', () => {
  const dist = join(ROOT, 'dist');
  const files = readdirSync(dist, { recursive: true }).filter((file) => /\.c?js$/.test(file));
  expect([files.length > 20, hasStaticBlock('f(class { static {} })')]).toEqual([true, true]);
  expect(files.filter((file) => hasStaticBlock(readFileSync(join(dist, file), 'utf8')))).toEqual(
    [],
  );
});

/** The statements that only construct, read, or call a borrowed method of a built-in. */
function droppableIn(source) {
  const found = [];
  const visit = (node) => {
    if (ts.isExpressionStatement(node)) {
      const inner = ts.isVoidExpression(node.expression)
        ? node.expression.expression
        : node.expression;
      const isRead = ts.isPropertyAccessExpression(inner) || ts.isElementAccessExpression(inner);
      const isBorrowed =
        ts.isCallExpression(inner) && /^[A-Z]\w*\.prototype\./.test(inner.getText());
      if (ts.isNewExpression(inner) || isRead || isBorrowed) found.push(node.getText());
    }
    ts.forEachChild(node, visit);
  };
  visit(ts.createSourceFile('source.ts', source, ts.ScriptTarget.Latest, true));
  return found;
}

test('no statement of lib has an effect that a bundler cannot see', () => {
  const droppable = ['new Probe(a);', 'void a.b;', 'a[0];', 'Array.prototype.keys.call(a);'];
  expect(droppableIn(`${droppable.join('')} a = new Probe(); a.b();`)).toEqual(droppable);
  const lib = join(ROOT, 'lib');
  const files = readdirSync(lib, { recursive: true }).filter((file) => file.endsWith('.ts'));
  expect(files.flatMap((file) => droppableIn(readFileSync(join(lib, file), 'utf8')))).toEqual([]);
});

const MAKES = `
  import { namedtypedtuple } from 'named-typed-tuple';
  import { Registry, schema } from 'named-typed-tuple/binary';
  import { optional } from 'named-typed-tuple/match';
  import { record } from 'named-typed-tuple/record';
  import { struct } from 'named-typed-tuple/struct';
  export const Point = namedtypedtuple(['x', 'y']);
  export const Body = struct({ at: Point, mass: 'float32' });
  export const User = schema({ name: 'User', fields: { id: 'uint32' } });
  export const registry = new Registry();
  export const maybe = optional(Number);
  export const price = record({ n: '1.5' }).getBigDecimal('n');`;

const uses = (maker) => `
  import type Big from 'big.js';
  import { type Registry, rowCodec } from 'named-typed-tuple/binary';
  import type { optional } from 'named-typed-tuple/match';
  import { list, struct } from 'named-typed-tuple/struct';
  import { Body, maybe, price, registry, User } from '${maker}';
  export const mass: number = list(Body).at(0)!.mass;
  export const x: number = struct({ body: Body })().body.at.x;
  export const id: number = rowCodec(User).decode(new Uint8Array()).id;
  export const same: [Registry, ReturnType<typeof optional>, Big | null] = [registry, maybe, price];
  // @ts-expect-error: the fields are known, and not any
  list(Body).at(0)!.speed;`;

test('what a CommonJS file makes type-checks in an ES module, and the reverse', () => {
  const folder = scratchFolder();
  const files = {
    'makes.cts': MAKES,
    'makes.mts': MAKES,
    'uses.cts': uses('./makes.mjs'),
    'uses.mts': uses('./makes.cjs'),
  };
  for (const [name, source] of Object.entries(files)) writeFileSync(join(folder, name), source);
  const program = ts.createProgram(
    Object.keys(files).map((name) => join(folder, name)),
    { module: ts.ModuleKind.NodeNext, strict: true, skipLibCheck: true, noEmit: true, types: [] },
  );
  const errors = ts.getPreEmitDiagnostics(program);
  rmSync(folder, { recursive: true });
  expect(
    errors.map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, '\n')),
  ).toEqual([]);
});
