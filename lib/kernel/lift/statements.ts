import { ALL } from '../../simd/masks.ts';
import { UNDEFINED } from '../tree/build.ts';
import type { Statement } from '../tree/tree.ts';
import { jump, withExit } from './branches.ts';
import type { Walk } from './expressions.ts';
import { lift, liftEffect, liftIf } from './expressions.ts';
import { liftInnerLoop } from './inner-loops.ts';
import { liftSwitch } from './switch.ts';

export function liftStatement(walk: Walk, statement: Statement): void {
  const { lifter } = walk;
  if (!lifter.state) return;
  lifter.line = statement.line;
  if (lifter.facts.exits.some((exit) => exit.statement === statement)) {
    // JavaScript takes over at the group that has such a record, so none of this need be lifted.
    if (lifter.state.mask === ALL) lifter.decline('it ends at its first record');
    lifter.stopAt(ALL);
    return;
  }
  const of = (inner: Statement) => (): void => liftStatement(walk, inner);
  switch (statement.step) {
    case 'do':
      liftEffect(walk, statement.value);
      break;
    case 'declare': {
      const value = lift(walk, statement.value ?? UNDEFINED);
      lifter.cells.set(statement.variable, value);
      break;
    }
    case 'steps': {
      const all = (): void => {
        for (const inner of statement.body) liftStatement(walk, inner);
      };
      if (statement.label?.used) withExit(lifter, statement.label, 'break', all);
      else all();
      break;
    }
    case 'if':
      liftIf(walk, statement.test, of(statement.yes), statement.no && of(statement.no));
      break;
    case 'jump':
      jump(
        lifter,
        lifter.exits.findLast(
          ({ label, keyword }) => label === statement.label && keyword === statement.keyword,
        )!,
      );
      break;
    case 'switch':
      liftSwitch(walk, statement);
      break;
    case 'loop':
    case 'each':
      liftInnerLoop(walk, statement);
      break;
    default:
      lifter.decline(`it has a \`${statement.step}\``);
  }
}
