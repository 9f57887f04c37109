import type { OuterSort } from '../opened.ts';
import { Declined } from '../reasons.ts';
import type { FunctionNode, Node, NodeOf } from './syntax.ts';
import { childrenOf, givenName, isAnonymous, isFunction, lineOf, targetsOf } from './syntax.ts';

// Finds what each name in a function stands for.

const MAX_DEPTH = 400;

export interface Outer {
  readonly at: number;
  readonly sort: OuterSort;
}

/** A function's `this` is a parameter of that name. */
export interface Binding {
  readonly name: string;
  kind: 'var' | 'let' | 'const' | 'parameter' | 'function' | 'import' | 'outer';
  /** Of an outer name that the plugin has shown. */
  readonly outer?: Outer;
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
  /** Identifiers that nothing declares, and an arrow's `this`, each with the node around it. */
  readonly free: ReadonlyMap<Node, Node>;
  /** The identifiers that are assigned to, and those that a `new` begins with. */
  readonly written: ReadonlySet<Node>;
  readonly constructed: ReadonlySet<Node>;
  /** For each function, its uses of `arguments`, `super`, `new.target` and `import.meta`. */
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

const OPENS_SCOPE = /^(Program|BlockStatement|For.*Statement|SwitchStatement|CatchClause)$/;

/** Of an identifier, or of `this`. */
export const nameIn = (node: Node): string => (node.type === 'Identifier' ? node.name : 'this');

const createBinding = (name: string, kind: Binding['kind'], owner: Node, scope: Node): Binding => ({
  name,
  kind,
  owner,
  scope,
  value: undefined,
  declarations: 0,
  writes: [],
  isWrittenInside: false,
  hides: false,
});

function startOf(callee: Node): Node {
  if (callee.type === 'MemberExpression') return startOf(callee.object);
  return callee.type === 'TaggedTemplateExpression' ? startOf(callee.tag) : callee;
}

/** `shown` are the outer names that may be used. The plugin passes a whole module. */
export function resolveScopes(
  root: FunctionNode | NodeOf<'Program'>,
  shown?: ReadonlyMap<string, Outer>,
): Scopes {
  const declaredIn = new Map<Node, Map<string, Binding>>();
  const ownUses = new Map<Node | undefined, Node[]>();
  const shorthands = new Set<Node>();
  const givenNames = new Map<Node, string>();
  const parameters = new Set<Binding>();
  const written = new Set<Node>();
  const constructed = new Set<Node>();
  const uses: [identifier: Node, parent: Node, context: Context][] = [];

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
      const name = nameIn(target);
      const binding = bindings.get(name) ?? createBinding(name, kind, owner, scope);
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
      if (node.type === 'FunctionDeclaration' && node.id)
        declare(node.id, 'function', scope, outer, node);
      for (const parameter of node.params) declare(parameter, 'parameter', node, inner);
      if (node.type !== 'FunctionExpression' || !node.id || node === root) return inner;
      // Its own name has a scope around it.
      declare(node.id, 'const', node.id, inner);
      return { ...inner, scopes: [...outer.scopes, node.id, node] };
    }
    switch (node.type) {
      case 'ClassDeclaration':
        if (node.id) declare(node.id, 'let', scope, outer);
        return inside({ owner: node });
      case 'ClassExpression':
        if (node.id) declare(node.id, 'const', node, { ...outer, owner: node });
        return inside({ owner: node });
      case 'ImportDeclaration':
        for (const one of node.specifiers) declare(one.local, 'import', scope, outer, one);
        break;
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
      case 'NewExpression':
        constructed.add(startOf(node.callee));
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
    const { receiver } = outer;
    if (node.type === 'ThisExpression') {
      if (isFunction(receiver) && !declaredIn.get(receiver)?.has('this'))
        declare(node, 'parameter', receiver, { ...outer, owner: receiver });
      // That of a class's field stays as written, as the class does.
      if (!receiver || isFunction(receiver)) uses.push([node, parent, outer]);
    } else if (isArguments || node.type === 'Super' || node.type === 'MetaProperty') {
      if (!ownUses.has(receiver)) ownUses.set(receiver, []);
      ownUses.get(receiver)!.push(node);
    } else if (node.type === 'Identifier') {
      uses.push([node, parent, outer]);
    } else {
      const inner = enter(node, parent, outer);
      for (const child of childrenOf(node)) {
        const isOuter =
          (node.type === 'FunctionDeclaration' && child === node.id) ||
          (node.type === 'SwitchStatement' && child === node.discriminant);
        const isField = node.type === 'PropertyDefinition' && child === node.value;
        if (isFunction(root) && child === root.id) continue;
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
  const free = new Map<Node, Node>();
  const outside = new Map<string, Binding>();
  for (const [name, outer] of shown ?? [])
    outside.set(name, { ...createBinding(name, 'outer', root, root), outer });
  for (const [identifier, parent, { scopes, owner }] of uses) {
    // A parameter's default does not see what the function's body declares.
    const isVisible = (one: Binding): boolean =>
      !isFunction(one.scope) || identifier.start >= one.scope.body.start || parameters.has(one);
    const name = nameIn(identifier);
    const [binding = outside.get(name), hidden] = scopes
      .flatMap((scope) => declaredIn.get(scope)?.get(name) ?? [])
      .filter(isVisible)
      .reverse();
    if (!binding) {
      free.set(identifier, parent);
      continue;
    }
    bindingOf.set(identifier, binding);
    if (hidden) binding.hides = true;
    if (!written.has(identifier)) continue;
    binding.writes.push(identifier);
    if (owner !== binding.owner) binding.isWrittenInside = true;
  }
  return { bindingOf, declaredIn, free, written, constructed, ownUses, shorthands, givenNames };
}

/** Whether a binding may ever have a second value. */
export const isReassigned = ({ declarations, writes }: Binding): boolean =>
  declarations !== 1 || writes.length > 0;
