import type {
  AnyNode,
  ArrowFunctionExpression,
  FunctionDeclaration,
  FunctionExpression,
} from 'acorn';
import { remembered } from '../../support/cache.ts';

export type Node = AnyNode;
export type NodeOf<Type extends Node['type']> = Extract<Node, { type: Type }>;
export type FunctionNode = ArrowFunctionExpression | FunctionDeclaration | FunctionExpression;

export function isFunction(node: Node | null | undefined): node is FunctionNode {
  return /Function/.test(node?.type ?? '');
}

export const lineOf = (node: Node): number => node.loc!.start.line;

/** Whether a child is a name that no variable has, such as a property's or a label's. */
function isPlainName(node: Node, key: string): boolean {
  if (key === 'label' || key === 'meta' || key === 'imported' || key === 'exported') return true;
  return (key === 'key' || key === 'property') && !(node as { computed?: boolean }).computed;
}

/** The nodes inside one, in the order of the text. */
export function childrenOf(node: Node): Node[] {
  const children: Node[] = [];
  for (const key in node) {
    const value: unknown = node[key as keyof Node];
    if (typeof value !== 'object' || value === null || isPlainName(node, key)) continue;
    for (const child of Array.isArray(value) ? value : [value]) {
      if (typeof child?.type === 'string') children.push(child);
    }
  }
  return children.sort((a, b) => a.start - b.start);
}

/** The name of a property in a literal or a pattern, unless it is computed. */
export function keyOf(property: Node): string | undefined {
  if (property.type !== 'Property' || property.computed) return undefined;
  const { key } = property;
  return key.type === 'Identifier' ? key.name : String((key as NodeOf<'Literal'>).value);
}

/** What a pattern assigns to: identifiers, and in an assignment members too. */
export function targetsOf(pattern: Node): Node[] {
  switch (pattern.type) {
    case 'ObjectPattern':
    case 'ArrayPattern':
      return childrenOf(pattern).flatMap(targetsOf);
    case 'Property':
      return targetsOf(pattern.value);
    case 'AssignmentPattern':
      return targetsOf(pattern.left);
    case 'RestElement':
      return targetsOf(pattern.argument);
    default:
      return [pattern];
  }
}

export function contains(node: Node, test: (inner: Node) => boolean): boolean {
  return test(node) || childrenOf(node).some((child) => contains(child, test));
}

export const isWithin = (inner: Node, outer: Node): boolean =>
  inner.start >= outer.start && inner.end <= outer.end;

export const isAnonymous = (node: Node): boolean =>
  /(Function|Class)Expression$/.test(node.type) && !Reflect.get(node, 'id');

/** The name that an anonymous function takes from the variable that it is given to, if any. */
export function givenName(node: Node, parent: Node): string {
  const isAssigned =
    parent.type === 'AssignmentPattern' ||
    (parent.type === 'AssignmentExpression' && /^(&&|\|\||\?\?)?=$/.test(parent.operator));
  const target = parent.type === 'VariableDeclarator' ? parent.id : isAssigned && parent.left;
  // A name in parentheses gives none.
  const names = target && target !== node && target.start === parent.start;
  return names && target.type === 'Identifier' ? target.name : '';
}

export const hasStrictBody = ({ body }: FunctionNode): boolean =>
  body.type === 'BlockStatement' &&
  body.body.some((statement) => Reflect.get(statement, 'directive') === 'use strict');

/** Whether code may still run after a `return` in it. */
export const hasFinally: (node: Node) => boolean = /* @__PURE__ */ remembered((node: Node) =>
  contains(node, (inner) => inner.type === 'TryStatement' && !!inner.finalizer),
);

/** Visits a node before those inside it. */
export function forEachNode(node: Node, visit: (inner: Node) => void): void {
  for (const stack = [node]; stack.length > 0; ) {
    const next = stack.pop()!;
    visit(next);
    for (const child of childrenOf(next).reverse()) stack.push(child);
  }
}

/** The text of a name, of a chain of plain members from one, or of `typeof` such a name. */
export function pathOf(node: Node): string | undefined {
  switch (node.type) {
    case 'Identifier':
      return node.name;
    case 'MetaProperty':
      return `${node.meta.name}.${node.property.name}`;
    case 'UnaryExpression': {
      const { operator, argument } = node;
      return operator === 'typeof' && argument.type === 'Identifier'
        ? `typeof ${argument.name}`
        : undefined;
    }
    case 'MemberExpression': {
      const { object, property, computed, optional } = node;
      const isPlain = !computed && !optional && object.type !== 'UnaryExpression';
      const start = isPlain && property.type === 'Identifier' && pathOf(object);
      return start ? `${start}.${pathOf(property)}` : undefined;
    }
    default:
      return undefined;
  }
}

export const isLoopNode = ({ type }: Node): boolean => /^(For|(Do)?While).*Statement$/.test(type);
