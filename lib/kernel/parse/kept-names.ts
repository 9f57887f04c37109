import type { Scopes } from './scopes.ts';
import { nameIn } from './scopes.ts';
import type { Node } from './syntax.ts';
import { isFunction } from './syntax.ts';

// esbuild's `keepNames` passes every named function to a helper outside the kernel: `const f =
// __name(() => {}, "f")`, or `function f() {} __name(f, "f")`. That only sets the function's name.

const HELPER = /^__name\d*$/;
const MINIFIED_HELPER = /^[\w$]{1,3}$/;
const IDENTIFIER = /^[\p{ID_Start}$_][\p{ID_Continue}$]*$/u;

/** What the helper does. */
export const keepName = (target: object, value: string): object =>
  Object.defineProperty(target, 'name', { value, configurable: true });

/** If this library is in the same bundle, this function shows what the bundler has done. */
function sample(): unknown {
  const innerFunction = (): void => {};
  return [innerFunction, innerFunction];
}

function isBundledWithoutNames(): boolean {
  return !String(sample).includes('innerFunction');
}

/** The function that a call gives its name to, if the call has the helper's form. */
function namedBy(call: Node, callee: Node, { bindingOf }: Scopes): Node | undefined {
  if (call.type !== 'CallExpression' || call.callee !== callee || call.arguments.length !== 2) {
    return undefined;
  }
  const [target, name] = call.arguments as [Node, Node];
  if (name.type !== 'Literal' || typeof name.value !== 'string' || !IDENTIFIER.test(name.value)) {
    return undefined;
  }
  if (isFunction(target)) return target;
  const value = bindingOf.get(target)?.value;
  return value?.type === 'FunctionDeclaration' ? value : undefined;
}

/**
 * The calls of the helper, each with the function that it names. A minified helper is known only by
 * its work, so then the source must be minified too, and every variable's function must go through it.
 */
export function findKeptNames(
  text: string,
  scopes: Scopes,
  outerNames: readonly Node[],
): Map<Node, Node> {
  const calls = new Map<Node, Node>();
  const name = outerNames[0] ? nameIn(outerNames[0]) : '';
  for (const callee of outerNames) {
    const call = scopes.free.get(callee)!;
    const target = nameIn(callee) === name && namedBy(call, callee, scopes);
    if (target) calls.set(call, target);
  }
  if (HELPER.test(name)) return calls;
  const bindings = [...new Set(scopes.bindingOf.values())];
  const named = new Set(calls.values());
  const isHelper =
    MINIFIED_HELPER.test(name) &&
    !isBundledWithoutNames() &&
    bindings.every(
      ({ name, value }) =>
        (name.length <= 2 || name === 'this') && (!isFunction(value) || named.has(value)),
    ) &&
    [...calls].every(([call]) => !/,\s"/.test(text.slice(call.start, call.end)));
  return isHelper ? calls : new Map();
}
