import type { Node, NodeOf } from './syntax.ts';
import { keyOf } from './syntax.ts';

/** The code of an object, and then the keys that lead on from it. A computed key is `null`. */
type Path = readonly [object: string, ...keys: (string | null)[]];

/** A variable of a function's head, and a place that it may have its value from. */
export interface HeadRead {
  readonly name: string;
  readonly path: Path;
}

/** The places that an expression which only reads may give the value of. */
export function pathsOf(node: Node): Path[] {
  switch (node.type) {
    case 'Identifier':
      return [[node.name]];
    case 'ThisExpression':
      return [['this']];
    case 'ChainExpression':
      return pathsOf(node.expression);
    case 'LogicalExpression':
      return [...pathsOf(node.left), ...pathsOf(node.right)];
    case 'MemberExpression': {
      const key = node.computed ? null : (node.property as NodeOf<'Identifier'>).name;
      return pathsOf(node.object).map((path) => [...path, key]);
    }
    default:
      return [];
  }
}

export function readsOf(pattern: Node, paths: readonly Path[]): HeadRead[] {
  const inside = (target: Node, key: string | null): HeadRead[] =>
    readsOf(
      target,
      paths.map((path) => [...path, key]),
    );
  switch (pattern.type) {
    case 'Identifier':
      return paths.flatMap((path) => (path.length > 1 ? [{ name: pattern.name, path }] : []));
    case 'AssignmentPattern':
      return readsOf(pattern.left, [...paths, ...pathsOf(pattern.right)]);
    case 'ObjectPattern':
      return pattern.properties.flatMap((property) =>
        property.type === 'Property' ? inside(property.value, keyOf(property) ?? null) : [],
      );
    case 'ArrayPattern':
      return pattern.elements.flatMap((element, index) =>
        element ? inside(element, `${index}`) : [],
      );
    default:
      return [];
  }
}
