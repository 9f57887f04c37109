import type { Analysis } from '../analyse/analyse.ts';
import type { LoopFacts } from '../analyse/facts.ts';
import { isNeverNumber, numberIn } from '../analyse/prelude.ts';
import { nameOf } from '../names.ts';
import { Declined } from '../reasons.ts';
import { isNumeric } from '../tree/kinds.ts';
import type { LoopStatement, Tree } from '../tree/tree.ts';
import { forEachIn, isLoop, subtrees } from '../tree/walk.ts';
import { canSend } from './helpers.ts';

/** Visits all of a loop that threads run, which is all but its ways out. */
export function forEachStaying({ loop, exits }: LoopFacts, visit: (tree: Tree) => void): void {
  const ways = new Set<Tree | undefined>(exits.map(({ statement }) => statement));
  const walk = (tree: Tree): void => {
    if (ways.has(tree)) return;
    visit(tree);
    subtrees(tree).forEach(walk);
  };
  walk(loop);
}

/** The facts about a loop that threads can share. For any other it throws a `Declined`. */
export function splittable(loop: LoopStatement, analysis: Analysis, fastMath: boolean): LoopFacts {
  const facts = analysis.ofIndependent(loop);
  const decline = (why: string): never => {
    throw new Declined(loop.line, why);
  };
  if (facts.exits.some(({ way }) => way === 'jump'))
    decline('a `break` or a `return` may end it early; use `continue`');
  for (const state of facts.carried) {
    const name = nameOf(state.variable);
    if (state.as === 'total' && state.fold === '+' && !state.size && !fastMath) {
      decline(
        `the bits of the sum ${name} depend on the order of its terms; use fastMath, or write each to a field and add those afterwards`,
      );
    }
    if (state.as === 'counter' && !state.isOneStep && isNeverNumber(state.size))
      decline(`${name} counts in fractions, with several steps in a round`);
  }
  forEachIn(loop, (tree) => {
    // The analysis has seen to the rest. What a way out declares there, no thread could send.
    if ('step' in tree && tree.step === 'text') decline('it has a statement that stays JavaScript');
  });
  forEachStaying(facts, (tree) => {
    if ('leaf' in tree && !canSend(tree.input.layout, tree.leaf))
      decline('it reaches a bit field of over 32 bits, or one that is packed over as many');
  });
  return facts;
}

/** Whether a loop does nothing but arithmetic on one record after another. */
export function isPlain(facts: LoopFacts): boolean {
  const { loop, carried, memory } = facts;
  let isSo =
    !!loop.counter &&
    carried.length === 1 &&
    memory.footprints.every(({ index }) => numberIn(index?.steps.get(loop)) === 1);
  forEachStaying(facts, (tree) => {
    if ('step' in tree) isSo &&= tree === loop || (!isLoop(tree) && tree.step !== 'switch');
    else if ('leaf' in tree) isSo &&= tree.input.layout.aligned && isNumeric(tree.kind);
    else isSo &&= tree.op !== 'text' && tree.kind !== 'bigint';
  });
  return isSo;
}
