import { ALL } from '../../simd/masks.ts';
import type { Index, InsideIndex } from '../analyse/facts.ts';
import { MAX_INDEX } from '../analyse/facts.ts';
import { numberIn, ONE, ZERO } from '../analyse/prelude.ts';
import { binary, constant } from '../tree/build.ts';
import type { Expression } from '../tree/tree.ts';
import type { Lifter } from './lifter.ts';
import type { Reach, Repeated } from './values.ts';

const INFINITE = /* @__PURE__ */ constant(Infinity);

/** The rounds that lanes can do: those in which every index is within its array, and away from its edges. */
export class Stretch {
  /** They do no more rounds than any of these. */
  readonly most = new Set<Expression>();
  /** JavaScript does as many first as the greatest of these. */
  readonly leads = new Set<Expression>();
  readonly #lifter: Lifter;
  /** What must not be below 0, with the least offset of those that are otherwise alike. */
  readonly #bounds = new Map<string, Reach & { readonly mayLead: boolean }>();

  constructor(lifter: Lifter) {
    this.#lifter = lifter;
  }

  /** In the round at hand of each loop that is written out. `undefined` if an inner loop does not count its rounds. */
  #resolve({ start, offset, steps }: Index): Reach | undefined {
    const { prelude, facts } = this.#lifter;
    const inner: [Repeated, Expression][] = [];
    const reach = { start, offset, step: steps.get(facts.loop) ?? ZERO, inner };
    for (const [loop, step] of steps) {
      if (loop === facts.loop) continue;
      const [round, number] = [this.#lifter.inner.get(loop), numberIn(step)];
      if (typeof round !== 'number') {
        if (!round?.facts.rounds) return undefined;
        inner.push([round, step]);
      } else if (number !== undefined) reach.offset += number * round;
      else reach.start = prelude.plus(reach.start, prelude.times(step, constant(round)));
    }
    return reach;
  }

  /** Keeps to the rounds in which these hold, if it can. */
  assume(bounds: readonly Index[]): boolean {
    const reaches = bounds.map((bound) => this.#resolve(bound));
    if (!reaches.every((reach) => reach !== undefined)) return false;
    for (const { size } of bounds) this.#lifter.require(binary('<', size, constant(MAX_INDEX)));
    for (const reach of reaches) this.#add(reach, true);
    return true;
  }

  /** The sum that an index is from here on, unless each lane must compute its own. */
  reachOf(index: InsideIndex | undefined): Reach | undefined {
    const reach = index && this.#resolve(index);
    // Where lanes have loops of their own lengths, the longest would reach too far from the last lane.
    const isRagged =
      numberIn(reach?.step) !== 0 && reach?.inner.some(([{ facts }]) => !facts.isExact);
    if (!reach || isRagged) return undefined;
    if (!this.assume([...index.bounds, ...reach.inner.flatMap(([{ facts }]) => facts.bounds)]))
      return undefined;
    this.#lifter.require(binary('<', index.size, constant(MAX_INDEX)));
    return reach;
  }

  /** Keeps to the rounds in which an array has so many records from an index on. */
  within(reach: Reach, length: Expression, count = 1): void {
    const { prelude, facts, state } = this.#lifter;
    const { start, offset, step, inner } = reach;
    // A test may be what keeps the first records from an index that is not there.
    const isCounter = facts.carried.some(
      ({ variable }) => start.op === 'variable' && start.variable === variable,
    );
    const isGuarded = state!.mask !== ALL && !isCounter;
    this.#add(reach, isGuarded || offset < 0);
    const less = (one: Expression): Expression => prelude.minus(ZERO, one);
    const room = { start: prelude.minus(length, start), offset: -offset - count, step: less(step) };
    this.#add(
      { ...room, inner: inner.map(([loop, own]) => [loop, less(own)]) },
      isGuarded || offset + count > 1,
    );
  }

  #add(reach: Reach, mayLead: boolean): void {
    const key = this.keyOf(reach);
    const known = this.#bounds.get(key);
    const offset = Math.min(reach.offset, known?.offset ?? Infinity);
    this.#bounds.set(key, { ...reach, offset, mayLead: mayLead || !!known?.mayLead });
  }

  /** The same for those that differ only in their offsets. */
  keyOf({ start, step, inner }: Reach): string {
    const parts = [start, step, ...inner.flatMap(([{ facts }, own]) => [facts.rounds!, own])];
    return parts.map((part) => this.#lifter.prelude.keyOf(part)).join();
  }

  /** How far the inner loops take an index down, or up. */
  spreadOf({ inner }: Reach, way: 'min' | 'max'): Expression {
    const { prelude } = this.#lifter;
    return inner.reduce((sum, [{ facts }, step]) => {
      const last = prelude.call('max', prelude.minus(facts.rounds!, ONE), ZERO);
      return prelude.plus(sum, prelude.times(prelude.call(way, step, ZERO), last));
    }, ZERO);
  }

  finish(): void {
    const lifter = this.#lifter;
    const { prelude } = lifter;
    for (const bound of this.#bounds.values()) {
      const { start, offset, step, mayLead } = bound;
      const first = prelude.plus(
        prelude.plus(start, constant(offset)),
        this.spreadOf(bound, 'min'),
      );
      lifter.require(binary('<=', ZERO, first));
      const [rises, falls] = [binary('<', ZERO, step), binary('<', step, ZERO)];
      const pace = prelude.minus(ZERO, step);
      const most = prelude.choice(falls, prelude.plus(prelude.over(first, pace), ONE), INFINITE);
      if (most !== INFINITE) this.most.add(most);
      const lead = prelude.choice(rises, prelude.over(prelude.minus(ZERO, first), step), ZERO);
      if (mayLead && !(numberIn(lead)! <= 0)) this.leads.add(lead);
    }
  }
}
