import { parse } from 'acorn';
import { cached } from '../../support/cache.ts';
import { lineIn } from '../lines.ts';
import type { Description } from '../opened.ts';
import { textOf } from '../opened.ts';
import { Declined, orDeclined } from '../reasons.ts';
import { findKeptNames } from './kept-names.ts';
import { BUILT_INS, checkComments, checkMeaning, checkOuterNames } from './meaning.ts';
import type { Scopes } from './scopes.ts';
import { nameIn, resolveScopes } from './scopes.ts';
import type { FunctionNode, Node, NodeOf } from './syntax.ts';
import { forEachNode, isFunction, pathOf } from './syntax.ts';

// The first stage: from a function to its syntax, or to the reason why it must run as written.

export const MAX_SOURCE_LENGTH = 100_000;

export interface Syntax {
  /** The source, inside what made it an expression. Nodes count their places in this. */
  readonly text: string;
  readonly root: FunctionNode;
  readonly strict: boolean;
}

export interface Parsed extends Scopes, Syntax {
  /** The calls that a bundler has added to keep a function's name, each with that function. */
  readonly keptNames: ReadonlyMap<Node, Node>;
  /** Whether the plugin has opened it, so that it has a scope, and lines of its file. */
  readonly isOpened: boolean;
}

function rootOf(text: string, strict: boolean): FunctionNode | undefined {
  try {
    const sourceType = strict ? 'module' : 'script';
    const options = { ecmaVersion: 'latest', locations: true, checkPrivateFields: false } as const;
    const { expression } = parse(text, { ...options, sourceType })
      .body[0] as NodeOf<'ExpressionStatement'>;
    const node =
      expression.type === 'ObjectExpression'
        ? (expression.properties[0] as NodeOf<'Property'>).value
        : expression;
    return isFunction(node) ? node : undefined;
  } catch {
    return undefined;
  }
}

export function syntaxOf(source: string, mayBeStrict: boolean): Syntax {
  if (source.length > MAX_SOURCE_LENGTH) {
    throw new Declined(1, `The function's source is longer than ${MAX_SOURCE_LENGTH} characters.`);
  }
  // A method's source is no expression until it is in an object, and a private one's not even there.
  for (const text of [`(${source}\n)`, `({${source.replace(/^((?:[gs]et\s*)?)#/, '$1 ')}\n})`]) {
    checkComments(text);
    for (const strict of mayBeStrict ? [true, false] : [false]) {
      const root = rootOf(text, strict);
      if (root) return { text, root, strict };
    }
  }
  throw new Declined(
    1,
    'The function has no source that can be read, as a bound or native one has none.',
  );
}

/** Gives the nodes the lines of their file, and makes one identifier of an outer name that is more. */
function applyDescription({ root }: Syntax, [file, lines, outer]: Description): void {
  const names = new Set(outer.map(([name]) => name));
  const base = lineIn(file, 0);
  forEachNode(root, (node) => {
    const own = node.loc!.start.line - 1;
    const line = base + (typeof lines === 'number' ? lines + own : lines[own]!);
    node.loc = { ...node.loc!, start: { line, column: 0 } };
    const name = node.type !== 'Identifier' && pathOf(node);
    if (!name || !names.has(name)) return;
    Object.assign(node, { type: 'Identifier', name });
    for (const key of ['object', 'property', 'argument', 'meta']) Reflect.deleteProperty(node, key);
  });
}

function resolve(syntax: Syntax, description?: Description): Parsed {
  const { root, text, strict } = syntax;
  const shown = new Map(description?.[2].map(([name, sort], at) => [name, { at, sort }]));
  const scopes = resolveScopes(root, shown);
  checkMeaning(root, text, strict, scopes);
  const outerNames = [...scopes.free.keys()].filter(
    (name) => !BUILT_INS.has(nameIn(name)) || scopes.written.has(name),
  );
  const keptNames = findKeptNames(text, scopes, outerNames);
  checkOuterNames(
    outerNames.filter((name) => !keptNames.has(scopes.free.get(name)!)),
    scopes,
  );
  return { ...scopes, ...syntax, keptNames, isOpened: !!description };
}

export const parseSource = (source: string): Parsed => resolve(syntaxOf(source, true));

// A function's key is all that its syntax depends on: its source, after one of these marks or after
// the plugin's description. So closures of one text are parsed once.
const SLOPPY = '!';
const OPENED = '[';
const STRICT = ' ';

/** Only a function of the old kind tells that it is not strict, by having a `caller`. */
function isSloppy(fn: object, source: string): boolean {
  try {
    return (
      /^function\b/.test(source) &&
      !source.includes('[native code]') &&
      Reflect.get(fn, 'caller') !== undefined
    );
  } catch {
    return false;
  }
}

/** A minifier that renames properties is usually told to take those with an underscore. */
const hasRenamedProperty = (text: string, source: string): boolean =>
  !!text
    .slice(text.indexOf('\n'))
    .match(/(?<=[\w$)\]?]\.)(_[\w$]*|[\w$]+_)(?![\w$])/g)
    ?.some((key) => !source.includes(key));

const keys = new WeakMap<object, string>();

export function functionKey(fn: object): string {
  const known = keys.get(fn) ?? textOf(fn);
  if (known !== undefined) return known;
  const source = Function.prototype.toString.call(fn);
  return (isSloppy(fn, source) ? SLOPPY : STRICT) + source;
}

const descriptionIn = (key: string): Description | undefined =>
  key[0] === OPENED ? JSON.parse(key.slice(0, key.indexOf('\n'))) : undefined;

/** Its syntax, whether or not it can be compiled. */
export function syntaxFor(key: string): Syntax {
  const description = descriptionIn(key);
  if (!description) return syntaxOf(key.slice(1), key[0] === STRICT);
  const syntax = syntaxOf(key.slice(key.indexOf('\n') + 1), description[3]);
  applyDescription(syntax, description);
  return syntax;
}

/** What messages call a function. */
export function nameFor(fn: { readonly name: unknown }): string {
  return descriptionIn(functionKey(fn))?.[4] || (typeof fn.name === 'string' ? fn.name : '');
}

export const parseKey: (key: string) => Parsed | Declined = /* @__PURE__ */ cached(
  (key) => orDeclined(() => resolve(syntaxFor(key), descriptionIn(key))),
  undefined,
  2 ** 20,
  4096,
);

export function parseFunction(fn: object): Parsed | Declined {
  const key = functionKey(fn);
  const source = Function.prototype.toString.call(fn);
  const own = key[0] === OPENED && hasRenamedProperty(key, source) ? STRICT + source : key;
  keys.set(fn, own);
  return parseKey(own);
}
