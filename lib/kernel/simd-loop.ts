import { engineOf } from '../simd/engine.ts';
import { INT32 } from '../simd/lanes.ts';
import type { Module } from '../simd/module.ts';
import { anyOverlap } from '../simd/overlap.ts';
import type { Hindrance } from '../simd/runner.ts';
import { CALL_COST, Runner } from '../simd/runner.ts';
import type { Lifted } from './lift/lift.ts';
import { isSingleSized } from './lift/lifter.ts';
import type { Total } from './lift/running.ts';
import { isSum, neutralOf } from './lift/running.ts';

export const FOLDS: Record<Total['fold'], (total: number, lane: number) => number> = {
  'in order': (total) => total,
  '+': (total, lane) => total + lane,
  min: Math.min,
  max: Math.max,
  // biome-ignore-start lint/complexity/useMathMinMax: those tell -0 from 0, and keep NaN
  '<': (total, lane) => (lane < total ? lane : total),
  '<=': (total, lane) => (lane <= total ? lane : total),
  '>': (total, lane) => (lane > total ? lane : total),
  '>=': (total, lane) => (lane >= total ? lane : total),
  // biome-ignore-end lint/complexity/useMathMinMax: see above
};

const MIN_LENGTH = 8;

/** What a compiled kernel calls to run one of its loops in SIMD. */
export class SimdLoop extends Runner {
  readonly lifted: Lifted;
  /** The numbers that `fastMath` may round to float32. */
  readonly #rounded: readonly number[];
  /** The fewest records that are worth it, in an arena and elsewhere. They are low until first needed. */
  #minLength: number;
  #minCopiedLength: number;
  #isWeighed = false;

  constructor(lifted: Lifted, module: Module, name: string, fastMath: boolean) {
    super(lifted.loop, module, name);
    this.lifted = lifted;
    this.#rounded = [...lifted.parameters].flatMap(([index, { exact }]) =>
      fastMath && !exact ? [index] : [],
    );
    this.#minLength = Math.max(CALL_COST / Math.max(lifted.cost, 0), MIN_LENGTH);
    // A block would be copied for nothing, if the loop ended early.
    this.#minCopiedLength = lifted.mayLeave ? Infinity : 2 * this.#minLength;
  }

  /** The quick test that comes first. `memory` is that of the loop's first array. */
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

  /** The records in whole groups, from one index up to another. */
  countOf(first: number, end: number): number {
    return Math.max(Math.min(end, INT32[1]) - first, 0) & -4;
  }

  /** Why it is not to run on the memory that it has been given. */
  hindrance(count: number): Hindrance | undefined {
    this.weigh();
    return anyOverlap(this.places) ? 'overlap' : this.plan(count, this.lifted.cost);
  }

  /** Whether it is to run on the memory and the numbers that it has been given. It has then been planned. */
  takes(count: number): boolean {
    let fits = count > 0;
    for (const index of this.#rounded) fits &&= isSingleSized(this.numbers[index]!);
    return fits && !this.hindrance(count);
  }

  /** Gives the number of records done, from index `first` on. */
  attempt(count: number, first: number): number {
    if (this.takes(count)) return this.run(count, first);
    this.forget();
    return 0;
  }

  /** Before the loop: gives the lanes of a running variable their start. */
  begin(total: number, value: number): void {
    const { fold, index } = this.lifted.totals[total]!;
    this.numbers.fill(neutralOf(fold), index, index + 4);
    if (isSum(fold)) this.numbers[index] = value;
  }

  /** After it: gives the variable's new value. */
  finish(total: number, value: number): number {
    const { fold, index } = this.lifted.totals[total]!;
    let result = isSum(fold) ? this.numbers[index]! : value;
    for (let lane = +isSum(fold); lane < 4; lane++)
      result = FOLDS[fold](result, this.numbers[index + lane]!);
    return result;
  }
}
