import { COSTS } from '../../simd/costs.ts';
import type { Mask } from '../../simd/lanes.ts';
import { ALL, and, not } from '../../simd/masks.ts';
import { isInert } from '../tree/build.ts';
import type { Statement } from '../tree/tree.ts';
import { merged, withExit } from './branches.ts';
import type { Walk } from './expressions.ts';
import { lift } from './expressions.ts';
import { liftBinary } from './operators.ts';
import type { State } from './values.ts';

type Switch = Statement & { readonly step: 'switch' };

/** The records that begin at each case, and those that no test takes. */
function masksOf(walk: Walk, { value, cases }: Switch): [(Mask | undefined)[], Mask] {
  const { lifter } = walk;
  const subject = lift(walk, value);
  let rest = ALL;
  const masks = cases.map(({ test }) => {
    if (!test) return undefined;
    if (!isInert(test)) lifter.decline('a `case` has more than a constant or a variable');
    const isEqual = lifter.truthOf(liftBinary(lifter, '===', subject, lift(walk, test)));
    const own = and(rest, isEqual);
    rest = and(rest, not(isEqual));
    return own;
  });
  return [masks, rest];
}

export function liftSwitch(walk: Walk, statement: Switch): void {
  const { lifter } = walk;
  const { cases, label } = statement;
  const [masks, rest] = masksOf(walk, statement);
  const before = lifter.state!;
  const entering = (mask: Mask): State => ({
    mask: and(before.mask, mask),
    cells: new Map(before.cells),
  });
  lifter.spend(2 * COSTS.scalarBranch);
  withExit(lifter, label, 'break', () => {
    lifter.state = undefined;
    lifter.share /= cases.length || 1;
    for (const [index, { body }] of cases.entries()) {
      lifter.state = merged(lifter, [entering(masks[index] ?? rest), lifter.state]);
      walk.statement(body);
    }
    lifter.share *= cases.length || 1;
    if (!masks.includes(undefined)) lifter.state = merged(lifter, [entering(rest), lifter.state]);
  });
}
