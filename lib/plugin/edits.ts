import { MagicString } from 'magic-string';
import { openerCode } from '../kernel/opened.ts';
import { isReassigned } from '../kernel/parse/scopes.ts';
import type { FunctionNode, Node, NodeOf } from '../kernel/parse/syntax.ts';
import { givenName, hasStrictBody, isAnonymous, keyOf } from '../kernel/parse/syntax.ts';
import { js, literal, literalKey } from '../support/codegen.ts';
import type { Module } from './parse-module.ts';

// Puts the calls that open functions into a module. No function moves or changes its name or length,
// no line is added above another, and what is not used can still be shaken out.

const PURE = '/* @__PURE__ */ ';

type Class = NodeOf<'ClassDeclaration' | 'ClassExpression'>;

/** A method, a getter or a setter, with the arguments that open it. */
export type Member = readonly [
  definition: NodeOf<'MethodDefinition' | 'Property'>,
  opening: string,
];

const helpersCode = (prefix: string, global: string): string => js`
  ${openerCode(prefix, global)}
  function ${prefix}Named(holder, name) {
    return holder[name];
  }
  function ${prefix}Members(owner, members) {
    for (const [key, side, isInherited, text, scope] of members) {
      const fn = ${global}.Object.getOwnPropertyDescriptor(isInherited ? owner.prototype : owner, key)?.[side];
      // A class's static code may have put another function there.
      if (fn?.name === (side === 'value' ? key : side + ' ' + key)) ${prefix}(fn, text, scope);
    }
    return owner;
  }`;

/** The name of a member that is known beforehand. */
export function memberKey(member: Node): string | undefined {
  if (!('key' in member) || member.key.type === 'PrivateIdentifier') return undefined;
  return keyOf({ ...member, type: 'Property' } as Node);
}

export class Edits {
  readonly code: MagicString;
  /** No name in the module begins with it. */
  readonly prefix: string;
  readonly #module: Module;
  readonly #ended = new Set<number>();

  constructor(module: Module) {
    this.#module = module;
    this.code = new MagicString(module.code);
    this.prefix = '$open';
    while (module.code.includes(this.prefix)) this.prefix += '$';
  }

  /** Outer nodes must be wrapped first. */
  #wrap({ start, end }: Node, before: string, after: string): void {
    this.code.appendRight(start, before).prependLeft(end, after);
  }

  /** The name that an anonymous function or class takes from where it stands; `undefined` if it is computed. */
  #nameFor(node: Node): string | undefined {
    const parent = this.#module.parents.get(node)!;
    if (!isAnonymous(node)) return '';
    if (parent.type === 'ExportDefaultDeclaration') return 'default';
    if (!('key' in parent) || parent.key === node) return givenName(node, parent);
    if (parent.key.type === 'PrivateIdentifier') return `#${parent.key.name}`;
    return parent.type === 'Property' && keyOf(parent) === '__proto__' ? '' : memberKey(parent);
  }

  /** Nothing can go on from an arrow's body, but the next line may from a call that is put around it. */
  #endStatement(arrow: Node): void {
    const { parents } = this.#module;
    let whole = arrow;
    while (whole.type !== 'Program' && parents.get(whole)!.end === arrow.end)
      whole = parents.get(whole)!;
    const isHead = /^For/.test(parents.get(whole)?.type ?? '');
    if (
      isHead ||
      !/^Program$|Statement$|Declaration$|^PropertyDefinition$/.test(whole.type) ||
      this.#ended.has(arrow.end)
    )
      return;
    this.#ended.add(arrow.end);
    this.code.appendLeft(arrow.end, ';');
  }

  /** Passes an expression through a helper. */
  #through(node: Node, helper: string, rest: string): void {
    const name = this.#nameFor(node);
    if (name === undefined) return;
    if (node.type === 'ArrowFunctionExpression') this.#endStatement(node);
    this.#wrap(node, `(${PURE}${helper}(`, `, ${rest}))`);
    if (name)
      this.#wrap(
        node,
        `${PURE}${this.prefix}Named({ ${literalKey(name)}: `,
        ` }, ${literal(name)})`,
      );
  }

  /** Adds a statement before all others of a block, since its functions can be used from there on. */
  #first(block: NodeOf<'Program' | 'BlockStatement' | 'StaticBlock'>, statement: string): void {
    const directive = (block.body as Node[]).findLast(
      (node) => 'directive' in node && node.directive,
    );
    const { code } = this.#module;
    const top =
      block.type === 'Program'
        ? (/^#!.*\n/.exec(code)?.[0].length ?? 0)
        : code.indexOf('{', block.start) + 1;
    // Some tools read a comment such as `@jsx` only before the first statement.
    const firstImport = block.body[0]?.type === 'ImportDeclaration' ? block.body[0] : undefined;
    this.code.appendLeft((directive ?? firstImport)?.end ?? top, `;${statement}`);
  }

  /** Where a function can be given one more parameter with no other change, and what goes before that. */
  #afterParameters(fn: NodeOf<'FunctionDeclaration'>): [at: number, comma: string] | undefined {
    const last = fn.params.at(-1);
    if (!this.#module.isStrict || hasStrictBody(fn as FunctionNode) || last?.type === 'RestElement')
      return undefined;
    if (last) return [last.end, ', '];
    const opening = /^\s*\((?=\s*\))/.exec(this.#module.code.slice(fn.id!.end, fn.body.start));
    return opening ? [fn.id!.end + opening[0].length, ''] : undefined;
  }

  #openDeclaration(fn: NodeOf<'FunctionDeclaration'>, opening: string): void {
    const { parents, bindingOf, program } = this.#module;
    const binding = fn.id && bindingOf.get(fn.id);
    const block = /^Export/.test(parents.get(fn)!.type) ? program : parents.get(fn)!;
    if (binding?.declarations !== 1 || !/^(Program|BlockStatement|StaticBlock)$/.test(block.type))
      return;
    const call = `${this.prefix}(${binding.name}, ${opening});`;
    const place = block === program && !isReassigned(binding) && this.#afterParameters(fn);
    if (!place) {
      this.#first(block as NodeOf<'BlockStatement'>, call);
      return;
    }
    // The default of an unused parameter makes a bundler keep the call just if it keeps the function.
    // Unlike a statement, it costs an optimised call nothing.
    const opened = `${this.prefix}_${binding.name}`;
    this.#first(program, `var ${opened} = ${PURE}${call}`);
    this.code.appendLeft(place[0], `${place[1]}${this.prefix}Kept = typeof ${opened}`);
  }

  /** `opening` is the code of its text and its scope. */
  openFunction(fn: FunctionNode, opening: string): void {
    if (fn.type === 'FunctionDeclaration') this.#openDeclaration(fn, opening);
    else this.#through(fn, this.prefix, opening);
  }

  #openClass(node: Class, list: string): void {
    const { parents, types } = this.#module;
    const [parent, name, helper] = [parents.get(node)!, node.id?.name, `${this.prefix}Members`];
    const isDefault = parent.type === 'ExportDefaultDeclaration';
    if (!name) {
      this.code.prependLeft(node.end, ';');
      this.#wrap(
        node,
        `${PURE}${helper}(${this.prefix}Named({ default: `,
        ` }, 'default'), ${list})`,
      );
    } else if (Reflect.get(node, 'abstract') || [...types.namespaces.values()].includes(name)) {
      // TypeScript needs these to stay declarations.
      this.code.prependLeft(node.end, ` ${helper}(${name}, ${list});`);
    } else {
      if (isDefault)
        this.code.remove(
          parent.start,
          this.#module.code.indexOf('default', parent.start) + 'default'.length,
        );
      this.#wrap(
        node,
        `let ${name} = ${PURE}${helper}(`,
        `, ${list});${isDefault ? ` export { ${name} as default };` : ''}`,
      );
    }
  }

  openMembers(owner: Class | NodeOf<'ObjectExpression'>, members: readonly Member[]): void {
    const entries = members.map(([member, opening]) => {
      const side = member.kind === 'get' || member.kind === 'set' ? member.kind : 'value';
      const isInherited = member.type === 'MethodDefinition' && !member.static;
      return `[${literal(memberKey(member)!)}, '${side}', ${+isInherited}, ${opening}]`;
    });
    const list = `[${entries.join(', ')}]`;
    if (owner.type === 'ClassDeclaration') this.#openClass(owner, list);
    else this.#through(owner, `${this.prefix}Members`, list);
  }

  addHelpers(): void {
    const { declaredIn, program, code } = this.#module;
    const global = declaredIn.get(program)?.has('globalThis')
      ? "Function('return this')()"
      : 'globalThis';
    // A comment that names a source map must stay the last.
    const end = /\n\/\/# sourceMappingURL=\S+\s*$/.exec(code)?.index ?? code.length;
    this.code.appendRight(end, `\n${helpersCode(this.prefix, global)}\n`);
  }
}
