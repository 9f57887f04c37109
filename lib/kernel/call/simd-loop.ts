import { mayBeSame } from '../../memory/overlap.ts';
import { BRANCH_SHARE, COSTS } from '../../simd/costs.ts';
import { engineOf, isJavaScriptCore } from '../../simd/engine.ts';
import type { Stream } from '../../simd/loop.ts';
import { Module } from '../../simd/module.ts';
import type { Scatter } from '../../simd/places.ts';
import type { Hindrance } from '../../simd/runner.ts';
import { Runner } from '../../simd/runner.ts';
import { remembered } from '../../support/cache.ts';
import { compile } from '../../support/codegen.ts';
import { numberIn } from '../analyse/prelude.ts';
import type { Lifted } from '../lift/lift.ts';
import { isSingleSized } from '../lift/lifter.ts';
import type { Located } from './check.ts';
import { Check } from './check.ts';
import { scatterSource } from './scatter.ts';

const MIN_LENGTH = 8;
/** A trial has at least so many records, and ends once it has lost this share of their time. */
const MIN_TRIAL = 16_384;
const MAX_TRIAL_LOSS = 0.02;
export const MAX_ROUNDS: number = 2 ** 30;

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
  /** In the loop around it: the memory that this writes. */
  readonly written: (Located | undefined)[] = [];
  /** The fewest records that are worth it, in an arena and elsewhere. They are low until first needed. */
  #minLength: number;
  #minCopiedLength: number;
  #isWeighed = false;
  #hasOthers = false;
  /** What the last call has been planned for, or 0 once more has changed than where its places start. */
  #plannedCount = 0;
  #plannedWeight = 0;
  #hindrance: Hindrance | undefined;
  /** Whether it is called in each round of a loop around it, and keeps what it knows in between. */
  #isRepeated = false;
  /** For each stream, what it has last been given, and where that begins. */
  readonly #memories: (object | undefined)[];
  readonly #offsets: number[];

  constructor(lifted: Lifted) {
    super(lifted.loop, new Module({ [LOOP_NAME]: lifted.loop }), LOOP_NAME);
    const { facts, fastMath, parameters, cost, feeds } = lifted;
    this.lifted = lifted;
    this.check = facts.memory.pairs.length > 0 ? new Check(facts, facts.memory) : undefined;
    this.rounded = [...parameters].flatMap(([index, { exact }]) =>
      fastMath && !exact ? [index] : [],
    );
    this.#minLength = Math.max(COSTS.call / Math.max(cost, 0), MIN_LENGTH);
    // A block would be copied for nothing, if the loop ended early.
    const mayLeave = facts.exits.some(({ way }) => way === 'jump');
    this.#minCopiedLength = mayLeave ? Infinity : 2 * this.#minLength;
    this.#memories = feeds.map(() => undefined);
    this.#offsets = feeds.map(() => 0);
    for (const [number, { isWide }] of feeds.entries()) this.places[number]!.isWide = isWide;
  }

  protected override get scalarShare(): number {
    return COSTS.margin * (isJavaScriptCore() ? COSTS.shareInJavaScriptCore : 1);
  }

  protected override scatterOf(stream: Stream): Scatter {
    return scatterOf(stream);
  }

  /** The fewest records for which it may pay, at a weight of 1. `memory` is that of the loop's first array. */
  minLengthIn(memory: Located): number {
    return engineOf(memory.buffer)
      ? this.#minLength
      : Math.max(this.#minLength, this.#minCopiedLength);
  }

  /** The same as a quick test, which comes first. */
  mayPay(count: number, memory: Located): boolean {
    return (
      count >= this.#minLength &&
      (count >= this.#minCopiedLength || engineOf(memory.buffer) !== undefined)
    );
  }

  /** Learns how many records are worth it, which takes assembling the loop. */
  weigh(): void {
    if (this.#isWeighed) return;
    this.#isWeighed = true;
    const [{ cost, weight, branch }, given] = [this.lifted, this.weight];
    this.weight = 1;
    const most = branch ? MIN_TRIAL : Infinity;
    this.#minLength = Math.max(this.#minLength, Math.min(this.breakEven(cost), most));
    // Long inner loops make up for any copying.
    if (numberIn(weight) === 1)
      this.#minCopiedLength = Math.max(
        this.#minCopiedLength,
        Math.min(this.breakEvenCopied(cost), most),
      );
    this.weight = given;
  }

  /** The loop around it is to have about so many rounds. It has been told what that has `written`. */
  begin(rounds: number): void {
    this.forget();
    this.#isRepeated = true;
    this.calls = Math.max(rounds || 1, 1);
  }

  end(): void {
    this.#isRepeated = false;
    this.calls = 1;
    this.written.fill(undefined);
    this.forget();
  }

  /** Says where a stream is, in bytes from the start of some memory. */
  place(
    number: number,
    memory: Located | readonly unknown[],
    start: number,
    low: number,
    high: number,
    stride: number,
  ): void {
    const place = this.places[number]!;
    if (memory !== this.#memories[number]) this.#locate(number, memory);
    place.start = this.#offsets[number]! + start;
    const isAlike = place.low === low && place.high === high && place.stride === stride;
    if (isAlike && place.gap === place.currentGap) return;
    this.#plannedCount = 0;
    place.low = low;
    place.high = high;
    place.stride = stride;
  }

  #locate(number: number, memory: Located | readonly unknown[]): void {
    const place = this.places[number]!;
    const { buffer, byteOffset } = Array.isArray(memory)
      ? this.#tableOf(memory)
      : (memory as Located);
    this.#plannedCount = 0;
    this.#memories[number] = memory;
    this.#offsets[number] = byteOffset;
    place.moveTo(buffer);
    place.isSteady = this.#isRepeated;
    for (const other of this.written) place.isSteady &&= !mayBeSame(other!.buffer, buffer);
  }

  /** Lanes read a plain Array from a copy. Only JavaScript can do one that has other things than numbers. */
  #tableOf(list: readonly unknown[]): Located {
    const table = new Float64Array(list.length);
    for (let at = 0; at < list.length; at++) {
      this.#hasOthers ||= typeof list[at] !== 'number';
      table[at] = list[at] as number;
    }
    return table;
  }

  /** A long loop that pays only if many records take its branch is begun, and watched. */
  #planOrTry(count: number): Hindrance | undefined {
    const { cost, branch } = this.lifted;
    this.isTrial = false;
    const hindrance = this.plan(count, cost);
    if (hindrance !== 'slower' || !branch || count < MIN_TRIAL) return hindrance;
    this.isTrial = true;
    return this.plan(count, cost + branch.cost * (1 - BRANCH_SHARE));
  }

  protected override stillPays(numbers: Float64Array, done: number, count: number): boolean {
    const { cost, branch } = this.lifted;
    const { index, cost: own } = branch!;
    const taken = numbers[index]! + numbers[index + 1]! + numbers[index + 2]! + numbers[index + 3]!;
    const loss = (done - taken) * own * this.scalarShare - done * this.gain;
    return loss < MAX_TRIAL_LOSS * count * cost;
  }

  /** Why it is not to run on the memory that it has been given, if its rounds are apart there. */
  hindrance(count: number): Hindrance | undefined {
    if (count !== this.#plannedCount || this.weight !== this.#plannedWeight || !this.hasWindows()) {
      this.weigh();
      this.#hindrance = this.#planOrTry(count);
      this.#plannedCount = count;
      this.#plannedWeight = this.weight;
    }
    return this.#hindrance;
  }

  /** Gives the number of rounds done, of at most so many. */
  attempt(most: number): number {
    const count = most >= 1 ? Math.min(most, MAX_ROUNDS) & -this.loop.group : 0;
    let fits = count > 0 && !this.#hasOthers;
    const { rounded, numbers } = this;
    for (let at = 0; at < rounded.length; at++) fits &&= isSingleSized(numbers[rounded[at]!]!);
    fits &&= !this.check || this.check.isApart(count);
    const counted = this.lifted.branch?.index;
    if (counted !== undefined) for (let lane = 0; lane < 4; lane++) numbers[counted + lane] = 0;
    const done = fits && !this.hindrance(count) ? this.run(count) : 0;
    if (!this.#isRepeated) this.forget();
    return done;
  }

  override forget(): void {
    this.check?.forget();
    for (let number = 0; number < this.#memories.length; number++)
      this.#memories[number] = undefined;
    this.#hasOthers = this.isTrial = false;
    super.forget();
  }
}
