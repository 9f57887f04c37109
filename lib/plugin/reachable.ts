import type { Binding } from '../kernel/parse/scopes.ts';
import { isReassigned } from '../kernel/parse/scopes.ts';
import type { FunctionNode, Node } from '../kernel/parse/syntax.ts';
import { forEachNode, isFunction, isWithin, pathOf } from '../kernel/parse/syntax.ts';
import type { Module } from './parse-module.ts';

// Which functions a kernel may come to. Opening one costs bytes, and a little time for each closure.

/** Those of the language and its hosts that take a callback, and that are no kernels. */
const PLAIN_METHODS =
  /^(forEach|map|flatMap|filter|reduce(Right)?|some|every|find(Last)?(Index)?|(sort|toSorted)|from|replace(All)?|then|catch|finally|addEventListener)$/;

export class Reachable {
  readonly functions = new Set<FunctionNode>();
  /** Those that are given to `kernel`, each with the name of that kernel. */
  readonly kernels = new Map<FunctionNode, string>();
  readonly #module: Module;
  readonly #uses = new Map<Binding, Node[]>();

  constructor(module: Module) {
    this.#module = module;
    for (const [node, binding] of module.bindingOf) {
      if (!this.#uses.has(binding)) this.#uses.set(binding, []);
      if (!this.#declares(node)) this.#uses.get(binding)!.push(node);
    }
    forEachNode(module.program, (node) => {
      if (isFunction(node) && this.#isPassedOn(node)) this.functions.add(node);
      if (node.type === 'CallExpression' && node.arguments[0] && this.#isKernel(node.callee)) {
        const fn = this.#functionFor(node.arguments[0]);
        if (fn) this.kernels.set(fn, this.nameOf(node));
      }
    });
    // A set that grows is gone over to its end.
    for (const fn of this.functions) {
      forEachNode(fn, (node) => {
        const helper = node.type === 'Identifier' && this.#functionFor(node);
        if (helper && !isWithin(helper, fn)) this.functions.add(helper);
      });
    }
  }

  /** That of the variable or the property that a value is given to. */
  nameOf(value: Node): string {
    const parent = this.#module.parents.get(value)!;
    const target: Node | undefined = ['id', 'key', 'left']
      .map((key) => Reflect.get(parent, key))
      .find(Boolean);
    const name = target?.type === 'MemberExpression' ? target.property : target;
    return name && name !== value && !isFunction(parent) && 'name' in name ? `${name.name}` : '';
  }

  #declares(node: Node): boolean {
    const parent = this.#module.parents.get(node)!;
    return (
      node === Reflect.get(parent, 'id') ||
      (isFunction(parent) && parent.params.includes(node as never))
    );
  }

  #isKernel(callee: Node): boolean {
    const value = this.#module.bindingOf.get(callee)?.value;
    return /(^|\.)kernel$/.test(
      pathOf(value?.type === 'ImportSpecifier' ? value.imported : callee) ?? '',
    );
  }

  #functionFor(node: Node): FunctionNode | undefined {
    const value = isFunction(node) ? node : this.#module.bindingOf.get(node)?.value;
    return isFunction(value) ? value : undefined;
  }

  /** Whether a function's parameter is only ever called, and by that function itself. */
  #onlyCalls(callee: Node, index: number): boolean {
    const { bindingOf, parents } = this.#module;
    const [fn, binding] = [this.#functionFor(callee), bindingOf.get(callee)];
    const parameter = fn && !(binding && isReassigned(binding)) && bindingOf.get(fn.params[index]!);
    if (!parameter) return false;
    return this.#uses.get(parameter)!.every((use) => {
      let owner = parents.get(use)!;
      if (Reflect.get(owner, 'callee') !== use) return false;
      while (!isFunction(owner)) owner = parents.get(owner)!;
      return owner === fn;
    });
  }

  /** Whether the value of an expression may get any further than being called. */
  #escapes(value: Node): boolean {
    const { parents, bindingOf } = this.#module;
    const parent = parents.get(value)!;
    if (parent.type === 'ExpressionStatement') return false;
    if (parent.type !== 'CallExpression' && parent.type !== 'NewExpression') return true;
    const { callee } = parent;
    if (callee === value) return false;
    if (this.#isKernel(callee)) return true;
    if (callee.type === 'MemberExpression')
      return callee.computed || !PLAIN_METHODS.test(pathOf(callee.property) ?? '');
    if (callee.type === 'Identifier' && !bindingOf.has(callee))
      return /^(Map|Set|Array|Proxy)$/.test(callee.name);
    const index = parent.arguments.indexOf(value as never);
    const isSpread = parent.arguments.slice(0, index).some(({ type }) => type === 'SpreadElement');
    return isSpread || !this.#onlyCalls(callee, index);
  }

  #isPassedOn(fn: FunctionNode): boolean {
    const { parents, bindingOf } = this.#module;
    const parent = parents.get(fn)!;
    const declaration =
      parent.type === 'VariableDeclarator'
        ? parent
        : fn.type === 'FunctionDeclaration'
          ? fn
          : undefined;
    const binding = declaration?.id && bindingOf.get(declaration.id);
    if (!binding) return this.#escapes(fn);
    const statement = declaration === fn ? fn : parents.get(parent)!;
    return (
      /^Export/.test(parents.get(statement)!.type) ||
      this.#uses.get(binding)!.some((use) => this.#escapes(use))
    );
  }
}
