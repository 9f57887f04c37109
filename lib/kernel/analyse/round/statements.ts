import { UNDEFINED } from '../../tree/build.ts';
import type { Expression, Label, LoopStatement, Statement } from '../../tree/tree.ts';
import { assignedIn, flowOf } from '../flow.ts';
import { traceText, traceValue } from './expressions.ts';
import type { Changes, Target, Trace } from './trace.ts';
import type { Rounds, Value } from './values.ts';

type Jump = Statement & { readonly step: 'jump' };

const targetOf = ({ targets }: Trace, { label, keyword }: Jump): Target | undefined =>
  targets.findLast((target) => target.label === label && target.keyword === keyword);

/** Goes over code that jumps may leave, and comes back. Gives their changes, and last those of its own end. */
function waysThrough(
  trace: Trace,
  label: Label,
  keyword: Target['keyword'],
  walk: (target: Target) => void,
): (Changes | undefined)[] {
  const target: Target = { label, keyword, mark: trace.variables.mark, ways: [] };
  trace.targets.push(target);
  const end = trace.aside(() => walk(target));
  trace.targets.pop();
  return [...target.ways, end];
}

function testOf(trace: Trace, { loop, starts }: Rounds): Value | undefined {
  if (loop.step === 'loop') return loop.test && traceValue(trace, loop.test);
  const { values } = trace;
  const { input, counter } = loop;
  const index = starts.get(counter!.variable)!;
  const node: Expression = {
    op: 'position',
    input,
    index: { op: 'variable', variable: counter!.variable, kind: 'number' },
    method: 'each',
    counter,
    kind: 'number',
  };
  trace.indexes.set(loop, index);
  trace.variables.set(loop.at, values.of('position', [index], 'number', input.name, { node }));
  return values.binary('<', index, traceValue(trace, counter!.bound!), 'boolean');
}

/** One round, from `start` values to the next ones. `onEnd` is called where the test may end the loop. */
export function traceRound(trace: Trace, loop: LoopStatement, onEnd?: () => void): Rounds {
  const { values, variables } = trace;
  const outer = trace.rounds;
  const rounds: Rounds = { loop, outer, starts: new Map(), test: undefined, endsByTest: true };
  trace.loops.push(rounds);
  trace.rounds = rounds;
  trace.version++;
  if (loop.step === 'each' && outer)
    variables.set(loop.counter!.variable, values.number(loop.first));
  const atHead = trace.liveness.atHead.get(loop)!;
  for (const variable of assignedIn(loop)) {
    if (!trace.liveness.has(atHead, variable)) continue;
    const kind = variable.kind ?? 'unknown';
    const first = variables.get(variable) ?? values.fixed({ op: 'variable', variable, kind });
    rounds.starts.set(variable, values.create('start', [first], kind, { rounds, variable }));
  }
  for (const [variable, start] of rounds.starts) variables.set(variable, start);

  const { inTests } = trace;
  if (outer) trace.inTests = [...inTests, loop];
  rounds.test = testOf(trace, rounds);
  trace.inTests = inTests;
  if (rounds.test && trace.isReached) {
    trace.decide(rounds.test);
    onEnd?.();
  }
  if (trace.isReached)
    trace.meet(waysThrough(trace, loop.label, 'continue', () => trace.statement(loop.body)));
  trace.line = loop.line;
  if (loop.step === 'each') {
    const { variable } = loop.counter!;
    variables.set(variable, values.binary('+', rounds.starts.get(variable)!, values.number(1)));
  } else if (loop.update) traceValue(trace, loop.update);
  for (const [variable, start] of rounds.starts)
    start.operands.push(trace.isReached ? variables.get(variable)! : start);
  trace.rounds = outer;
  trace.version++;
  return rounds;
}

function innerLoop(trace: Trace, loop: LoopStatement): void {
  const { values, variables, targets } = trace;
  const firstId = values.create('unknown', [], 'unknown').id;
  const counts = targets.map(({ ways }) => ways.length);
  let rounds!: Rounds;
  const ways = waysThrough(trace, loop.label, 'break', ({ mark, ways }) => {
    rounds = traceRound(trace, loop, () => ways.push(variables.changesSince(mark)));
    trace.isReached = false;
  }).filter((way) => way !== undefined);
  const further = targets.flatMap(({ ways }, index) => ways.slice(counts[index]));
  rounds.endsByTest = !!rounds.test && ways.length === 1 && further.length === 0;
  // What was computed in the loop is now that of its last round.
  for (const way of [...ways, ...further]) {
    for (const [key, value] of way) {
      if (value.id > firstId && !value.fixed && !('operands' in key))
        way.set(key, values.of('after', [value], value.kind, `${firstId}`, { rounds }));
    }
  }
  trace.effects++;
  trace.meet(ways);
}

function switchCases(trace: Trace, { value, cases, label }: Statement & { step: 'switch' }): void {
  trace.decide(traceValue(trace, value));
  for (const { test } of cases) {
    if (!test) continue;
    trace.meet([trace.aside(() => trace.decide(traceValue(trace, test))), new Map()]);
  }
  if (!trace.isReached) return;
  const ways = waysThrough(trace, label, 'break', ({ ways }) => {
    let fallen: Changes | undefined;
    for (const { body } of cases) {
      const before = fallen;
      fallen = trace.aside(() => {
        trace.meet([before, new Map()]);
        trace.statement(body);
      });
    }
    if (cases.every(({ test }) => test)) ways.push(new Map());
    trace.meet([fallen]);
  });
  trace.meet(ways);
}

/** A statement that is sure to leave the analysed loop. */
function leave(trace: Trace, statement: Statement): void {
  const { liveness, variables } = trace;
  const { jumps, returns } = flowOf(statement);
  const assigned = assignedIn(trace.loops[0]!.loop);
  const before = liveness.beforeEnding.get(statement)!;
  const live = liveness.variablesIn(before).filter((one) => assigned.has(one));
  const way = returns || jumps.length > 0 ? 'jump' : 'throw';
  trace.exits.push({ statement, way, live, values: live.map((one) => variables.get(one)) });
  trace.isLeaving = true;
  trace.aside(() => traceSteps(trace, statement));
  trace.isLeaving = trace.isReached = false;
  trace.effects++;
}

function traceSteps(trace: Trace, statement: Statement): void {
  const of = (inner: Statement | undefined) => (): void => inner && trace.statement(inner);
  switch (statement.step) {
    case 'do':
      traceValue(trace, statement.value);
      break;
    case 'declare':
      trace.variables.set(statement.variable, traceValue(trace, statement.value ?? UNDEFINED));
      break;
    case 'steps': {
      const all = (): void => {
        for (const inner of statement.body) trace.statement(inner);
      };
      if (statement.label?.used) trace.meet(waysThrough(trace, statement.label, 'break', all));
      else all();
      break;
    }
    case 'if': {
      const test = traceValue(trace, statement.test);
      if (trace.isReached) trace.branch(test, of(statement.yes), of(statement.no));
      break;
    }
    case 'loop':
    case 'each':
      innerLoop(trace, statement);
      break;
    case 'switch':
      switchCases(trace, statement);
      break;
    case 'finally':
    case 'text':
      traceText(trace, statement, 'it has a statement that stays JavaScript');
      break;
    default: {
      if (statement.step !== 'jump') traceValue(trace, statement.value ?? UNDEFINED);
      const target = statement.step === 'jump' && targetOf(trace, statement);
      if (target) target.ways.push(trace.variables.changesSince(target.mark));
      trace.effects++;
      trace.isReached = false;
    }
  }
}

export function traceStatement(trace: Trace, statement: Statement): void {
  if (!trace.isReached) return;
  trace.line = statement.line;
  const { goesOn, jumps } = flowOf(statement);
  const leaves = !goesOn && !trace.isLeaving && !jumps.some((jump) => targetOf(trace, jump));
  (leaves ? leave : traceSteps)(trace, statement);
}
