import { bring, copiesOf, giveBack, unitsOf } from './blocks.ts';
import { COSTS } from './costs.ts';
import type { Engine, Run } from './engine.ts';
import { mayHaveSimd } from './engine.ts';
import { measure } from './holders.ts';
import type { Loop, Stream } from './loop.ts';
import type { Module } from './module.ts';
import type { Scatter } from './places.ts';
import { Place } from './places.ts';
import { blocksOf, chooseEngine, placeBlocks, placeWindows } from './room.ts';

// A loop sees only its engine's memory. This runs it there: in place on the arrays of an arena, and
// on all others a block at a time.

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
  readonly #costs = new Float64Array(4);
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

  /** What it takes for a record. */
  costIn(isShared: boolean): number {
    const at = 2 * +isShared + +this.isTrial;
    if (!(this.#costs[at]! > 0))
      this.#costs[at] = this.#module.costOf(this.#name, isShared, this.isTrial);
    return this.#costs[at]!;
  }

  /** What counts of JavaScript's cost. */
  protected get scalarShare(): number {
    return COSTS.margin;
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
    let startCost = 0;
    let movingCost = 0;
    let scatters = false;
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
          (Math.abs(stride) * COSTS.copiedByte + unitsOf(stream).length * COSTS.scatteredWord);
      else movingCost += copies * Math.abs(stride) * COSTS.copiedByte;
    }
    this.#minCount = this.breakEven(scalarCost, startCost, movingCost, engine.isShared);
    if (count >= this.#minCount) return undefined;
    return scatters && count >= this.breakEven(scalarCost) ? 'shared' : 'slower';
  }

  /**
   * Decides how the streams are to be reached where they have been placed, if they are. With
   * `mustShare` it is for other threads, which cannot reach an arena that is not shared.
   */
  plan(count: number, scalarCost: number, mustShare = false): Hindrance | undefined {
    measure(this.places, count);
    const engine = chooseEngine(this.places, count, mustShare);
    if (typeof engine === 'string') return engine;
    const hindrance = this.#weigh(count, scalarCost, engine);
    if (hindrance) return hindrance;
    this.#blockLength = placeBlocks(this.places, placeWindows(this.places, count, engine));
    if (this.#blockLength === 0) return 'too large';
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

/** For a few numbers, this is quicker than `set`. */
export function copyNumbers(to: Float64Array, from: Float64Array, count: number): void {
  for (let index = 0; index < count; index++) to[index] = from[index]!;
}
