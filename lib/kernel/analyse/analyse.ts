import type { Names } from '../names.ts';
import { nameOf } from '../names.ts';
import type { KernelReason } from '../reasons.ts';
import { Declined } from '../reasons.ts';
import type { Expression, Label, LoopStatement, Of, Statement, Tree } from '../tree/tree.ts';
import { carriedOf } from './carried.ts';
import { Counting } from './counting.ts';
import type {
  Carried,
  CounterState,
  Exit,
  Index,
  Inside,
  Limit,
  LoopFacts,
  Memory,
} from './facts.ts';
import { assignedIn } from './flow.ts';
import { indexesOf, insideOf } from './inside.ts';
import { Liveness } from './liveness.ts';
import type { Reached } from './memory.ts';
import { memoryOf } from './memory.ts';
import { Places } from './places.ts';
import { Prelude } from './prelude.ts';
import { traceRound, traceStatement } from './round/statements.ts';
import { Trace } from './round/trace.ts';
import type { Rounds, Value } from './round/values.ts';
import { isComparison, turned } from './round/values.ts';

// The third stage: from a tree to the facts about its loops. No other stage works out such a fact.

function limitOf(trace: Trace, carried: readonly Carried[]): Limit | undefined {
  const { loop, test } = trace.loops[0]!;
  if (!test || !isComparison(test.op)) return undefined;
  const side = test.operands.findIndex(({ op }) => op === 'start');
  const [own, limit] = [test.operands[side], test.operands[1 - side]];
  const counter = carried.find(
    ({ as, variable }) => as === 'counter' && variable === own?.variable,
  );
  if (loop.step === 'loop') {
    const written = loop.test!;
    if (written.op !== 'binary' || written.operator !== test.op) return undefined;
    if (assignedIn(written).size > 0) return undefined;
  }
  if (!counter || !limit?.fixed) return undefined;
  const operator = side === 0 ? test.op : turned(test.op);
  return { counter: counter as CounterState, operator, value: limit.fixed };
}

/** Which part of a loop's head keeps it from telling how often it goes round. */
function whyUncounted({ loop, test, starts }: Rounds, counting: Counting): string {
  const own = loop.quotes?.test;
  if (!test || !own) return 'it has no test in its head that tells how often it goes round';
  const sides = isComparison(test.op) || test.op[0] === '!' ? test.operands : [];
  const odd = sides.find((side) => !counting.of(side));
  const variable = odd && starts.get(odd.variable!) === odd && odd.variable;
  if (variable)
    return `${nameOf(variable)}, in its test ${own}, does not change by the same step in every round; count with a variable that does`;
  return odd
    ? `the bound in its test ${own} may change as it goes; read that into a constant before the loop`
    : `its test ${own} does not tell beforehand how often it goes round; compare a counter with a bound`;
}

function costlyOf(
  { costly, values: { prelude } }: Trace,
  counting: Counting,
): Pick<LoopFacts, 'fixed' | 'remainders'> {
  const [fixed, remainders] = [new Map<Tree, Expression>(), new Map<Tree, [Index, Expression]>()];
  for (const [node, value] of costly) {
    if (!value || assignedIn(node).size > 0) continue;
    if (value.fixed && !prelude.readsMemory(value.fixed)) fixed.set(node, value.fixed);
    const divisor = value.op === '%' && value.operands[1]!.fixed;
    const dividend = divisor && counting.indexOf(value.operands[0]!);
    if (dividend) remainders.set(node, [dividend, divisor]);
  }
  return { fixed, remainders };
}

/** What is read from one place counts as fixed, even in a loop that writes there. */
function mayGoStale(value: Value, prelude: Prelude): boolean {
  const parts = new Set([value]);
  for (const { op, operands, fixed } of parts) {
    if (fixed && prelude.readsMemory(fixed)) return true;
    if (op !== 'start') for (const operand of operands) parts.add(operand);
  }
  return false;
}

function alikeOf({ indexes, accesses, mayWriteAny, values }: Trace): LoopFacts['alike'] {
  const [byValue, alike] = [new Map<Value, Of<'position'>[]>(), new Map<Tree, Of<'position'>[]>()];
  const writes = mayWriteAny || accesses.some(({ isWrite }) => isWrite);
  for (const [node, value] of indexes) {
    if (!value || !('op' in node) || node.op !== 'position') continue;
    if (writes && mayGoStale(value, values.prelude)) continue;
    if (!byValue.has(value)) byValue.set(value, []);
    byValue.get(value)!.push(node);
    alike.set(node, byValue.get(value)!);
  }
  return alike;
}

function writtenOf(trace: Trace, { footprints }: Memory): LoopFacts['written'] {
  const areas = footprints.flatMap(({ area, written }) => (written.length > 0 ? [area] : []));
  // The loop may change the value by which an array is chosen.
  const mayChange = trace.values.prelude.readsMemory(...areas.map(({ memory }) => memory));
  return trace.mayWriteAny || mayChange ? undefined : [...new Set(areas)];
}

function factsOf(loop: LoopStatement, liveness: Liveness, prelude: Prelude): LoopFacts {
  const trace = new Trace(prelude, liveness, traceStatement);
  trace.line = loop.line;
  const own = traceRound(trace, loop);
  const counting = new Counting(trace.values);
  const indexOf = (value: Value | undefined): Index | undefined => value && counting.indexOf(value);

  const places = new Places(trace.values);
  const reached: Reached[] = [];
  let unknown: KernelReason | undefined;
  // No round comes after what a way out writes.
  for (const access of trace.accesses.filter(({ isLeaving, isWrite }) => !(isLeaving && isWrite))) {
    const all = places.of(access);
    if (!all) unknown ??= { line: access.line, message: 'it picks a typed array as it goes' };
    for (const place of all ?? []) {
      const index = indexOf(place.index);
      const isPastCount = access.inTests.some((inner) => index?.steps.has(inner));
      reached.push({ place, index: isPastCount ? undefined : index });
    }
  }
  const staying = reached.filter(({ place }) => !place.access.isLeaving);
  const memory = memoryOf(staying, loop, prelude);

  const carried = carriedOf(trace, counting);
  let inside: Inside | undefined;
  const count = counting.countOf(own);
  const rounds = count?.isExact ? count.checked() : undefined;
  const assigned = assignedIn(loop);
  const atEnd = [...assigned].filter((one) => liveness.has(liveness.after.get(loop)!, one));
  const end: Exit[] = own.test ? [{ statement: undefined, way: 'end', live: atEnd }] : [];
  const onHead = (message: string): KernelReason => ({ line: loop.line, message });
  const facts: LoopFacts = {
    loop,
    assigned,
    own: new Set([...assigned].filter((variable) => !own.starts.has(variable))),
    exits: [...end, ...trace.exits.map(({ statement, way, live }) => ({ statement, way, live }))],
    carried,
    limit: limitOf(trace, carried),
    rounds,
    aboutRounds: count?.most,
    innerRounds: new Map(
      trace.loops.slice(1).flatMap((inner): [LoopStatement, Expression][] => {
        const most = counting.countOf(inner)?.checked();
        return most ? [[inner.loop, most]] : [];
      }),
    ),
    indexes: indexesOf(trace, indexOf),
    alike: alikeOf(trace),
    inside: () => (inside ??= insideOf(trace, facts)),
    ...costlyOf(trace, counting),
    written: unknown ? undefined : writtenOf(trace, memory),
    memory,
    memoryWithExits: staying.length < reached.length ? memoryOf(reached, loop, prelude) : memory,
    obstacle:
      trace.obstacle ??
      (trace.isReached ? undefined : onHead('it ends at its first record')) ??
      (rounds ? undefined : onHead(whyUncounted(own, counting))) ??
      unknown ??
      memory.obstacle ??
      carried.find((one) => one.as === 'other')?.why,
  };
  return facts;
}

/** The facts about the loops of one tree. Each loop is gone over when it is first asked for. */
export class Analysis {
  readonly prelude: Prelude;
  readonly #body: Statement;
  /** By their labels, which a loop shares with those that are made of it. */
  readonly #facts = new Map<Label, LoopFacts>();
  #liveness: Liveness | undefined;

  constructor(body: Statement, names: Names) {
    this.#body = body;
    this.prelude = new Prelude(names);
  }

  /** Nothing is known of a loop in which other code may run, or a list change its length. */
  of(loop: LoopStatement): LoopFacts | undefined {
    if (loop.quiet && !this.#facts.has(loop.label)) {
      this.#liveness ??= new Liveness(this.#body);
      this.#facts.set(loop.label, factsOf(loop, this.#liveness, this.prelude));
    }
    return this.#facts.get(loop.label);
  }

  /** The facts about a loop whose rounds are independent. For any other it throws a `Declined`. */
  ofIndependent(loop: LoopStatement): LoopFacts {
    const facts = this.of(loop);
    if (!facts)
      throw new Declined(
        loop.line,
        'other code may run in it, or a list change its length; add and remove records in a loop of their own',
      );
    if (facts.obstacle) throw new Declined(facts.obstacle.line, facts.obstacle.message);
    return facts;
  }
}
