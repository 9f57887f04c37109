import type { OuterSort } from '../kernel/opened.ts';
import { BUILT_INS } from '../kernel/parse/meaning.ts';
import type { Binding } from '../kernel/parse/scopes.ts';
import { isReassigned, nameIn } from '../kernel/parse/scopes.ts';
import type { FunctionNode, Node } from '../kernel/parse/syntax.ts';
import { contains, forEachNode, isWithin, pathOf } from '../kernel/parse/syntax.ts';
import { remembered } from '../support/cache.ts';
import type { Module } from './parse-module.ts';

// The outer names of a function, and the code that lets the compiler reach them.

export interface OuterName {
  readonly sort: OuterSort;
  isAssigned: boolean;
}

/** A bundler must see these where they are used, and `eval` could reach any name. */
const UNMOVABLE = /^(require|module|exports|eval|import\.meta(?!\.env\b))(\.|$)/;

/** `eval` may assign to any variable, and outside strict mode `arguments` may to a parameter. */
const hasHiddenWrites = /* @__PURE__ */ remembered(({ free, ownUses, isStrict }: Module) =>
  [...free.keys(), ...(isStrict ? [] : [...ownUses.values()].flat())].some((node) =>
    /^(eval|arguments)$/.test(nameIn(node)),
  ),
);

function sortOf(module: Module, binding: Binding | undefined): OuterSort {
  if (!binding) return 'global';
  const { kind, scope, value, name } = binding;
  if (kind === 'import') return 'import';
  const mayChange = kind === 'var' || isReassigned(binding) || hasHiddenWrites(module);
  if (kind !== 'const' && name !== 'this' && mayChange) return 'variable';
  const isLiteral =
    kind === 'const' && !!value && !contains(value, (node) => module.bindingOf.has(node));
  return scope === module.program || isLiteral ? 'constant' : 'fixed';
}

/** Whether a member must stay one, because it is called, assigned to or deleted. */
function isReference({ parents, written }: Module, node: Node, keepsThis: boolean): boolean {
  const parent = parents.get(node)!;
  const isCalled = node === Reflect.get(parent, 'callee') || node === Reflect.get(parent, 'tag');
  return (
    written.has(node) || Reflect.get(parent, 'operator') === 'delete' || (isCalled && keepsThis)
  );
}

/**
 * How many members of a name belong to it. A namespace must not be needed as an object, a `const enum`
 * may not be one, and a bundler may replace a global with its members.
 */
function depthOf({ types, bindingOf }: Module, binding: Binding | undefined): number {
  if (!binding) return Infinity;
  const isEnum = [...types.enums].some((id) => bindingOf.get(id) === binding);
  return +(isEnum || binding.value?.type === 'ImportNamespaceSpecifier');
}

/** `undefined` if it has one that cannot be shown. */
export function outerNamesOf(module: Module, fn: FunctionNode): Map<string, OuterName> | undefined {
  const { bindingOf, parents, written } = module;
  const [uses, fixed] = [[] as Node[], new Set<string | undefined>()];
  const around = (node: Node): Node[] => {
    const parent = parents.get(node)!;
    const isLink = pathOf(parent) !== undefined && node !== Reflect.get(parent, 'property');
    return isLink ? [parent, ...around(parent)] : [];
  };
  forEachNode(fn, (node) => {
    if (!/^(Identifier|ThisExpression|MetaProperty)$/.test(node.type) || node === fn.id) return;
    const binding = bindingOf.get(node);
    const isOwn = binding
      ? isWithin(binding.scope, fn) && binding.scope !== module.program
      : node.type === 'Identifier' &&
        (node.name === 'arguments' || (BUILT_INS.has(node.name) && !written.has(node)));
    if (!isOwn && pathOf(node) !== 'new.target') uses.push(node);
    // The compiler knows a longer name by its text, so that must mean the same wherever it stands.
    for (const link of around(node))
      if (isOwn || isReference(module, link, !binding)) fixed.add(pathOf(link));
  });

  const names = new Map<string, OuterName>();
  for (const node of uses) {
    const binding = bindingOf.get(node);
    const links = around(node).slice(0, depthOf(module, binding));
    const end = links.findIndex(
      (link) => fixed.has(pathOf(link)) || (!!binding && link.type === 'UnaryExpression'),
    );
    const name = pathOf((end < 0 ? links : links.slice(0, end)).at(-1) ?? node) ?? nameIn(node);
    if (UNMOVABLE.test(name) && !binding) return undefined;
    if (binding && isSeenOnlyInside(module, fn, binding)) return undefined;
    const own = names.get(name) ?? {
      sort: name === 'this' ? 'fixed' : sortOf(module, binding),
      isAssigned: false,
    };
    own.isAssigned ||= written.has(node);
    names.set(name, own);
  }
  return names;
}

/** A class's methods are opened outside it, where its own name must then mean that class too. */
function isSeenOnlyInside({ parents, bindingOf }: Module, fn: Node, binding: Binding): boolean {
  let owner = parents.get(fn);
  while (
    owner &&
    !(/^Class(Dec|Exp)/.test(owner.type) && bindingOf.get(Reflect.get(owner, 'id')) === binding)
  )
    owner = parents.get(owner);
  if (!owner) return false;
  const parent = parents.get(owner)!;
  const variable =
    owner.type === 'ClassDeclaration'
      ? binding
      : parent.type === 'VariableDeclarator' && bindingOf.get(parent.id);
  return !variable || variable.name !== binding.name || variable.writes.length > 0;
}

/** The code of a `Scope`. Its own names begin with `prefix`. */
export function scopeCode(names: ReadonlyMap<string, OuterName>, prefix: string): string {
  const [at, value] = [`${prefix}At`, `${prefix}Value`];
  const cases = [...names].flatMap(([name, { isAssigned }], index) => [
    `case ${index}: return ${name};`,
    ...(isAssigned ? [`case ${~index}: return ${name} = ${value};`] : []),
  ]);
  return cases.length === 0
    ? 'null'
    : `(${at}, ${value}) => { switch (${at}) { ${cases.join(' ')} } }`;
}
