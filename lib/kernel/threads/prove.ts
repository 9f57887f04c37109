import type { Lifted } from '../lift/lift.ts';
import { loopLifter } from '../lift/lift.ts';
import { nameOf } from '../lift/lifter.ts';
import type { Variant } from '../program.ts';
import { Declined, orDeclined } from '../reasons.ts';
import type { LoopStatement, Tree } from '../tree/tree.ts';
import { forEachIn, isLoop, subtrees } from '../tree/walk.ts';
import { SplitLoop } from './split-loop.ts';

// Which loops can be split. The proof of independence is that of SIMD, and threads ask a little more.

function checkSplittable(loop: LoopStatement, { mayLeave, totals }: Lifted): void {
  const decline = (why: string): never => {
    throw new Declined(loop.line, why);
  };
  if (mayLeave) decline('a `break` or a `return` may end it early; use `continue`');
  for (const { variable, fold } of totals) {
    if (fold !== 'in order') continue;
    decline(
      `the bits of the sum ${nameOf(variable)} depend on the order of its terms; write each to a field, and add those afterwards`,
    );
  }
  // These take functions of the library, which a thread does not have.
  forEachIn(loop, (tree) => {
    if (!('op' in tree)) return;
    if (tree.op === 'real' || (tree.op === 'load' && tree.leaf.names))
      decline('it throws with a ref or with the name of an enum');
    if ('leaf' in tree && !tree.input.layout.aligned)
      decline('it reaches records that are packed or not aligned; copy them to another layout');
  });
}

/** The outermost loops that can be split, and what stopped the first of the others. */
export function proveLoops(
  { specialised: { body }, names, simdLoops }: Variant,
  fastMath: boolean,
): { splits: Map<LoopStatement, SplitLoop>; declined: Declined | undefined } {
  const lift = loopLifter(body, names, { fastMath: false, isProof: true });
  const splits = new Map<LoopStatement, SplitLoop>();
  let declined: Declined | undefined;

  const prove = (loop: LoopStatement): SplitLoop => {
    const lifted = lift(loop);
    checkSplittable(loop, lifted);
    forEachIn(loop.body, (inner) => {
      if (fastMath && isLoop(inner) && simdLoops.has(inner))
        throw new Declined(loop.line, 'only an inner loop of it takes SIMD with fastMath');
    });
    return new SplitLoop(lifted, loop.line);
  };

  const visit = (tree: Tree): void => {
    if (isLoop(tree)) {
      const result = orDeclined(() => prove(tree));
      if (result instanceof SplitLoop) return void splits.set(tree, result);
      declined ??= result;
      if (simdLoops.has(tree)) return;
    }
    subtrees(tree).forEach(visit);
  };
  visit(body);
  return { splits, declined };
}
