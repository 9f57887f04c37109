import type { LoopFacts } from '../analyse/facts.ts';
import type { Prelude } from '../analyse/prelude.ts';
import { ZERO } from '../analyse/prelude.ts';
import { binary, constant } from '../tree/build.ts';
import type { Expression, LoopStatement, Tree } from '../tree/tree.ts';
import { isLoop, subtrees } from '../tree/walk.ts';

// About how long a round takes, in the units of lib/simd/costs.ts. It decides whether a loop is worth
// a round trip, and into how many parts it is cut.

/** Splitting in vain costs a tenth of a millisecond, and not splitting may cost seconds. */
const UNCOUNTED_ROUNDS = /* @__PURE__ */ constant(256);

const QUICK_MATH = /^(abs|min|max|floor|ceil|trunc|round|sign|fround|imul|clz32)$/;

function costOf(tree: Tree): number {
  if ('step' in tree) return tree.step === 'steps' || tree.step === 'do' ? 0 : 3;
  if (tree.op === 'math') return tree.name === 'sqrt' ? 14 : QUICK_MATH.test(tree.name) ? 3 : 200;
  if (tree.op === 'binary') return { '/': 12, '%': 30, '**': 200 }[tree.operator] ?? 1;
  return /^(load|store|read|write|conditional|text)$/.test(tree.op) ? 2.5 : 0;
}

export function workOfRound({ loop, innerRounds }: LoopFacts, prelude: Prelude): Expression {
  const roundOf = (own: LoopStatement): Expression => {
    let [cost, inner] = [0, ZERO];
    const visit = (tree: Tree): void => {
      if (tree === own || !isLoop(tree)) {
        cost += costOf(tree);
        subtrees(tree).forEach(visit);
        return;
      }
      const most = innerRounds.get(tree) ?? UNCOUNTED_ROUNDS;
      const rounds = prelude.choice(binary('<', most, constant(Infinity)), most, UNCOUNTED_ROUNDS);
      inner = prelude.plus(inner, prelude.times(rounds, roundOf(tree)));
    };
    visit(own);
    return prelude.plus(inner, constant(cost));
  };
  return roundOf(loop);
}
