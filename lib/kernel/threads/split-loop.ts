import { roundUp } from '../../layout/alignment.ts';
import type { Engine } from '../../simd/engine.ts';
import type { Callback } from '../../support/validate.ts';
import type { Area, LoopFacts, TotalState } from '../analyse/facts.ts';
import type { LookUp } from '../call/check.ts';
import { Check, readerOf } from '../call/check.ts';
import type { SimdLoop } from '../call/simd-loop.ts';
import { read } from '../tree/build.ts';
import type { Expression } from '../tree/tree.ts';
import type { Variant } from '../variant.ts';
import type { Counter } from './counters.ts';
import { roundsOf, startsOf } from './counters.ts';
import type { Job, Report } from './job.ts';
import type { Range } from './pack.ts';
import { Packer } from './pack.ts';
import type { Offer } from './simd-job.ts';
import { offerOf, planOffer } from './simd-job.ts';
import { workOfRound } from './work.ts';

/** In the units of lib/simd/costs.ts: about a quarter of a millisecond, which is twice a round trip. */
export const MIN_WORK = 3_600_000;
// The parts do not depend on the number of threads, so neither does a sum of their sums.
const MIN_PART_WORK = MIN_WORK / 32;
const MAX_PARTS = 1024;
/** Parts of this many records share no group of lanes, and seldom a cache line. */
const PART_UNIT = 16;

/** How the threads have ended: the totals of the parts in their order, and the way out that one has come to. */
export interface Outcome {
  readonly parts: readonly (readonly unknown[])[];
  readonly exit?: number;
  readonly values?: readonly unknown[];
}

export interface Order {
  readonly job: Job;
  /** The arena whose areas its threads need. */
  readonly arena: Engine | undefined;
  /** The counters after the last round. */
  readonly ends: readonly number[];
  /** It throws for any failure but a way out. */
  outcomeOf(reports: readonly Report[]): Outcome;
}

export const isShared = (buffer: ArrayBufferLike): boolean => buffer instanceof SharedArrayBuffer;

/** What a compiled kernel calls to hand one of its loops to threads. */
export class SplitLoop {
  readonly variant: Variant;
  readonly facts: LoopFacts;
  readonly counters: readonly Counter[];
  readonly totals: readonly TotalState[];
  readonly written: readonly Area[];
  readonly check: Check;
  /** That of one round. */
  readonly work: Expression;
  /** All that `order` must be told. */
  readonly wanted: readonly Expression[];
  readonly #read: (values: readonly unknown[]) => LookUp;
  readonly #offers: readonly Offer[];
  /** What the sums of integers stay below, where their order must not matter. */
  readonly #sizes: readonly Expression[];
  /** The totals as the loop begins. To text, `+` would not add. */
  readonly #firsts: readonly Expression[];

  constructor(variant: Variant, facts: LoopFacts, lifted: readonly SimdLoop[], fastMath: boolean) {
    const { carried, memoryWithExits: memory, rounds, limit } = facts;
    this.variant = variant;
    this.facts = facts;
    this.counters = carried
      .filter((state) => state.as === 'counter')
      .map((state) => ({
        ...state,
        first: { op: 'variable', variable: state.variable, kind: 'number' },
      }));
    this.totals = carried.filter((state) => state.as === 'total');
    this.written = memory.footprints.flatMap(({ area, written }) =>
      written.length > 0 ? [area] : [],
    );
    this.check = new Check(facts, memory);
    this.work = workOfRound(facts, variant.analysis.prelude);
    this.#offers = lifted.flatMap((simd) => offerOf(simd, memory) ?? []);
    this.#sizes = fastMath ? [] : this.totals.flatMap(({ size }) => size ?? []);
    this.#firsts = this.totals.flatMap(({ variable, fold }) =>
      fold === '=' ? [] : read(variable),
    );
    const counting = this.counters.flatMap(({ first, step, size }) => [first, step, size]);
    const head = [rounds!, ...(limit ? [limit.value] : []), this.work];
    this.wanted = [
      ...new Set([...head, ...counting, ...this.#sizes, ...this.#firsts, ...this.check.wanted]),
    ];
    this.#read = readerOf(this.wanted);
  }

  get simdLoops(): SimdLoop[] {
    return this.#offers.map(({ simd }) => simd);
  }

  /** `undefined` if the calling thread is to do the loop. `told` has the values that are `wanted`. */
  order(range: Range, told: readonly unknown[], values: readonly unknown[]): Order | undefined {
    const order = this.#order(range, this.#read(told), values);
    this.check.forget();
    return order;
  }

  #isIndependent(count: number, lookUp: LookUp): boolean {
    const { check } = this;
    if (!this.#sizes.every((size) => (lookUp(size) as number) <= Number.MAX_SAFE_INTEGER))
      return false;
    if (!this.#firsts.every((first) => typeof lookUp(first) === 'number')) return false;
    check.take(lookUp);
    if (!this.written.every((area) => isShared(check.placed(area).buffer))) return false;
    const verdict = check.verdict(count);
    return verdict === 'apart' || verdict === 'within rounds';
  }

  #order(range: Range, lookUp: LookUp, given: readonly unknown[]): Order | undefined {
    const count = roundsOf(this.facts, this.counters, lookUp);
    if (!(count > 1) || !this.#isIndependent(count, lookUp)) return undefined;
    const isOwn = ({ simd }: Offer): boolean => simd.lifted.facts === this.facts;
    const all = this.#offers.map((offer) =>
      planOffer(offer, this.check, isOwn(offer) ? count : undefined),
    );
    const arena = all.find((one) => one?.arena)?.arena;
    const plans = all.map((one) => (one && (one.arena ?? arena) === arena ? one : undefined));
    const own = plans[this.#offers.findIndex(isOwn)];
    const work = count * (lookUp(this.work) as number) * (own?.share ?? 1);
    if (!(work >= MIN_WORK)) return undefined;

    const least = Math.ceil(count / Math.min(work / MIN_PART_WORK, MAX_PARTS));
    const partLength = own || least > PART_UNIT ? roundUp(least, PART_UNIT) : least;
    const starts = this.counters.map((counter) => startsOf(counter, count, partLength, lookUp));
    if (!starts.every((one) => one !== undefined)) return undefined;
    const packer = new Packer(range.reads);
    const values = given.map((value, at) => packer.pack(value, range.kinds[at]));
    const simd = { memory: arena?.memory, loops: plans.map((plan) => plan?.job) };
    return {
      job: {
        source: range.source,
        values,
        objects: packer.objects,
        count,
        partLength,
        starts,
        simd,
      },
      arena,
      ends: starts.map((one) => one.at(-1)!),
      outcomeOf: (reports) => this.#outcomeOf(reports, packer),
    };
  }

  #outcomeOf(reports: readonly Report[], packer: Packer): Outcome {
    const inOrder = <Item extends readonly [number, unknown]>(items: Item[]): Item[] =>
      items.sort(([a], [b]) => a - b);
    const [[end, failure] = [Infinity]] = inOrder(
      reports.flatMap(({ failure }) => (failure ? [failure] : [])),
    );
    const parts = inOrder(reports.flatMap((report) => report.parts))
      .filter(([part]) => part < end)
      .map(([, totals]) => totals);
    if (!failure) return { parts };
    if ('error' in failure) throw failure.error;
    const values = failure.values.map((value) => packer.unpack(value));
    if ('exit' in failure) return { parts: [...parts, failure.totals], exit: failure.exit, values };
    throw (this.variant.names.scope[failure.helper] as Callback)(...values);
  }
}
