import { OVERLAP } from '../analyse/memory.ts';
import type { Located } from '../call/check.ts';
import { Foresight } from '../call/foresee.ts';
import { Declined } from '../reasons.ts';
import { roundsOf } from './counters.ts';
import type { SplitLoop } from './split-loop.ts';
import { isShared } from './split-loop.ts';
import { isPlain } from './splittable.ts';

// A run that threads can do nothing for is refused before it begins, as far as its arguments tell.

/** A loop that can be split, and the nearest such loop around it. */
export interface Nested {
  readonly split: SplitLoop;
  readonly outer: Nested | undefined;
}

type Refuser = (values: readonly unknown[]) => Declined | undefined;

function refuserOf(split: SplitLoop): Refuser {
  const { variant, facts, written, check, counters } = split;
  const foresight = new Foresight(variant, facts);
  const foresee = foresight.compile(split.wanted);
  const refusal = (why: string): Declined => new Declined(facts.loop.line, why);
  return (values) => {
    const lookUp = foresee(values);
    for (const { memory } of written) {
      const known = lookUp(memory) as Located | undefined;
      if (!known || isShared(known.buffer)) continue;
      return refusal(
        `It writes \`${foresight.nameOf(memory)}\`, which is not in shared memory; make that with { shared: true }, or in a shared arena.`,
      );
    }
    const count = roundsOf(facts, counters, lookUp);
    check.take(lookUp);
    const why = count > 1 && check.verdict(count) === 'dependent' && check.culprit!.why;
    check.forget();
    if (!why) return undefined;
    return refusal(
      why === OVERLAP
        ? 'The memory that it writes overlaps other memory that it uses; pass a copy of what it reads.'
        : `No loop of it can be split, since ${why}.`,
    );
  };
}

/**
 * Gives the function that throws if a run is to be refused: where no loop can be split, or where a
 * plain one cannot, which is surely meant to be. Any other is left to the calling thread.
 */
export function refusalsOf(loops: readonly Nested[]): (values: readonly unknown[]) => void {
  const refusers = loops.map(({ split }) => refuserOf(split));
  const plain = loops.filter(({ split }) => isPlain(split.facts));
  return (values) => {
    const refusals = new Map(loops.map((loop, at) => [loop, refusers[at]!(values)]));
    const isCovered = (loop: Nested | undefined): boolean =>
      !!loop && (!refusals.get(loop) || isCovered(loop.outer));
    // A sum inside a loop that is refused is not what the run is for.
    const isUseful = (loop: Nested): boolean =>
      !refusals.get(loop) && (!loop.outer || loop.split.written.length > 0);
    const refused = loops.some(isUseful) ? plain.find((loop) => !isCovered(loop)) : loops[0];
    if (refused) throw refusals.get(refused);
  };
}
