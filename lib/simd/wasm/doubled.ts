import type { Graph } from './function.ts';
import type { Node } from './graph.ts';
import { node, Repeat, withImmediate } from './graph.ts';
import { neededFor } from './needed.ts';
import type { Instruction } from './opcodes.ts';

// Each round of an inner loop waits for what the one before has added up. With two groups of records
// in the same round, the processor works on one while the other waits.

/** A longer loop has enough to do meanwhile, and more variables than these would not fit the registers. */
const MAX_INNER_STEPS = 40;
const MAX_CARRIED = 6;
const MAX_STEPS = 600;

export function gainsByDoubling({ main, after }: Graph): boolean {
  const all = [...neededFor([main.resultOf(main.counter), ...after])];
  const inner = all.filter(({ repeat, type }) => type === 'v128' && repeat && repeat !== main);
  const carried = inner.filter(({ op }) => op === 'carried').length;
  const isSmall = inner.length <= MAX_INNER_STEPS && all.length <= MAX_STEPS;
  // A branch of each group would have the inner loops of both.
  return carried > 0 && carried <= MAX_CARRIED && isSmall && all.every(({ op }) => op !== 'when');
}

/** The same graph with two of its rounds in one. Their inner loops are one too. */
export function doubled({ main, after }: Graph): Graph {
  const repeats = new Map<Repeat, Repeat>();
  const copies = [new Map<Node, Node>(), new Map<Node, Node>()] as const;
  const unfinished: (() => void)[] = [];
  const both = (one: Node): Node[] => [copy(one, 0), copy(one, 1)];

  function repeatFor(old: Repeat): Repeat {
    if (repeats.has(old)) return repeats.get(old)!;
    const isMain = old === main;
    const { first } = old.carried.get(old.counter)!;
    const made = new Repeat(old.outer && repeatFor(old.outer), first, old.end, 1);
    repeats.set(old, made);
    unfinished.push(() => {
      made.stop = old.stop && node(isMain ? 'i32.or' : 'i32.and', ...both(old.stop));
      made.stores = [0, 1].flatMap((group) => old.stores.map((store) => copy(store, group)));
      if (isMain)
        made.carried.set(made.counter, {
          first,
          next: copy(old.carried.get(old.counter)!.next, 1),
        });
    });
    return made;
  }

  function variableFor(old: Node, group: number): Node {
    const from = old.repeat!;
    const [repeat, { first, next }] = [repeatFor(from), from.carried.get(old)!];
    if (from === main && group === 1) return copy(next, 0);
    if (old === from.counter) return repeat.counter;
    const own = repeat.variable(old.type, old.uniform);
    unfinished.push(() =>
      repeat.carried.set(own, {
        first: copy(first, group),
        next: copy(next, from === main ? 1 : group),
      }),
    );
    return own;
  }

  function copy(old: Node, group: number): Node {
    if (old.op !== 'carried' && old.operands.length === 0) return old;
    let own = copies[group as 0 | 1].get(old);
    if (own) return own;
    const operands = old.operands.map((operand) => copy(operand, group));
    if (old.op === 'carried') own = variableFor(old, group);
    else if (old.op === 'result') own = operands[0]!.repeat!.resultOf(operands[0]!);
    else
      own = { ...withImmediate(old.op as Instruction, old.immediate, ...operands), type: old.type };
    copies[group as 0 | 1].set(old, own);
    return own;
  }

  const graph = { main: repeatFor(main), after: after.map((store) => copy(store, 0)) };
  for (const finish of unfinished) finish();
  return graph;
}
