import { quote } from '../../support/errors.ts';
import { Declined } from '../reasons.ts';
import type { FunctionNode, Node, NodeOf } from './syntax.ts';
import { childrenOf, givenName, isAnonymous, isFunction, lineOf, targetsOf } from './syntax.ts';

// Finds what each name in a function stands for.

const MAX_DEPTH = 400;

export interface Binding {
  readonly name: string;
  kind: 'var' | 'let' | 'const' | 'parameter' | 'function';
  /** The function or class whose code declares it, and the node whose scope has it. */
  readonly owner: Node;
  readonly scope: Node;
  /** The function that it is declared as, or the expression that a declaration gives it. */
  value: Node | undefined;
  /** How many declarations give it a value. */
  declarations: number;
  /** The assignments to it, apart from those. */
  readonly writes: Node[];
  /** Whether a function inside its own makes one of those. */
  isWrittenInside: boolean;
  /** Whether it hides another binding of the kernel. */
  hides: boolean;
}

export interface Scopes {
  readonly bindingOf: ReadonlyMap<Node, Binding>;
  readonly declaredIn: ReadonlyMap<Node, ReadonlyMap<string, Binding>>;
  /** Identifiers that nothing in the function declares, each with the node around it. */
  readonly free: ReadonlyMap<NodeOf<'Identifier'>, Node>;
  /** For each function, its first use of `this`, `arguments`, `super` or `new.target`. */
  readonly ownUses: ReadonlyMap<Node | undefined, Node[]>;
  /** Identifiers that are both a key and a variable, as in `{ x }`. */
  readonly shorthands: ReadonlySet<Node>;
  /** The name that each anonymous function or class gets, unless it is a property's value. */
  readonly givenNames: ReadonlyMap<Node, string>;
}

interface Context {
  /** From the outside in. */
  readonly scopes: readonly Node[];
  readonly owner: Node;
  /** The function whose `this` it is; `undefined` outside all. */
  readonly receiver: Node | undefined;
}

const OPENS_SCOPE = /^(BlockStatement|For.*Statement|SwitchStatement|CatchClause)$/;

export function resolveScopes(root: FunctionNode): Scopes {
  const declaredIn = new Map<Node, Map<string, Binding>>();
  const ownUses = new Map<Node | undefined, Node[]>();
  const shorthands = new Set<Node>();
  const givenNames = new Map<Node, string>();
  const parameters = new Set<Binding>();
  const written = new Set<Node>();
  const uses: [identifier: NodeOf<'Identifier'>, parent: Node, context: Context][] = [];

  const declare = (
    pattern: Node,
    kind: Binding['kind'],
    scope: Node,
    { owner }: Context,
    value?: Node | null,
  ): void => {
    if (!declaredIn.has(scope)) declaredIn.set(scope, new Map());
    const bindings = declaredIn.get(scope)!;
    for (const target of targetsOf(pattern)) {
      const { name } = target as NodeOf<'Identifier'>;
      const binding = bindings.get(name) ?? {
        name,
        kind,
        owner,
        scope,
        value: undefined,
        declarations: 0,
        writes: [],
        isWrittenInside: false,
        hides: false,
      };
      bindings.set(name, binding);
      if (kind === 'parameter') parameters.add(binding);
      if (kind === 'function') binding.kind = kind;
      if (value !== null) binding.declarations++;
      if (value && target === pattern) binding.value = value;
    }
  };

  /** Declares what a node does, and gives the context of its children. */
  const enter = (node: Node, parent: Node, outer: Context): Context => {
    const scope = outer.scopes.at(-1)!;
    const inside = (changes: Partial<Context> = {}): Context => ({
      ...outer,
      scopes: [...outer.scopes, node],
      ...changes,
    });
    if (isAnonymous(node) && parent.type !== 'Property')
      givenNames.set(node, givenName(node, parent));
    if (isFunction(node)) {
      const inner = inside({
        owner: node,
        ...(node.type !== 'ArrowFunctionExpression' && { receiver: node }),
      });
      if (node.type === 'FunctionDeclaration') declare(node.id, 'function', scope, outer, node);
      for (const parameter of node.params) declare(parameter, 'parameter', node, inner);
      if (node.type !== 'FunctionExpression' || !node.id || node === root) return inner;
      // Its own name has a scope around it.
      declare(node.id, 'const', node.id, inner);
      return { ...inner, scopes: [...outer.scopes, node.id, node] };
    }
    switch (node.type) {
      case 'ClassDeclaration':
        declare(node.id!, 'let', scope, outer);
        return inside({ owner: node });
      case 'ClassExpression':
        if (node.id) declare(node.id, 'const', node, { ...outer, owner: node });
        return inside({ owner: node });
      case 'StaticBlock':
        return inside({ owner: node, receiver: node });
      case 'CatchClause':
        if (node.param) declare(node.param, 'let', node, outer);
        break;
      case 'VariableDeclaration': {
        const kind = node.kind === 'var' || node.kind === 'let' ? node.kind : 'const';
        const isLoopHead = 'left' in parent && parent.left === node;
        for (const { id, init } of node.declarations) {
          declare(
            id,
            kind,
            kind === 'var' ? outer.owner : scope,
            outer,
            isLoopHead ? undefined : (init ?? null),
          );
        }
        break;
      }
      case 'Property':
        if (node.shorthand) shorthands.add(targetsOf(node.value)[0]!);
        break;
      case 'UpdateExpression':
        written.add(node.argument);
        break;
      case 'AssignmentExpression':
      case 'ForInStatement':
      case 'ForOfStatement':
        for (const target of targetsOf(node.left)) written.add(target);
    }
    // A function's body has the scope of its parameters.
    return OPENS_SCOPE.test(node.type) && !isFunction(parent) ? inside() : outer;
  };

  const visit = (node: Node, parent: Node, outer: Context, depth: number): void => {
    if (depth > MAX_DEPTH) {
      throw new Declined(
        lineOf(node),
        `The function is nested more than ${MAX_DEPTH} levels deep.`,
      );
    }
    const isArguments = node.type === 'Identifier' && node.name === 'arguments';
    if (isArguments || /^(ThisExpression|Super|MetaProperty)$/.test(node.type)) {
      if (!ownUses.has(outer.receiver)) ownUses.set(outer.receiver, []);
      ownUses.get(outer.receiver)!.push(node);
    } else if (node.type === 'Identifier') {
      uses.push([node, parent, outer]);
    } else {
      const inner = enter(node, parent, outer);
      for (const child of childrenOf(node)) {
        const isOuter =
          (node.type === 'FunctionDeclaration' && child === node.id) ||
          (node.type === 'SwitchStatement' && child === node.discriminant);
        const isField = node.type === 'PropertyDefinition' && child === node.value;
        if (child === root.id) continue;
        visit(
          child,
          node,
          isOuter ? outer : isField ? { ...inner, receiver: node } : inner,
          depth + 1,
        );
      }
    }
  };
  visit(root, root, { scopes: [], owner: root, receiver: undefined }, 0);

  const bindingOf = new Map<Node, Binding>();
  const free = new Map<NodeOf<'Identifier'>, Node>();
  for (const [identifier, parent, { scopes, owner }] of uses) {
    // A parameter's default does not see what the function's body declares.
    const isVisible = (one: Binding): boolean =>
      !isFunction(one.scope) || identifier.start >= one.scope.body.start || parameters.has(one);
    const [binding, hidden] = scopes
      .flatMap((scope) => declaredIn.get(scope)?.get(identifier.name) ?? [])
      .filter(isVisible)
      .reverse();
    if (!binding) {
      free.set(identifier, parent);
      if (written.has(identifier)) {
        throw new Declined(
          lineOf(identifier),
          `The function assigns to the outer name ${quote(identifier.name)}; return the value instead.`,
        );
      }
      continue;
    }
    bindingOf.set(identifier, binding);
    if (hidden) binding.hides = true;
    if (!written.has(identifier)) continue;
    binding.writes.push(identifier);
    if (owner !== binding.owner) binding.isWrittenInside = true;
  }
  return { bindingOf, declaredIn, free, ownUses, shorthands, givenNames };
}

/** Whether a binding may ever have a second value. */
export const isReassigned = ({ declarations, writes }: Binding): boolean =>
  declarations !== 1 || writes.length > 0;
