import { ONE, ZERO } from '../analyse/prelude.ts';
import { binary, logical, steps, text } from '../tree/build.ts';
import type { Expression, LoopStatement } from '../tree/tree.ts';

/** The same loop, from wherever its counters are, for as many rounds as are `left`. */
export function limited(loop: LoopStatement, left: string): LoopStatement {
  const hasMore = binary('>', text('number', `${left}--`), ZERO);
  if (loop.step === 'loop') return { ...loop, test: logical('&&', hasMore, loop.test!) };
  const { input, at, counter, label, line } = loop;
  const { variable } = counter!;
  const kind = 'number';
  const index: Expression = { op: 'variable', variable, kind };
  const value: Expression = { op: 'position', input, index, method: 'at', counter, kind };
  const body = steps([{ step: 'declare', variable: at, value, line }, loop.body], line, true);
  const update: Expression = { op: 'assign', variable, value: binary('+', index, ONE), kind };
  const test = logical('&&', hasMore, binary('<', index, counter!.bound!));
  return { step: 'loop', label, counter, line, body, test, update, quiet: true };
}
