import { roundUp } from '../layout/alignment.ts';
import { bring, copiesOf, giveBack, keepsOld, unitsOf } from './blocks.ts';
import { COSTS } from './costs.ts';
import type { Engine, Run } from './engine.ts';
import {
  commonEngine,
  isJavaScriptCore,
  MAX_WHOLE_BYTES,
  mayHaveSimd,
  SCRATCH,
  SCRATCH_BYTES,
  SCRATCH_END,
} from './engine.ts';
import { chooseHolders, measure } from './holders.ts';
import type { Loop, Stream } from './loop.ts';
import type { Module } from './module.ts';
import type { Scatter } from './places.ts';
import { Place, skewOf, WORD_BYTES } from './places.ts';
import { hasRoom, moveWindow, padded, roomFor } from './windows.ts';

// A loop sees only its engine's memory. This runs it there: in place on the arrays of an arena, and
// on all others a block at a time.

/** V8 optimises a function between calls, and integer sums must not overflow within one. */
export const MAX_RECORDS_IN_A_CALL = 16_384;

/** So much of each stream keeps the cost of starting a copy small. */
export const BLOCK_BYTES_PER_STREAM = 12_288;
/** A block of this size stays in the processor's first cache. */
const MIN_BLOCK_BYTES = 24_576;
/** Blocks have whole groups of this many records. */
const UNIT = 16;
/** So many loops can keep their windows side by side. */
const LOOPS_WITH_WINDOWS = 3;

/**
 * The records in a block of so many bytes. It is an odd number of units, so that no block is whole
 * pages. Else every block of a large buffer would be at one distance from the scratch area within
 * its page, and some processors copy several times slower at the usual one.
 */
export function blockLength(recordBytes: number, bytes: number = MIN_BLOCK_BYTES): number {
  return ((Math.floor(Math.min(bytes / recordBytes, MAX_RECORDS_IN_A_CALL) / UNIT) - 1) | 1) * UNIT;
}

/** Why a loop cannot run on some memory, or should not. */
export type Hindrance = 'no SIMD' | 'shared' | 'too large' | 'too long' | 'overlap' | 'slower';

export class Runner {
  readonly loop: Loop;
  /** The loop's table of numbers. */
  readonly numbers: Float64Array;
  readonly places: readonly Place[];
  /** How many times the estimate a record takes, for the length of its inner loops. */
  weight = 1;
  /** About how many calls share the copy of what is steady. */
  protected calls = 1;
  /** Whether the plan counts on records taking the branches that can be skipped. */
  protected isTrial = false;
  /** What the last plan expects to save for each record. */
  protected gain = 0;
  readonly #written: readonly Place[];
  readonly #module: Module;
  readonly #name: string;
  // The plan of the call at hand.
  #engine: Engine | undefined;
  #blockLength = 0;
  #minCount = 0;
  #run: Run | undefined;
  #windowsThen: object | undefined;

  constructor(loop: Loop, module: Module, name: string) {
    this.#module = module;
    this.#name = name;
    this.loop = loop;
    this.numbers = new Float64Array(loop.numberCount);
    this.places = loop.streams.map((stream) => new Place(stream));
    this.#written = this.places.filter(({ isWritten }) => isWritten);
  }

  /** Says that a stream is the records of a region, from its first on. */
  placeAll(
    number: number,
    { buffer, byteOffset }: { readonly buffer: ArrayBufferLike; readonly byteOffset: number },
  ): void {
    const place = this.places[number]!;
    place.moveTo(buffer);
    place.start = byteOffset;
    place.high = place.stream.width;
  }

  /** The arena that holds most of the bytes. */
  #largestArena(mustShare: boolean): Engine | undefined {
    let engine: Engine | undefined;
    let most = 0;
    for (const { home, from, to } of this.places) {
      if (!home || to - from <= most || (mustShare && !home.isShared)) continue;
      engine = home;
      most = to - from;
    }
    return engine;
  }

  /** The room for what is copied whole. With an engine, only for windows that have none in that. */
  #wholeBytes(count: number, engine?: Engine): number {
    let bytes = 0;
    for (const place of this.places) {
      if (place.holder !== place || place.way !== 'whole') continue;
      const room = roomFor(place, place.spanOf(count));
      if (!engine || !hasRoom(place, engine, room)) bytes += room;
    }
    return bytes;
  }

  /** An arena, unless what is elsewhere would not fit in its scratch area. It settles the holders too. */
  #chooseEngine(count: number, mustShare: boolean): Engine | Hindrance {
    const arena = this.#largestArena(mustShare);
    if (arena) {
      if (!chooseHolders(this.places, arena)) return 'overlap';
      if (this.#wholeBytes(count) <= SCRATCH_BYTES / 2) return arena;
    }
    if (!chooseHolders(this.places, undefined)) return 'overlap';
    const bytes = this.#wholeBytes(count);
    if (bytes > MAX_WHOLE_BYTES) return 'too large';
    return commonEngine(LOOPS_WITH_WINDOWS * bytes) ?? 'no SIMD';
  }

  /** What it takes for a record. */
  costIn(isShared: boolean): number {
    return this.#module.costOf(this.#name, isShared, this.isTrial);
  }

  /** What counts of JavaScript's cost. */
  protected get scalarShare(): number {
    return COSTS.margin * (isJavaScriptCore() ? COSTS.shareInJavaScriptCore : 1);
  }

  get callCost(): number {
    return (COSTS.call + this.places.length * COSTS.stream) * (this.calls > 1 ? COSTS.again : 1);
  }

  /**
   * From how many records on it beats JavaScript, which takes `scalarCost` for each. Bringing them
   * takes `startCost` in all, and `movingCost` for each.
   */
  breakEven(scalarCost: number, startCost = 0, movingCost = 0, isShared = false): number {
    if (scalarCost === Infinity) return 0;
    this.gain = (scalarCost * this.scalarShare - this.costIn(isShared)) * this.weight - movingCost;
    return (this.callCost + startCost) / Math.max(this.gain, 0);
  }

  /** The least that this can be, where all its records must be copied and none is shared. */
  breakEvenCopied(scalarCost: number): number {
    let [copies, bytes] = [0, 0];
    for (const stream of this.loop.streams) {
      // Those that are only read may all be neighbours in one copy.
      const own = stream.byteStride ? copiesOf(stream) : 0;
      if (stream.written.length === 0 && copies > 0) continue;
      copies += own;
      bytes += own * Math.abs(stream.byteStride || 0);
    }
    return this.breakEven(scalarCost, copies * COSTS.copy, bytes * COSTS.copiedByte);
  }

  /** A block that went back whole would undo what another thread has written meanwhile. */
  protected scatterOf(_: Stream): Scatter | undefined {
    return undefined;
  }

  /** Gives why it should not run, once the holders are settled. */
  #weigh(count: number, scalarCost: number, engine: Engine): Hindrance | undefined {
    let [startCost, movingCost, scatters] = [0, 0, false];
    for (const place of this.places) {
      place.scatter = undefined;
      if (place.holder !== place) continue;
      const { stream, way, stride, isSteady } = place;
      if (way === 'whole') {
        const isSliding = isSteady && !!stream.byteStride;
        if (isSliding) movingCost += Math.abs(stride) * COSTS.copiedByte;
        else
          startCost +=
            (COSTS.copy + place.spanOf(count) * COSTS.copiedByte) / (isSteady ? this.calls : 1);
        continue;
      }
      const copies = copiesOf(stream);
      if (place.isWritten && !stream.replaced && place.isShared) {
        place.scatter = way === 'blocks' ? this.scatterOf(stream) : undefined;
        if (!place.scatter) return 'shared';
        scatters = true;
      }
      startCost += copies * COSTS.copy;
      if (way === 'picked')
        movingCost += copies * Math.ceil((place.high - place.low) / 4) * COSTS.pickedWord;
      else if (place.scatter)
        movingCost +=
          blocksOf(place) *
          (Math.abs(stride) * COSTS.copiedByte + unitsOf(stream).length * COSTS.pickedWord);
      else movingCost += copies * Math.abs(stride) * COSTS.copiedByte;
    }
    this.#minCount = this.breakEven(scalarCost, startCost, movingCost, engine.isShared);
    if (count >= this.#minCount) return undefined;
    return scatters && count >= this.breakEven(scalarCost) ? 'shared' : 'slower';
  }

  /** Gives each window its room. Gives where the scratch area is free after them. */
  #placeWindows(count: number, engine: Engine): number {
    const isArena = engine.windowsEnd === SCRATCH_END;
    const bytes = this.#wholeBytes(count, engine);
    if (bytes === 0) return SCRATCH;
    if (!isArena && engine.windows.free + bytes > engine.windowsEnd)
      engine.windows = { free: SCRATCH_END };
    const area = isArena ? { free: SCRATCH } : engine.windows;
    for (const place of this.places) {
      if (place.holder !== place || place.way !== 'whole') continue;
      const room = roomFor(place, place.spanOf(count));
      if (hasRoom(place, engine, room)) continue;
      moveWindow(place, isArena ? undefined : area, area.free, room);
      area.free += room;
    }
    return isArena ? area.free : SCRATCH;
  }

  /** Shares out the scratch area from `free` on. Gives whether that has room. */
  #placeBlocks(start: number): boolean {
    let [recordBytes, holders, room] = [0, 0, SCRATCH_END - start];
    for (const place of this.places) {
      if (place.holder !== place || place.way === 'whole') continue;
      recordBytes += blocksOf(place) * copiedStrideOf(place);
      room -= blocksOf(place) * padded(place.heldHigh - place.heldLow + 64);
      holders += blocksOf(place);
    }
    if (room < UNIT * recordBytes) return false;
    const bytes = Math.min(room, Math.max(MIN_BLOCK_BYTES, holders * BLOCK_BYTES_PER_STREAM));
    this.#blockLength = Math.max(blockLength(recordBytes, bytes), UNIT);
    let free = start;
    for (const place of this.places) {
      if (place.holder !== place || place.way === 'whole') continue;
      const between = (this.#blockLength - 1) * copiedStrideOf(place);
      const low = place.way === 'picked' ? place.low : place.lowOf(this.#blockLength);
      const blockBytes = padded(between + place.heldHigh - place.heldLow);
      place.address = free + roundUp(-low, WORD_BYTES) + skewOf(place, place.start);
      place.saved = blocksOf(place) > 1 ? blockBytes : 0;
      free += blocksOf(place) * blockBytes;
    }
    return true;
  }

  /**
   * Decides how the streams are to be reached where they have been placed, if they are. With
   * `mustShare` it is for other threads, which cannot reach an arena that is not shared.
   */
  plan(count: number, scalarCost: number, mustShare = false): Hindrance | undefined {
    measure(this.places, count);
    const engine = this.#chooseEngine(count, mustShare);
    if (typeof engine === 'string') return engine;
    const hindrance = this.#weigh(count, scalarCost, engine);
    if (hindrance) return hindrance;
    if (!this.#placeBlocks(this.#placeWindows(count, engine))) return 'too large';
    if (engine !== this.#engine) this.#run = this.#module.runOf(this.#name, engine);
    this.#engine = engine;
    this.#windowsThen = engine.windows;
    if (this.#run) return undefined;
    return mayHaveSimd() ? 'too long' : 'no SIMD';
  }

  /** Whether the windows of the last plan still have their room. */
  protected hasWindows(): boolean {
    return this.#engine?.windows === this.#windowsThen;
  }

  /** After each block of a trial. `numbers` is the loop's table. */
  protected stillPays(_numbers: Float64Array, _done: number, _count: number): boolean {
    return true;
  }

  /** Runs as planned over so many records, whole groups of them. Gives how many it has done. */
  run(count: number): number {
    const engine = this.#engine!;
    const { numbers, places } = this;
    const run = this.#run!;
    copyNumbers(engine.numbers, numbers, numbers.length);
    let done = 0;
    while (done < count) {
      const wanted = Math.min(this.#blockLength, count - done);
      bring(places, engine, done, wanted, count);
      const reached = run(wanted, done, 0);
      if (reached > 0) giveBack(this.#written, engine, done, reached);
      done += reached;
      if (reached < wanted || (this.isTrial && !this.stillPays(engine.numbers, done, count))) break;
    }
    if (this.loop.after.length > 0) copyNumbers(numbers, engine.numbers, numbers.length);
    return done;
  }

  /** The rest of what `plan` has decided, for a thread that is to run the loop in its place. */
  get planned(): { engine: Engine; module: object; minCount: number } {
    const engine = this.#engine!;
    return { engine, module: this.#module.compiledFor(engine)!, minCount: this.#minCount };
  }

  /** Lets go of the user's memory. */
  forget(): void {
    this.#engine = this.#run = this.#windowsThen = undefined;
    for (const place of this.places) place.forget();
  }
}

/** A holder that is given back value by value may need a second block, for the old values. */
const blocksOf = ({ scatter, stream }: Place): number => (scatter && keepsOld(stream) ? 2 : 1);

const copiedStrideOf = ({ way, stride, low, high }: Place): number =>
  way === 'picked' ? high - low : Math.abs(stride);

/** For a few numbers, this is quicker than `set`. */
export function copyNumbers(to: Float64Array, from: Float64Array, count: number): void {
  for (let index = 0; index < count; index++) to[index] = from[index]!;
}
