import { parse } from 'acorn';
import { quote } from '../../support/errors.ts';
import { Declined } from '../reasons.ts';
import type { Scopes } from './scopes.ts';
import { nameIn } from './scopes.ts';
import type { FunctionNode, Node } from './syntax.ts';
import { forEachNode, isFunction, isWithin, lineOf } from './syntax.ts';

// What would have another meaning once a function is compiled anew. Each check throws a `Declined`.

/** The language's own globals, and `console`. A host's others, such as `name` or `top`, are too often an outer variable. */
export const BUILT_INS: ReadonlySet<string> = /* @__PURE__ */ new Set(
  `AggregateError Array ArrayBuffer Atomics BigInt BigInt64Array BigUint64Array Boolean console DataView Date
  decodeURI decodeURIComponent encodeURI encodeURIComponent Error EvalError FinalizationRegistry
  Float16Array Float32Array Float64Array globalThis Infinity Int16Array Int32Array Int8Array Intl
  isFinite isNaN Iterator JSON Map Math NaN Number Object parseFloat parseInt Promise Proxy RangeError
  ReferenceError Reflect RegExp Set SharedArrayBuffer String Symbol SyntaxError TypeError Uint16Array
  Uint32Array Uint8Array Uint8ClampedArray undefined URIError WeakMap WeakRef WeakSet`.split(/\s+/),
);

/** In a script, `<!--` and a line's first `-->` begin a comment. A source does not tell whether it is of one. */
export function checkComments(text: string): void {
  if (!/<!--|-->/.test(text)) return;
  const starts: number[] = [];
  try {
    const onComment = (_isBlock: boolean, _comment: string, start: number): number =>
      starts.push(start);
    parse(text, { ecmaVersion: 'latest', sourceType: 'script', onComment });
  } catch {
    // It is then of a module, but generated code would be a script.
  }
  const start = starts.find((at) => text[at] !== '/');
  if (start === undefined) return;
  throw new Declined(
    text.slice(0, start).split('\n').length,
    'In a script, "<!--" and "-->" begin comments; put a space into it, or write "//".',
  );
}

const listOf = (nodes: readonly Node[]): string => {
  const names = [...new Set(nodes.map(nameIn))].map((name) => quote(name));
  const last = names.pop()!;
  return names.length > 0 ? `names ${names.join(', ')} and ${last}` : `name ${last}`;
};

export function checkOuterNames(names: readonly Node[], { written }: Scopes): void {
  if (names.length === 0) return;
  const assigned = names.filter((name) => written.has(name));
  const read = names.filter((name) => !assigned.some((one) => nameIn(one) === nameIn(name)));
  const deeds = [
    ...(read.length > 0 ? [`uses the outer ${listOf(read)}`] : []),
    ...(assigned.length > 0 ? [`assigns to the outer ${listOf(assigned)}`] : []),
  ];
  const them = new Set(names.map(nameIn)).size > 1 ? 'them' : 'it';
  const form =
    assigned.length > 0 ? ', in an object' : them === 'it' ? ' as an argument' : ' as arguments';
  throw new Declined(
    lineOf(names[0]!),
    `The function ${deeds.join(', and ')}; pass ${them} in${form}, or build its module with the plugin of "named-typed-tuple/plugin".`,
  );
}

/** Why a node cannot stand in generated code. `privateNames` are those of the function's own classes. */
function obstacleIn(node: Node, privateNames: ReadonlySet<string>): string | undefined {
  if (node.type === 'WithStatement') return 'A function that has "with" is not compiled.';
  if (
    node.type === 'ImportExpression' ||
    (node.type === 'MetaProperty' && node.meta.name === 'import')
  )
    return 'The function uses "import", which only its module can; pass in what that gives.';
  if (node.type === 'VariableDeclaration' && /using/.test(node.kind))
    return 'A function that has "using" is not compiled; declare that outside, and make a kernel of the loop.';
  const key: Node | undefined = Reflect.get(
    node,
    node.type === 'MemberExpression' ? 'property' : 'left',
  );
  return key?.type === 'PrivateIdentifier' && !privateNames.has(key.name)
    ? `The function uses the private name "#${key.name}", which only its class can reach; make that a plain property, or pass its value in.`
    : undefined;
}

function checkSyntax(root: FunctionNode, text: string): void {
  if (!/\b(with|import|using)\b|#/.test(text)) return;
  const privateNames = new Set<string>();
  forEachNode(root, (node) => {
    if ('key' in node && node.key.type === 'PrivateIdentifier') privateNames.add(node.key.name);
  });
  forEachNode(root, (node) => {
    const obstacle = obstacleIn(node, privateNames);
    if (obstacle) throw new Declined(lineOf(node), obstacle);
  });
}

export function checkMeaning(
  root: FunctionNode,
  text: string,
  strict: boolean,
  { ownUses, bindingOf }: Scopes,
): void {
  if (root.async || root.generator) {
    throw new Declined(
      lineOf(root),
      'An async function or a generator is not compiled; make a kernel of its loop.',
    );
  }
  checkSyntax(root, text);
  const use = ownUses.get(root.type === 'ArrowFunctionExpression' ? undefined : root)?.[0];
  if (use) {
    throw new Declined(
      lineOf(use),
      `The function uses ${quote(text.slice(use.start, use.end))}; pass what it needs as an argument.`,
    );
  }
  for (const [identifier, { kind, writes, name, scope }] of bindingOf) {
    if (kind === 'const' && writes.length > 0) {
      throw new Declined(
        lineOf(writes[0]!),
        `The function assigns to the constant ${quote(name)}.`,
      );
    }
    if (kind !== 'var' && 'right' in scope && isWithin(identifier, scope.right)) {
      throw new Declined(
        lineOf(identifier),
        `The loop uses its own variable ${quote(name)} in what it goes over; rename one of the two.`,
      );
    }
    if (kind === 'function' && !strict && !isFunction(scope)) {
      throw new Declined(
        lineOf(identifier),
        'Outside strict mode, a function in a block is not compiled.',
      );
    }
  }
}
