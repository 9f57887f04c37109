import { parse } from 'acorn';
import { remembered } from '../../support/cache.ts';
import { quote } from '../../support/errors.ts';
import { Declined, orDeclined } from '../reasons.ts';
import { findKeptNames } from './kept-names.ts';
import type { Scopes } from './scopes.ts';
import { resolveScopes } from './scopes.ts';
import type { FunctionNode, Node, NodeOf } from './syntax.ts';
import { contains, isFunction, isWithin, lineOf } from './syntax.ts';

// The first stage: from a function to its syntax, or to the reason why it must run as written.

const MAX_SOURCE_LENGTH = 100_000;

/** The language's own globals. A host's, such as `name` or `top`, are too often an outer variable. */
export const BUILT_INS: ReadonlySet<string> = /* @__PURE__ */ new Set(
  `AggregateError Array ArrayBuffer Atomics BigInt BigInt64Array BigUint64Array Boolean DataView Date
  decodeURI decodeURIComponent encodeURI encodeURIComponent Error EvalError FinalizationRegistry
  Float16Array Float32Array Float64Array globalThis Infinity Int16Array Int32Array Int8Array Intl
  isFinite isNaN Iterator JSON Map Math NaN Number Object parseFloat parseInt Promise Proxy RangeError
  ReferenceError Reflect RegExp Set SharedArrayBuffer String Symbol SyntaxError TypeError Uint16Array
  Uint32Array Uint8Array Uint8ClampedArray undefined URIError WeakMap WeakRef WeakSet`.split(/\s+/),
);

export interface Parsed extends Scopes {
  /** The source, inside what made it an expression. Nodes count their places in this. */
  readonly text: string;
  readonly root: FunctionNode;
  readonly strict: boolean;
  /** The calls that a bundler has added to keep a function's name, each with that function. */
  readonly keptNames: ReadonlyMap<Node, Node>;
}

function syntaxOf(text: string, strict: boolean): FunctionNode | undefined {
  try {
    const sourceType = strict ? 'module' : 'script';
    const { body } = parse(text, { ecmaVersion: 'latest', sourceType, locations: true });
    const { expression } = body[0] as NodeOf<'ExpressionStatement'>;
    const node =
      expression.type === 'ObjectExpression'
        ? (expression.properties[0] as NodeOf<'Property'>).value
        : expression;
    return isFunction(node) ? node : undefined;
  } catch {
    return undefined;
  }
}

/** In a script, `<!--` and a line's first `-->` begin a comment. A source does not tell whether it is of one. */
function checkComments(text: string): void {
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

/** Only a function of the old kind tells that it is not strict, by having a `caller`. */
function isSloppy(fn: object): boolean {
  try {
    return Reflect.get(fn, 'caller') !== undefined;
  } catch {
    return false;
  }
}

/** Throws for what has another meaning once the function is compiled anew. */
function checkMeaning({ root, text, ownUses, bindingOf, strict }: Omit<Parsed, 'keptNames'>): void {
  if (root.async || root.generator) {
    throw new Declined(
      1,
      'An async function or a generator is not compiled; make a kernel of its loop.',
    );
  }
  const isArrow = root.type === 'ArrowFunctionExpression';
  const use = ownUses
    .get(isArrow ? undefined : root)
    ?.find(({ type }) => isArrow || type !== 'ThisExpression');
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
  const isBound = ({ type, ...node }: Node): boolean =>
    /^(With|Import|Await.*Using)/.test(type) || /using/.test(Reflect.get(node, 'kind'));
  if (/\b(with|import|using)\b/.test(text) && contains(root, isBound)) {
    throw new Declined(1, 'A function that has "with", "using" or "import" is not compiled.');
  }
}

export function parseSource(source: string, mayBeStrict = true): Parsed {
  if (source.length > MAX_SOURCE_LENGTH) {
    throw new Declined(1, `The function's source is longer than ${MAX_SOURCE_LENGTH} characters.`);
  }
  // A method's source is no expression until it is in an object.
  for (const text of [`(${source}\n)`, `({${source}\n})`]) {
    checkComments(text);
    for (const strict of mayBeStrict ? [true, false] : [false]) {
      const root = syntaxOf(text, strict);
      if (!root) continue;
      const parsed = { ...resolveScopes(root), text, root, strict };
      const outerNames = [...parsed.free.keys()].filter(({ name }) => !BUILT_INS.has(name));
      const keptNames = findKeptNames(text, parsed, outerNames);
      const outer = outerNames.find((identifier) => !keptNames.has(parsed.free.get(identifier)!));
      if (outer) {
        throw new Declined(
          lineOf(outer),
          `The function uses the outer name ${quote(outer.name)}; pass it in as an argument.`,
        );
      }
      checkMeaning(parsed);
      return { ...parsed, keptNames };
    }
  }
  throw new Declined(
    1,
    'The function has no source that can be read, as a bound or native one has none.',
  );
}

export const parseFunction = /* @__PURE__ */ remembered((fn: object): Parsed | Declined =>
  orDeclined(() => parseSource(Function.prototype.toString.call(fn), !isSloppy(fn))),
);
