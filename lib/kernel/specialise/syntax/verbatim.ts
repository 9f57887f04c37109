import { literal, literalKey } from '../../../support/codegen.ts';
import { keepName } from '../../parse/kept-names.ts';
import { shorthandKey } from '../../parse/outer-text.ts';
import type { Binding } from '../../parse/scopes.ts';
import { isReassigned } from '../../parse/scopes.ts';
import type { FunctionNode, Node, NodeOf } from '../../parse/syntax.ts';
import { childrenOf, isFunction, isWithin, targetsOf } from '../../parse/syntax.ts';
import { listOf, text } from '../../tree/build.ts';
import { isKind } from '../../tree/kinds.ts';
import type { Expression, TextPart } from '../../tree/tree.ts';
import type { Context } from '../context.ts';
import { outerAsWritten } from '../values/outer.ts';
import { realValue } from '../values/values.ts';

// Whatever a kernel does not understand stays JavaScript. Its text is kept, with real values inside.

/** The text of a node, with what `replace` gives in place of some nodes inside it. */
export function splice(
  context: Context,
  node: Node,
  children: readonly Node[],
  replace: (child: Node) => readonly TextPart[],
): TextPart[] {
  const { text: source, shorthands } = context.frame.parsed;
  const parts: TextPart[] = [];
  let at = node.start;
  for (const child of children) {
    parts.push(source.slice(at, child.start));
    if (shorthands.has(child))
      parts.push(shorthandKey(context.source(child), node.type === 'ObjectPattern'));
    parts.push(...replace(child));
    at = child.end;
  }
  return [...parts, source.slice(at, node.end)];
}

function identifiersIn(node: Node): Node[] {
  return node.type === 'Identifier' || node.type === 'ThisExpression'
    ? [node]
    : childrenOf(node).flatMap(identifiersIn);
}

/** The function that a binding stands for as long as it exists. */
export function functionOf(context: Context, binding: Binding): FunctionNode | undefined {
  const value =
    binding.value && (context.frame.parsed.keptNames.get(binding.value) ?? binding.value);
  const isDeclared = value?.type !== 'FunctionDeclaration' || value === binding.value;
  return isFunction(value) && isDeclared && !isReassigned(binding) ? value : undefined;
}

/** Notes that a function is needed as an object, so that its declaration must stay. */
export function keepFunction(context: Context, binding: Binding): void {
  const node = functionOf(context, binding);
  if (node) context.mark(context.functionMark({ parsed: context.frame.parsed, node }, 'kept'));
}

export function isKept(context: Context, node: Node): boolean {
  return context.has(context.functionMark({ parsed: context.frame.parsed, node }, 'kept'));
}

/** A function or a class that is not inlined. It may run at any time, and sees real values only. */
export function closureText(context: Context, node: Node): TextPart[] {
  // A variable of an inlined function is shared by all its calls, so nothing may close over it.
  context.stopInlining();
  const { free, keptNames, givenNames } = context.frame.parsed;
  const isOuter = (identifier: Node): boolean => {
    const binding = context.bindingOf(identifier);
    return binding ? !isWithin(binding.owner, node) : keptNames.has(free.get(identifier)!);
  };
  const identifiers = identifiersIn(node).filter(isOuter);
  const renamed = new Set(
    identifiers.flatMap((identifier) => {
      const binding = context.bindingOf(identifier);
      return binding && (binding.outer || context.variableOf(binding).name !== binding.name)
        ? [binding.name]
        : [];
    }),
  );
  const outer = new Set(identifiers);
  const changedIn = (parent: Node): Node[] =>
    childrenOf(parent).flatMap((child) =>
      outer.has(child) || renamed.has(givenNames.get(child)!) ? [child] : changedIn(child),
    );
  const textOf = (parent: Node): TextPart[] =>
    splice(context, parent, changedIn(parent), (child) =>
      outer.has(child) ? captured(context, child) : withName(givenNames.get(child), textOf(child)),
    );
  return textOf(node);
}

/** A name from outside a function that is not inlined. */
function captured(context: Context, identifier: Node): TextPart[] {
  const binding = context.bindingOf(identifier);
  if (!binding) return [context.facts.names.of(keepName, 'keepName')];
  if (binding.outer) return [outerAsWritten(context, identifier)];
  const variable = context.variableOf(binding);
  if (isKind(variable.kind, 'ref')) context.mark(`captured ${variable.name}`);
  if (context.has(`captured ${variable.name}`)) {
    context.explain(
      `${context.quote(identifier)} is used by a function that is not inlined, so it is a real ref; pass it to that function instead.`,
    );
  }
  context.note(variable, 'pinned');
  if (isKind(variable.kind, 'ref') || binding.writes.includes(identifier))
    context.widen(variable, 'unknown');
  keepFunction(context, binding);
  return [variable];
}

/** An anonymous function keeps the name that it has, whichever variable of ours it is given to. */
function withName(name: string | undefined, parts: TextPart[]): TextPart[] {
  if (name === undefined) return parts;
  if (!name) return asValue(parts);
  // With a computed key, V8 would also replace a static method called `name`.
  return [`({ ${literalKey(name)}: `, ...parts, ` })[${literal(name)}]`];
}

/** Gives a declared function or class its name back, if its variable has got another. */
export function restoredName(context: Context, binding: Binding): TextPart[] {
  const variable = context.variableOf(binding);
  if (variable.name === binding.name) return [];
  const restore = context.facts.names.of(restoreName, 'restoreName');
  return [`${restore}(`, variable, `, ${literal(variable.name)}, ${literal(binding.name)});`];
}

/** A class may have a `name` of its own. */
function restoreName(target: object, given: string, name: string): void {
  if (Object.getOwnPropertyDescriptor(target, 'name')?.value === given) keepName(target, name);
}

/** A value that is no reference, whatever it has been rewritten to. A member would pass on its `this`. */
const asValue = (parts: readonly TextPart[]): TextPart[] => ['(0, ', ...parts, ')'];

/** What is called, tagged or deleted. It is a reference just where the source has one. */
function referenceText(context: Context, node: Node): TextPart[] {
  if (node.type === 'ChainExpression') return chainText(context, node.expression);
  if (node.type === 'Identifier') return [realValue(context, node)];
  if (node.type !== 'MemberExpression') return asValue([realValue(context, node)]);
  const member = memberText(context, node);
  context.otherCode();
  return member;
}

/** A member that is assigned to, called or deleted, where its form matters. */
export function memberText(context: Context, node: NodeOf<'MemberExpression'>): TextPart[] {
  return splice(context, node, childrenOf(node), (child) => [realValue(context, child)]);
}

/** A pattern, or one target, that is given values of any kind. */
export function patternText(context: Context, node: Node): TextPart[] {
  if (node.type === 'MemberExpression') return memberText(context, node);
  if (node.type === 'Identifier') {
    const binding = context.bindingOf(node)!;
    if (binding.outer) {
      context.otherCode(node);
      return [outerAsWritten(context, node)];
    }
    const variable = context.variableOf(binding);
    context.widen(variable, 'unknown');
    context.assigned.set(variable, true);
    return [variable];
  }
  if (node.type === 'VariableDeclaration') {
    const [first] = targetsOf(node.declarations[0]!.id);
    const hoisted =
      node.kind === 'var' ||
      (first ? context.variableOf(context.bindingOf(first)!).hoisted : false);
    const declarators = node.declarations.map(({ id, init }): TextPart[] => {
      const value = init && realValue(context, init);
      return value ? [...patternText(context, id), ' = ', value] : patternText(context, id);
    });
    return [hoisted ? '' : `${node.kind} `, ...listOf(declarators)];
  }
  const children = childrenOf(node).flatMap((child) =>
    child.type === 'Property' ? childrenOf(child) : [child],
  );
  const keys = childrenOf(node).map(
    (child) => child.type === 'Property' && child.computed && child.key,
  );
  const isValue = (child: Node): boolean =>
    keys.includes(child as never) || (node.type === 'AssignmentPattern' && child === node.right);
  return splice(context, node, children, (child) =>
    isValue(child) ? [context.maybe(() => realValue(context, child))] : patternText(context, child),
  );
}

/** The parts of an optional chain keep their form, so that it ends where it did. */
function chainText(context: Context, node: Node): TextPart[] {
  const link =
    node.type === 'MemberExpression'
      ? node.object
      : node.type === 'CallExpression'
        ? node.callee
        : undefined;
  if (!link) return [realValue(context, node)];
  return splice(context, node, childrenOf(node), (child) => {
    if (child !== link) return operandText(context, child);
    const isLink = child.type === 'MemberExpression' || child.type === 'CallExpression';
    const isCalled = !isLink && node.type === 'CallExpression';
    const parts = (isCalled ? referenceText : chainText)(context, child);
    context.otherCode();
    return parts;
  });
}

/** Nodes that are no expression by themselves. */
const FRAGMENT = /^(SpreadElement|Property|TemplateElement|PrivateIdentifier)$/;

export function operandText(context: Context, node: Node): TextPart[] {
  if (!FRAGMENT.test(node.type)) return [realValue(context, node)];
  const isMethod = node.type === 'Property' && (node.method || node.kind !== 'init');
  const parts = splice(context, node, childrenOf(node), (child) =>
    isMethod && child === node.value ? closureText(context, child) : operandText(context, child),
  );
  if (node.type === 'SpreadElement' || (node.type === 'Property' && node.computed))
    context.otherCode(node);
  return parts;
}

/** An expression of which nothing is known. */
export function expressionText(context: Context, node: Node): Expression {
  const parts = context.maybe((): TextPart[] => {
    if (isFunction(node) || node.type === 'ClassExpression')
      return withName(context.frame.parsed.givenNames.get(node), closureText(context, node));
    if (node.type === 'ChainExpression') return chainText(context, node.expression);
    return splice(context, node, childrenOf(node), (child) => {
      const isTagged = node.type === 'TaggedTemplateExpression';
      if (isTagged && child === node.quasi) {
        return splice(context, child, childrenOf(child), (part) => operandText(context, part));
      }
      const isReference =
        child === Reflect.get(node, isTagged ? 'tag' : 'callee') || node.type === 'UnaryExpression';
      return (isReference ? referenceText : operandText)(context, child);
    });
  });
  if (!isFunction(node)) context.otherCode(node);
  return text('unknown', ...parts);
}
