import { remembered } from '../../support/cache.ts';
import type { Label, Statement, Tree, Variable } from '../tree/tree.ts';
import { isLoop, subtrees } from '../tree/walk.ts';

// What the shape of a statement tells: how it may end, and which variables it gives values.

export interface Flow {
  /** Whether the next statement may run. */
  readonly goesOn: boolean;
  /** The jumps that leave it. */
  readonly jumps: readonly (Statement & { readonly step: 'jump' })[];
  readonly returns: boolean;
}

const PLAIN: Flow = { goesOn: true, jumps: [], returns: false };

/** An expression has none, since the functions that are inlined in it jump to their own ends. */
export const flowOf: (statement: Statement) => Flow = /* @__PURE__ */ remembered(
  (statement: Statement): Flow => {
    const { step } = statement;
    if (step === 'do' || step === 'declare') return PLAIN;
    if (step === 'jump') return { goesOn: false, jumps: [statement], returns: false };
    if (step === 'return' || step === 'throw')
      return { goesOn: false, jumps: [], returns: step === 'return' };
    const inner = subtrees(statement).flatMap((tree) => ('step' in tree ? [flowOf(tree)] : []));
    const own: Label | undefined = 'label' in statement ? statement.label : undefined;
    const all = inner.flatMap(({ jumps }) => jumps);
    const jumps = all.filter(({ label }) => label !== own);
    let goesOn = true;
    if (step === 'steps') goesOn = jumps.length < all.length || inner.every((one) => one.goesOn);
    if (step === 'if') goesOn = inner.length < 2 || inner.some((one) => one.goesOn);
    return { goesOn, jumps, returns: inner.some(({ returns }) => returns) };
  },
);

function addAssigned(tree: Tree, variables: Set<Variable>): void {
  if ('variable' in tree && 'value' in tree) variables.add(tree.variable);
  else if ('parts' in tree) {
    // Text may do anything with a variable that it names.
    for (const part of tree.parts)
      if (typeof part === 'object' && 'hoisted' in part) variables.add(part);
  }
  for (const inner of subtrees(tree)) {
    if (!isLoop(inner)) addAssigned(inner, variables);
    else for (const variable of assignedIn(inner)) variables.add(variable);
  }
}

export const assignedIn: (tree: Tree) => ReadonlySet<Variable> = /* @__PURE__ */ remembered(
  (tree: Tree) => {
    const variables = new Set<Variable>();
    if ('step' in tree && tree.step === 'each') variables.add(tree.at).add(tree.counter!.variable);
    addAssigned(tree, variables);
    return variables;
  },
);
