import type { Copy, Scatter } from './blocks.ts';
import { bring, copiesOf, giveBack, keepsOld, skewOf, unitsOf } from './blocks.ts';
import type { Engine, Run } from './engine.ts';
import {
  commonEngine,
  engineOf,
  MAX_WHOLE_BYTES,
  mayHaveSimd,
  SCRATCH,
  SCRATCH_BYTES,
} from './engine.ts';
import type { Loop, Stream } from './loop.ts';
import type { Module } from './module.ts';
import { meet } from './overlap.ts';

// A loop sees only its engine's memory. This runs it there: in place on the arrays of an arena, and
// on all others a block at a time.

/** V8 optimises a function between calls, and integer sums must not overflow within one. */
export const MAX_RECORDS_IN_A_CALL = 16_384;

/** So much of each stream keeps the cost of starting a copy small. */
const BLOCK_BYTES_PER_STREAM = 12_288;
/** A block of this size stays in the processor's first cache. */
const MIN_BLOCK_BYTES = 24_576;
/** Blocks have whole groups of this many records. */
const UNIT = 16;
/** Each copy is aligned, and has room for the streams that share it. */
const PADDING = 64;

const NO_BUFFER = /* @__PURE__ */ new ArrayBuffer(0);

/**
 * The records in a block of so many bytes. It is an odd number of units, so that no block is whole
 * pages. Else every block of a large buffer would be at one distance from the scratch area within
 * its page, and some processors copy several times slower at the usual one.
 */
export function blockLength(recordBytes: number, bytes: number = MIN_BLOCK_BYTES): number {
  return ((Math.floor(Math.min(bytes / recordBytes, MAX_RECORDS_IN_A_CALL) / UNIT) - 1) | 1) * UNIT;
}

const padded = (bytes: number): number => Math.ceil(bytes / PADDING + 1) * PADDING;

// By measurement, in the units of module.ts.
export const CALL_COST = 1200;
const STREAM_COST = 450;
const COPY_COST = 700;
const COPIED_BYTE_COST = 0.25;
const SCATTERED_WORD_COST = 9;
/** Estimates are rough, so SIMD must promise to take no more than this share of the time. */
const MARGIN = 0.9;

/** Why a loop cannot run on some memory, or should not. */
export type Hindrance = 'no SIMD' | 'shared' | 'too large' | 'too long' | 'overlap' | 'slower';

export class Runner {
  readonly loop: Loop;
  /** The loop's table of numbers. */
  readonly numbers: Float64Array;
  readonly places: readonly Copy[];
  readonly #module: Module;
  readonly #name: string;
  readonly #costs: number[] = [];
  // The plan of the call at hand.
  #engine: Engine | undefined;
  #blockLength = 0;
  #minCount = 0;
  #run: Run | undefined;

  constructor(loop: Loop, module: Module, name: string) {
    this.#module = module;
    this.#name = name;
    this.loop = loop;
    this.numbers = new Float64Array(loop.numberCount);
    this.places = loop.streams.map((stream) => {
      const place = { stream, buffer: NO_BUFFER, start: 0, end: 0 };
      const copy = { holder: undefined, low: 0, high: 0, address: 0, scatter: undefined, saved: 0 };
      return { ...place, ...copy, views: new WeakMap() };
    });
  }

  /** Says where so many records of a stream are, from record `first` of a region or a typed array on. */
  place(
    number: number,
    { buffer, byteOffset }: { readonly buffer: ArrayBufferLike; readonly byteOffset: number },
    first: number,
    count: number,
  ): void {
    const place = this.places[number]!;
    const { byteStride, width } = place.stream;
    place.buffer = buffer;
    place.start = byteOffset + first * byteStride;
    place.end = place.start + (count > 0 ? (count - 1) * byteStride + width : 0);
  }

  /**
   * The arena that holds most of the bytes, unless what is elsewhere would not fit in its scratch
   * area. It is `undefined` if that is too much to copy.
   */
  #chooseEngine(mustShare: boolean): Engine | null | undefined {
    let engine: Engine | undefined;
    let most = 0;
    for (const { buffer, start, end } of this.places) {
      const own = end - start > most && engineOf(buffer);
      if (!own || (mustShare && !own.isShared)) continue;
      engine = own;
      most = end - start;
    }
    if (engine && this.#wholeBytes(engine.buffer) <= SCRATCH_BYTES / 2) return engine;
    const wholeBytes = this.#wholeBytes(NO_BUFFER);
    return wholeBytes > MAX_WHOLE_BYTES ? undefined : commonEngine(wholeBytes);
  }

  #wholeBytes(home: ArrayBufferLike): number {
    let bytes = 0;
    for (const { stream, buffer, start, end } of this.places) {
      if (stream.use === 'whole' && buffer !== home) bytes += padded(end - start);
    }
    return bytes;
  }

  /** What it takes for a record. */
  costIn(isShared: boolean): number {
    this.#costs[+isShared] ??= this.#module.costOf(this.#name, isShared);
    return this.#costs[+isShared]!;
  }

  /** From how many records on it beats JavaScript, which takes `scalarCost` for each. */
  breakEven(scalarCost: number, copies = 0, movingCost = 0, isShared = false): number {
    if (scalarCost === Infinity) return 0;
    const start = CALL_COST + this.places.length * STREAM_COST + copies * COPY_COST;
    return start / Math.max(scalarCost * MARGIN - this.costIn(isShared) - movingCost, 0);
  }

  /** The same where all its records must be copied, and none is shared. */
  breakEvenCopied(scalarCost: number): number {
    let [copies, bytes] = [0, 0];
    for (const stream of this.loop.streams) {
      copies += copiesOf(stream);
      bytes += copiesOf(stream) * stream.byteStride;
    }
    return this.breakEven(scalarCost, copies, bytes * COPIED_BYTE_COST);
  }

  /** A block that went back whole would undo what another thread has written meanwhile. */
  protected scatterOf(_: Stream): Scatter | undefined {
    return undefined;
  }

  /**
   * Decides how the streams are to be reached where they have been placed, if they are. With
   * `mustShare` it is for other threads, which cannot reach an arena that is not shared.
   */
  plan(count: number, scalarCost: number, mustShare = false): Hindrance | undefined {
    const { places } = this;
    const engine = this.#chooseEngine(mustShare);
    if (!engine) return engine === null ? 'no SIMD' : 'too large';
    let free = SCRATCH;
    let recordBytes = 0;
    let holders = 0;
    let copies = 0;
    let movingCost = 0;
    let scatters = false;
    for (const place of places) {
      const { stream } = place;
      const { use, byteStride, width, written, replaced } = stream;
      place.holder = place.scatter = undefined;
      if (place.buffer === engine.buffer) continue;
      const isWritten = written.length > 0;
      const isShared = !(place.buffer instanceof ArrayBuffer);
      if (isWritten && isShared && !replaced) {
        place.scatter = this.scatterOf(stream);
        if (!place.scatter) return 'shared';
        scatters = true;
      }
      const holder = isWritten && !isShared && this.#holderOf(place);
      if (holder) {
        const gap = place.start - holder.start;
        if (Math.abs(gap) >= byteStride || holder.stream.byteStride !== byteStride)
          return 'overlap';
        place.holder = holder;
        holder.low = Math.min(holder.low, gap);
        holder.high = Math.max(holder.high, gap + width);
        continue;
      }
      place.holder = place;
      place.low = 0;
      place.high = width;
      if (use === 'whole') {
        place.address = free + skewOf(place);
        free += padded(place.end - place.start);
        continue;
      }
      const blocks = place.scatter && keepsOld(stream) ? 2 : 1;
      copies += copiesOf(stream);
      movingCost += (place.scatter ? blocks : copiesOf(stream)) * byteStride * COPIED_BYTE_COST;
      if (place.scatter) movingCost += blocks * unitsOf(stream).length * SCATTERED_WORD_COST;
      recordBytes += blocks * byteStride;
      holders += blocks;
    }
    this.#minCount = this.breakEven(scalarCost, copies, movingCost, engine.isShared);
    if (count < this.#minCount)
      return scatters && count >= this.breakEven(scalarCost) ? 'shared' : 'slower';
    // Streams that share a copy may reach a record further at each end.
    const room = engine.scratchEnd - free - 2 * (recordBytes + holders * PADDING);
    if (room < UNIT * recordBytes) return 'too large';
    const bytes = Math.min(room, Math.max(MIN_BLOCK_BYTES, holders * BLOCK_BYTES_PER_STREAM));
    this.#blockLength = Math.max(blockLength(recordBytes, bytes), UNIT);
    for (const place of places) {
      if (place.holder !== place || place.stream.use === 'whole') continue;
      const blockBytes = padded((this.#blockLength + 2) * place.stream.byteStride);
      place.address = free - place.low + skewOf(place);
      place.saved = place.scatter && keepsOld(place.stream) ? free + blockBytes : 0;
      free += place.saved ? 2 * blockBytes : blockBytes;
    }
    this.#engine = engine;
    this.#run = this.#module.runOf(this.#name, engine);
    if (this.#run) return undefined;
    return mayHaveSimd() ? 'too long' : 'no SIMD';
  }

  /** The holder of an earlier written stream that this one meets. */
  #holderOf(place: Copy): Copy | undefined {
    for (const other of this.places) {
      if (other === place) break;
      if (other.stream.written.length > 0 && meet(place, other)) return other.holder;
    }
    return undefined;
  }

  /** Runs as planned over so many records, whole groups of them. Gives how many it has done. */
  run(count: number, firstIndex = 0): number {
    const engine = this.#engine!;
    const { numbers } = this;
    const run = this.#run!;
    copyNumbers(engine.numbers, numbers, numbers.length);
    let done = 0;
    while (done < count) {
      const wanted = Math.min(this.#blockLength, count - done);
      bring(this.places, engine, done, wanted);
      const reached = run(wanted, firstIndex + done, 0);
      if (reached > 0) giveBack(this.places, engine, done, reached);
      done += reached;
      if (reached < wanted) break;
    }
    if (this.loop.after.length > 0) copyNumbers(numbers, engine.numbers, numbers.length);
    this.forget();
    return done;
  }

  /** The rest of what `plan` has decided, for a thread that is to run the loop in its place. */
  get planned(): { engine: Engine; module: object; blockLength: number; minCount: number } {
    const engine = this.#engine!;
    const module = this.#module.compiledFor(engine)!;
    return { engine, module, blockLength: this.#blockLength, minCount: this.#minCount };
  }

  /** Lets go of the user's memory. */
  forget(): void {
    this.#engine = this.#run = undefined;
    for (const place of this.places) place.buffer = NO_BUFFER;
  }
}

/** For a few numbers, this is quicker than `set`. */
export function copyNumbers(to: Float64Array, from: Float64Array, count: number): void {
  for (let index = 0; index < count; index++) to[index] = from[index]!;
}
