import type {
  AnyNode,
  ArrowFunctionExpression,
  FunctionDeclaration,
  FunctionExpression,
} from 'acorn';

export type Node = AnyNode;
export type NodeOf<Type extends Node['type']> = Extract<Node, { type: Type }>;
export type FunctionNode = ArrowFunctionExpression | FunctionDeclaration | FunctionExpression;

export function isFunction(node: Node | null | undefined): node is FunctionNode {
  return /Function/.test(node?.type ?? '');
}

export const lineOf = (node: Node): number => node.loc!.start.line;

/** Whether a child is a name that no variable has, such as a property's or a label's. */
function isPlainName(node: Node, key: string): boolean {
  if (key === 'label' || key === 'meta') return true;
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
