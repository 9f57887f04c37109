import { constant } from '../tree/build.ts';
import type { Tree, Variable } from '../tree/tree.ts';
import { Edges } from './edges.ts';
import type { Index, InnerLoop, Inside, InsideIndex, LoopFacts } from './facts.ts';
import { assignedIn } from './flow.ts';
import { isNeverNumber, numberIn, ZERO } from './prelude.ts';
import type { Trace } from './round/trace.ts';
import type { Rounds, Value } from './round/values.ts';

// The indexes and the inner loops of a round, as lanes need to know them.

const isWhole = ({ size }: Index): boolean => !isNeverNumber(size);

/** Those of the nodes for which `indexOf` knows one. */
export function indexesOf<Known extends Index>(
  { indexes, tested }: Trace,
  indexOf: (value: Value) => Known | undefined,
): Map<Tree, Known> {
  const known = new Map<Tree, Known>();
  for (const [node, value] of indexes) {
    const index = value && indexOf(value);
    const isPastCount = tested.get(node)?.some((inner) => index?.steps.has(inner));
    if (index && !isPastCount && isWhole(index)) known.set(node, index);
  }
  return known;
}

const rootOf = (at: Value): Value => (at.op === 'element' ? rootOf(at.operands[0]!) : at);

function innerLoopOf({ liveness }: Trace, edges: Edges, rounds: Rounds): InnerLoop {
  const { loop, starts, test } = rounds;
  const counters = new Map<Variable, number>();
  let isEven = true;
  for (const [variable, start] of starts) {
    const advance = edges.stepOf(start);
    const step = numberIn(advance?.step);
    if (Number.isInteger(step) && numberIn(advance!.size) === Math.abs(step!))
      counters.set(variable, step!);
    else if (advance) isEven = false;
  }
  const count = edges.countOf(rounds);
  const most = count?.checked();
  const bounds = most ? edges.boundsOf(test!) : [];
  const isKnown = !!most && !isNeverNumber(most) && bounds.every(isWhole);
  const onceLeft = liveness.onceLeft(loop);
  return {
    rounds: isKnown ? most : undefined,
    bounds: isKnown ? bounds : [],
    isExact: isKnown && count!.isExact,
    isEven,
    counters,
    carried: new Set(starts.keys()),
    results: new Set([...assignedIn(loop)].filter((one) => liveness.has(onceLeft, one))),
  };
}

export function insideOf(
  trace: Trace,
  { limit, aboutRounds, indexes: plain, memory }: LoopFacts,
): Inside {
  const { prelude } = trace.values;
  const [own, ...inner] = trace.loops as [Rounds, ...Rounds[]];
  const middle = prelude.call('floor', prelude.over(aboutRounds ?? ZERO, constant(2)));
  const edges = new Edges(trace.values, own, middle, limit?.value);
  const indexOf = (value: Value): InsideIndex | undefined => {
    const index = edges.indexOf(value);
    const bounds = index && edges.boundsOf(value);
    return index && bounds!.every(isWhole) ? { ...index, bounds: bounds! } : undefined;
  };
  const indexes = indexesOf(trace, indexOf);
  // What is written has a sum for its index, however that is spelled.
  const written = new Set(
    memory.footprints.flatMap(({ written, nodes }) => (written.length > 0 ? nodes : [])),
  );
  const keys = new Set(
    trace.accesses.flatMap(({ node, target, key }) =>
      written.has(node) ? [key ?? rootOf(target).operands[0]] : [],
    ),
  );
  for (const [node, index] of plain)
    if (keys.has(trace.indexes.get(node))) indexes.set(node, { ...index, bounds: [] });
  for (const [node, value] of trace.costly) {
    const index = value?.op === '%' && edges.isRelied(value) && indexOf(value);
    if (index) indexes.set(node, index);
  }
  return {
    indexes,
    loops: new Map(inner.map((rounds) => [rounds.loop, innerLoopOf(trace, edges, rounds)])),
  };
}
