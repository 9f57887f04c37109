import type { Scatter } from '../../simd/blocks.ts';
import { engineOf } from '../../simd/engine.ts';
import type { Stream } from '../../simd/loop.ts';
import { Module } from '../../simd/module.ts';
import { storesMeet } from '../../simd/overlap.ts';
import type { Hindrance } from '../../simd/runner.ts';
import { CALL_COST, Runner } from '../../simd/runner.ts';
import { remembered } from '../../support/cache.ts';
import { compile } from '../../support/codegen.ts';
import type { Lifted } from '../lift/lift.ts';
import { isSingleSized } from '../lift/lifter.ts';
import { Check } from './check.ts';
import { scatterSource } from './scatter.ts';

const MIN_LENGTH = 8;

/** Each loop has a module of its own, so that one which an engine refuses stops no other. */
export const LOOP_NAME = 'loop';

const scatterOf = /* @__PURE__ */ remembered((stream: Stream) =>
  compile<Scatter>('scatter', {}, `return ${scatterSource(stream)};`),
);

/** What a compiled kernel calls to run one of its loops in SIMD. */
export class SimdLoop extends Runner {
  readonly lifted: Lifted;
  /** Unless nothing is left for the call to check. */
  readonly check: Check | undefined;
  /** The numbers that `fastMath` may round to float32. */
  readonly rounded: readonly number[];
  /** The fewest records that are worth it, in an arena and elsewhere. They are low until first needed. */
  #minLength: number;
  #minCopiedLength: number;
  #isWeighed = false;

  constructor(lifted: Lifted) {
    super(lifted.loop, new Module({ [LOOP_NAME]: lifted.loop }), LOOP_NAME);
    const { facts, fastMath, parameters, cost } = lifted;
    this.lifted = lifted;
    this.check = facts.memory.pairs.length > 0 ? new Check(facts, facts.memory) : undefined;
    this.rounded = [...parameters].flatMap(([index, { exact }]) =>
      fastMath && !exact ? [index] : [],
    );
    this.#minLength = Math.max(CALL_COST / Math.max(cost, 0), MIN_LENGTH);
    // A block would be copied for nothing, if the loop ended early.
    const mayLeave = facts.exits.some(({ way }) => way === 'jump');
    this.#minCopiedLength = mayLeave ? Infinity : 2 * this.#minLength;
  }

  protected override scatterOf(stream: Stream): Scatter {
    return scatterOf(stream);
  }

  /** The fewest records for which it may pay. `memory` is that of the loop's first array. */
  minLengthIn(memory: { readonly buffer: ArrayBufferLike }): number {
    return engineOf(memory.buffer)
      ? this.#minLength
      : Math.max(this.#minLength, this.#minCopiedLength);
  }

  /** The same as a quick test, which comes first. */
  mayPay(count: number, memory: { readonly buffer: ArrayBufferLike }): boolean {
    return (
      count >= this.#minLength &&
      (count >= this.#minCopiedLength || engineOf(memory.buffer) !== undefined)
    );
  }

  /** Learns how many records are worth it, which takes assembling the loop. */
  weigh(): void {
    if (this.#isWeighed) return;
    this.#isWeighed = true;
    const { cost } = this.lifted;
    this.#minLength = Math.max(this.#minLength, this.breakEven(cost));
    this.#minCopiedLength = Math.max(this.#minCopiedLength, this.breakEvenCopied(cost));
  }

  /** Why it is not to run on the memory that it has been given, if its rounds are apart there. */
  hindrance(count: number): Hindrance | undefined {
    this.weigh();
    return storesMeet(this.places) ? 'overlap' : this.plan(count, this.lifted.cost);
  }

  /** Gives the number of records done, from index `first` on. */
  attempt(count: number, first: number): number {
    let fits = count > 0;
    for (const index of this.rounded) fits &&= isSingleSized(this.numbers[index]!);
    fits &&= !this.check || this.check.verdict(count) === 'apart';
    if (fits && !this.hindrance(count)) return this.run(count, first);
    this.forget();
    return 0;
  }

  /** Of four lanes' values, the one that the latest record has given. Their records follow them. */
  lastValue(at: number, before: unknown): unknown {
    const { numbers } = this;
    let last = at;
    for (let lane = at + 1; lane < at + 4; lane++)
      if (numbers[lane + 4]! > numbers[last + 4]!) last = lane;
    return numbers[last + 4]! < 0 ? before : numbers[last];
  }

  override forget(): void {
    this.check?.forget();
    super.forget();
  }
}
