import { isKind } from '../tree/kinds.ts';
import type { Expression, Statement, Tree, Variable } from '../tree/tree.ts';
import { forEachIn, subtrees } from '../tree/walk.ts';

/** Whether float32 cannot hold all of a dtype's values. */
export const isWide = (dtype: string): boolean => /float64|int32/.test(dtype);

/** A variable, or the name of a property, since two objects may be one. */
type Holder = Variable | string;

const propertyOf = ({ key }: { readonly key: Expression }): string =>
  key.op === 'constant' ? `${key.value}` : '';

/**
 * Gives the test of whether an expression may come from a float64 or a 32-bit integer in memory, by
 * whatever way. `given` are the parameters that do.
 */
export function wideSources(
  body: Statement,
  given: readonly Variable[],
): (value: Expression) => boolean {
  const wide = new Set<Holder>(given);
  const stores: [Holder, Expression][] = [];
  forEachIn(body, (tree) => {
    if ('variable' in tree && 'value' in tree && tree.value)
      stores.push([tree.variable, tree.value]);
    if ('op' in tree && tree.op === 'write' && isKind(tree.object.kind, 'object'))
      stores.push([propertyOf(tree), tree.value]);
    // Text may give anything to a variable that it names.
    for (const part of 'parts' in tree ? tree.parts : [])
      if (typeof part === 'object' && 'hoisted' in part) wide.add(part);
  });

  const comesFromWide = (tree: Tree): boolean => {
    if (!('op' in tree)) return false;
    if (tree.op === 'variable') return wide.has(tree.variable);
    if (tree.op === 'load') return isWide(tree.leaf.encoding.dtype);
    if (tree.op === 'text' && !tree.pure) return true;
    if (tree.op !== 'read') return subtrees(tree).some(comesFromWide);
    const { kind } = tree.object;
    if (isKind(kind, 'object')) return wide.has(propertyOf(tree));
    if (propertyOf(tree) === 'length') return false;
    return isKind(kind, 'typed')
      ? isWide(kind.dtype)
      : isKind(kind, 'tuple') && isWide(kind.type.dtype);
  };
  for (let size = -1; size < wide.size; ) {
    size = wide.size;
    for (const [holder, value] of stores) {
      if (!wide.has(holder) && comesFromWide(value)) wide.add(holder);
    }
  }
  return comesFromWide;
}
