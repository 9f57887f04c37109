import { nameOf } from '../names.ts';
import type { Counting } from './counting.ts';
import type { Carried } from './facts.ts';
import { isNeverNumber, NOT_A_NUMBER } from './prelude.ts';
import type { Trace } from './round/trace.ts';
import type { Value } from './round/values.ts';
import { Sizes } from './sizes.ts';
import { Follower, LastValue, Total } from './totals.ts';

/** The values that these are made of. What a variable was in the round before is not looked into. */
function sourcesOf(values: readonly Value[]): Set<Value> {
  const sources = new Set(values);
  for (const { op, rounds, operands } of sources) {
    if (op !== 'start' || rounds!.outer) for (const operand of operands) sources.add(operand);
  }
  return sources;
}

/** What goes from one round to the next. */
export function carriedOf(trace: Trace, counting: Counting): Carried[] {
  const { loop, starts } = trace.loops[0]!;
  const changed = [...starts.values()].filter((start) => start.operands[1] !== start);
  const needed = [...trace.deciding];
  const totals = new Map<Value, Total | LastValue | Follower>();
  for (const start of changed) {
    const total = new Total(start);
    if (total.includes(start.operands[1]!) && total.fold) totals.set(start, total);
  }
  const extremes = ([...totals] as [Value, Total][]).filter(([, { wins }]) => wins.size > 0);
  for (const start of changed.filter((one) => !totals.has(one))) {
    const [last, next] = [new LastValue(start), start.operands[1]!];
    const follower = extremes
      .map(([leader, total]) => new Follower(start, leader, total))
      .find((one) => one.follows());
    if (follower || last.includes(next)) totals.set(start, follower ?? last);
    else needed.push(next);
  }
  // A way out may read a total itself, but nothing else that is made of it.
  for (const { live, values } of trace.exits) {
    for (const [index, value] of values.entries()) {
      const total = totals.get(starts.get(live[index]!)!);
      if (value && !total?.includes(value)) needed.push(value);
    }
  }
  const used = sourcesOf(needed.concat([...totals.values()].flatMap(({ inputs }) => inputs)));
  const sizes = new Sizes(counting, trace.values.prelude);

  const stateOf = (start: Value): Carried => {
    const [variable, next] = [start.variable!, start.operands[1]!];
    const total = totals.get(start);
    const leader = total instanceof Follower ? stateOf(total.leader) : undefined;
    if (total && !used.has(start) && (!leader || leader.as === 'total')) {
      const size =
        total instanceof Total && total.fold === '+' ? sizes.ofSum(start, total) : NOT_A_NUMBER;
      return {
        as: 'total',
        variable,
        fold: total.fold!,
        size: isNeverNumber(size) ? undefined : size,
        leader,
      };
    }
    const advance = counting.stepOf(start);
    if (advance) {
      const isOneStep = /^[-+]$/.test(next.op) && next.operands.includes(start);
      const size = counting.of(start)?.size() ?? NOT_A_NUMBER;
      return { as: 'counter', variable, step: advance.step, size, isOneStep };
    }
    const why = used.has(start)
      ? {
          line: trace.firstReads.get(start) ?? loop.line,
          message: `it uses what ${nameOf(variable)} was for the record before`,
        }
      : {
          line: loop.line,
          message: `it leaves ${nameOf(variable)} as neither a sum, a minimum, a maximum nor any other number`,
        };
    return { as: 'other', variable, why };
  };
  return changed.map(stateOf);
}
