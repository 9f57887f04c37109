import type { Engine } from '../../simd/engine.ts';
import { engineOf, PAGE_BYTES } from '../../simd/engine.ts';
import { Module, USUAL_ROUNDS } from '../../simd/module.ts';
import type { Place } from '../../simd/overlap.ts';
import { anyOverlap, meet } from '../../simd/overlap.ts';
import { isBrought, Runner } from '../../simd/runner.ts';
import { remembered } from '../../support/cache.ts';
import type { Lifted } from '../lift/lift.ts';
import type { SimdLoop } from '../simd-loop.ts';
import { FOLDS } from '../simd-loop.ts';
import type { Job, JobStream, SimdJob, Terms } from './job.ts';

/** In the units of lib/simd/module.ts: about a quarter of a millisecond, which is twice a round trip. */
const MIN_WORK = 3_600_000;
/** Indexes stay small integers in every engine. */
const MAX_INDEX = 2 ** 31 - 1;

/** A job, and the arena whose areas its threads need. */
export interface Order {
  readonly job: Job;
  readonly arena: Engine | undefined;
}

export const isShared = (buffer: ArrayBufferLike): boolean => buffer instanceof SharedArrayBuffer;

const knownApart = /* @__PURE__ */ remembered((_: ArrayBufferLike) => new WeakSet<object>());

/** Two shared buffers are told apart by flipping a byte of the records to be written, and back. */
function reallyMeet(written: Place, other: Place): boolean {
  if (!meet(written, other)) return false;
  if (written.buffer === other.buffer) return true;
  if (knownApart(written.buffer).has(other.buffer)) return false;
  // Before a run, a place may reach past either end of its buffer, where no loop will go.
  const at = Math.max(written.start, other.start, 0);
  if (at >= Math.min(written.buffer.byteLength, other.buffer.byteLength)) return false;
  const [own, seen] = [written, other].map(({ buffer }) => new Uint8Array(buffer, at, 1)) as [
    Uint8Array,
    Uint8Array,
  ];
  const before = Atomics.load(seen, 0);
  Atomics.xor(own, 0, 1);
  const isSame = Atomics.load(seen, 0) !== before;
  Atomics.xor(own, 0, 1);
  if (!isSame) knownApart(written.buffer).add(other.buffer);
  return isSame;
}

let lastId = 0;
const idOf = /* @__PURE__ */ remembered((_: object) => ++lastId);

function streamsOf({ places }: SimdLoop): JobStream[] {
  return places.map(({ stream, buffer, start, end, holder, address }) => {
    const { byteStride, width, use, written } = stream;
    const isWritten = written.length > 0;
    const copy = holder && { address, width, isBrought: isBrought(stream), isWritten };
    return { start, end, byteStride, isWhole: use === 'whole', buffer: holder && buffer, copy };
  });
}

/** What a compiled kernel calls to hand one of its loops to threads. It is a runner only for its places. */
export class SplitLoop extends Runner {
  /** The proof that its records are independent. */
  readonly lifted: Lifted;
  readonly line: number;
  /** What the plain call would do in SIMD, in the call at hand. */
  #offer: { readonly simd: SimdJob; readonly engine: Engine; readonly cost: number } | undefined;

  constructor(lifted: Lifted, line: number) {
    super(lifted.loop, new Module({}), 'proof');
    this.lifted = lifted;
    this.line = line;
  }

  mayPay(count: number): boolean {
    return count > 1;
  }

  countOf(first: number, end: number): number {
    return Math.max(Math.floor(Math.min(end, MAX_INDEX)) - first, 0);
  }

  /** Takes over the plan of the same loop in SIMD, if that is to run. */
  offer(simd: SimdLoop, count: number): void {
    if (simd.takes(count)) {
      const { engine, module, name, blockLength } = simd.planned;
      const { totals } = simd.lifted;
      for (const total of totals.keys()) simd.begin(total, -0);
      const job: SimdJob = {
        key: `${idOf(module)} ${idOf(engine)}`,
        module,
        name,
        memory: engine.isShared ? engine.memory : undefined,
        pages: Math.ceil(engine.scratchEnd / PAGE_BYTES) + 1,
        count,
        blockLength,
        numbers: simd.numbers.slice(),
        streams: streamsOf(simd),
        totals: totals.map(({ index }) => index),
      };
      this.#offer = { simd: job, engine, cost: simd.cost };
    }
    simd.forget();
  }

  get overlaps(): boolean {
    return anyOverlap(this.places, reallyMeet);
  }

  /** Whether threads can work on the memory that it has been given. */
  #canSplit(): boolean {
    const engine = this.#offer?.engine;
    // Other threads cannot reach an arena that is not shared.
    if (engine && engineOf(engine.buffer) && engine.spareAreas.length === 0) return false;
    const { places } = this;
    return (
      places.every(({ stream, buffer }) => stream.written.length === 0 || isShared(buffer)) &&
      !this.overlaps
    );
  }

  /** `rounds` has the most rounds of its inner loops, at each depth. */
  isWorthIt(count: number, rounds: readonly number[]): boolean {
    const usual = count * (this.#offer?.cost ?? this.lifted.cost);
    const work = rounds.reduce((all, most) => all * Math.max(most / USUAL_ROUNDS, 1), usual);
    return work >= MIN_WORK && this.#canSplit();
  }

  order(source: string, values: readonly unknown[], first: number, count: number): Order {
    const { simd, engine } = this.#offer ?? {};
    this.forget();
    return {
      job: { source, values, first, count, simd },
      arena: engine?.isShared ? engine : undefined,
    };
  }

  /** A running variable's new value. The parts are in the order of their records. */
  fold(total: number, value: number, parts: readonly Terms[]): number {
    const step = FOLDS[this.lifted.totals[total]!.fold];
    return parts.flatMap((terms) => terms[total]!).reduce((all, term) => step(all, term), value);
  }

  override forget(): void {
    this.#offer = undefined;
    super.forget();
  }
}
