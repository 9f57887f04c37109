import { isKind } from '../tree/kinds.ts';
import type { Expression, Tree, Variable } from '../tree/tree.ts';
import { forEachIn, subtrees } from '../tree/walk.ts';

/** What a piece of a tree does with variables. */
export interface Uses {
  readonly reads: Map<Variable, number>;
  /** All that each is given. */
  readonly values: Map<Variable, Expression[]>;
  readonly declared: Set<Variable>;
}

export function usesOf(root: Tree): Uses {
  const { reads, values, declared }: Uses = {
    reads: new Map(),
    values: new Map(),
    declared: new Set(),
  };
  forEachIn(root, (tree) => {
    if ('step' in tree && tree.step === 'each') declared.add(tree.at).add(tree.counter!.variable);
    if (!('variable' in tree)) return;
    const { variable } = tree;
    if ('step' in tree) declared.add(variable);
    if (!('value' in tree)) reads.set(variable, (reads.get(variable) ?? 0) + 1);
    else if (tree.value) values.set(variable, [...(values.get(variable) ?? []), tree.value]);
  });
  return { reads, values, declared };
}

const isWide = (dtype: string): boolean => /float64|int32/.test(dtype);

/** Gives the test of whether an expression may come from a float64 or a 32-bit integer in memory. */
export function exactSources({ values }: Uses): (value: Expression) => boolean {
  const exact = new Set<Variable>();
  const isExact = (tree: Tree): boolean => {
    if (!('op' in tree)) return false;
    if (tree.op === 'variable') return exact.has(tree.variable);
    if (tree.op === 'load') return isWide(tree.leaf.encoding.dtype);
    if (tree.op !== 'read') return subtrees(tree).some(isExact);
    const { kind } = tree.object;
    if (tree.key.op === 'constant' && tree.key.value === 'length') return false;
    return isKind(kind, 'typed')
      ? isWide(kind.dtype)
      : isKind(kind, 'tuple') && isWide(kind.type.dtype);
  };
  for (let size = -1; size < exact.size; ) {
    size = exact.size;
    for (const [variable, given] of values) if (given.some(isExact)) exact.add(variable);
  }
  return isExact;
}
