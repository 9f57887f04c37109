import { mayBeSame } from '../../memory/overlap.ts';
import type { Area, Bytes, Footprint, LoopFacts, Memory, Pair } from '../analyse/facts.ts';
import { MAX_INDEX } from '../analyse/facts.ts';
import { NOT_A_NUMBER, numberIn, ZERO } from '../analyse/prelude.ts';
import type { Expression } from '../tree/tree.ts';
import { Equation } from './equation.ts';
import { isSameMemory } from './same-memory.ts';

// What the analysis has left for the call: whether the rounds of a loop meet in its arguments' memory.

/** From the best to the worst. It is `unknown` where a number is no small integer, or buffers cannot be told apart. */
const VERDICTS = ['apart', 'within rounds', 'unknown', 'dependent'] as const;
export type Verdict = (typeof VERDICTS)[number];
const [APART, WITHIN_ROUNDS, UNKNOWN, DEPENDENT] = [0, 1, 2, 3];

export interface Located {
  readonly buffer: ArrayBufferLike;
  readonly byteOffset: number;
}

/** Gives the value that an expression has in the call at hand. */
export type LookUp = (wanted: Expression) => unknown;

/** For a list that has the value of each of these expressions. */
export function readerOf(wanted: readonly Expression[]): (values: readonly unknown[]) => LookUp {
  const places = new Map(wanted.map((value, place) => [value, place]));
  return (values) => (value) => values[places.get(value)!];
}

/** An area in the call at hand. */
interface Placed {
  readonly byteStride: number;
  /** What it has last been given. */
  memory: Located | undefined;
  buffer: ArrayBufferLike;
  byteOffset: number;
  length: number;
}

/** A footprint, with the place of each of its numbers in the table. */
interface Reach {
  readonly footprint: Footprint;
  readonly area: Placed;
  readonly start: number;
  readonly size: number;
  readonly step: number;
  readonly inner: readonly { readonly step: number; readonly rounds: number }[];
  // In the call at hand.
  isKnown: boolean;
  first: number;
  min: number;
  max: number;
}

const NO_BUFFER = /* @__PURE__ */ new ArrayBuffer(0);

export class Check {
  readonly areas: readonly Area[];
  /** The numbers that a call must put into the table, by their places. */
  readonly inputs = new Map<number, Expression>();
  readonly numbers: Float64Array;
  /** After a verdict that is worse than `apart`: the pair that it is of, if it is of one. */
  culprit: Pair | undefined;
  readonly #placed: readonly Placed[];
  readonly #reaches: readonly Reach[];
  readonly #pairs: readonly { pair: Pair; written: Reach; other: Reach; verdict: number }[];
  readonly #equation: Equation;
  #count = 0;
  /** Whether no pair is in one buffer, once that has been looked at. */
  #areSeparate: boolean | undefined;

  constructor({ loop, innerRounds }: LoopFacts, { footprints, pairs }: Memory) {
    this.areas = [...new Set(footprints.map(({ area }) => area))];
    this.#placed = this.areas.map(({ byteStride }) => ({
      byteStride,
      memory: undefined,
      buffer: NO_BUFFER,
      byteOffset: 0,
      length: 0,
    }));
    const places = new Map<Expression, number>();
    const placeOf = (value: Expression = NOT_A_NUMBER): number => {
      if (!places.has(value)) places.set(value, places.size);
      return places.get(value)!;
    };
    const reaches = new Map<Footprint, Reach>();
    for (const footprint of footprints) {
      const { area, index } = footprint;
      const inner = [...(index?.steps ?? [])]
        .filter(([own]) => own !== loop)
        .map(([own, step]) => ({ step: placeOf(step), rounds: placeOf(innerRounds.get(own)) }));
      reaches.set(footprint, {
        footprint,
        area: this.#placed[this.areas.indexOf(area)]!,
        start: placeOf(index?.start),
        size: placeOf(index?.size),
        step: placeOf(index?.steps.get(loop) ?? ZERO),
        inner,
        ...{ isKnown: false, first: 0, min: 0, max: 0 },
      });
    }
    this.#reaches = [...reaches.values()];
    this.#pairs = pairs.map((pair) => {
      const [written, other] = [reaches.get(pair.written)!, reaches.get(pair.other)!];
      return { pair, written, other, verdict: APART };
    });
    this.numbers = Float64Array.from(places.keys(), (value) => numberIn(value) ?? Number.NaN);
    for (const [value, place] of places) if (value.op !== 'constant') this.inputs.set(place, value);
    this.#equation = new Equation(2 * innerRounds.size + 2);
  }

  place(area: number, memory: Located, length: number): void {
    const placed = this.#placed[area]!;
    placed.length = length;
    if (placed.memory === memory) return;
    placed.memory = memory;
    placed.buffer = memory.buffer;
    placed.byteOffset = memory.byteOffset;
    this.#areSeparate = undefined;
  }

  /** All that a call must tell it. */
  get wanted(): Expression[] {
    return [
      ...this.areas.flatMap(({ memory, length }) => [memory, length]),
      ...this.inputs.values(),
    ];
  }

  /** Tells it those in one go. Of an area that is not known, it assumes that it meets no other. */
  take(lookUp: LookUp): void {
    this.forget();
    for (const [area, { memory, length }] of this.areas.entries()) {
      const known = lookUp(memory) as Located | undefined;
      this.place(
        area,
        known ?? { buffer: NO_BUFFER, byteOffset: 0 },
        known ? (lookUp(length) as number) : 0,
      );
    }
    for (const [place, value] of this.inputs) this.numbers[place] = lookUp(value) as number;
  }

  /** Where an area has been placed. */
  placed(area: Area): Readonly<Placed> {
    return this.#placed[this.areas.indexOf(area)]!;
  }

  /** Lets go of the user's memory. */
  forget(): void {
    for (const placed of this.#placed) {
      placed.memory = undefined;
      placed.buffer = NO_BUFFER;
    }
  }

  /** For a loop that has seen to it that its indexes are within their arrays. */
  isApart(count: number): boolean {
    this.#areSeparate ??= this.#pairs.every(isSeparate);
    return this.#areSeparate || this.verdict(count) === 'apart';
  }

  /** For so many rounds, with the areas and the numbers that it has been given. */
  verdict(count: number): Verdict {
    this.#count = count;
    this.culprit = undefined;
    let worst = APART;
    for (const reach of this.#reaches) {
      this.#measure(reach);
      const { footprint, isKnown, min, max, area } = reach;
      const comesRound = footprint.wraps && min < 0 && max - min >= area.length;
      if (footprint.written.length > 0 && (!isKnown || comesRound)) worst = UNKNOWN;
    }
    for (const one of this.#pairs) {
      one.verdict = this.#compare(one.pair, one.written, one.other);
      if (one.verdict <= worst) continue;
      worst = one.verdict;
      this.culprit = one.pair;
    }
    return VERDICTS[worst]!;
  }

  /** After a verdict: whether no byte that is read of an area is written, even within a round. */
  isOnlyRead(area: Area): boolean {
    const own = this.#reaches.filter(
      ({ footprint }) => footprint.area === area && footprint.read.length > 0,
    );
    const rewrites = ({ footprint: { read, written } }: Reach): boolean =>
      read.some(([start, end]) => written.some((other) => start < other[1] && other[0] < end));
    return (
      !own.some(rewrites) &&
      this.#pairs.every(({ pair, verdict }) => verdict === APART || pair.other.area !== area)
    );
  }

  /** After a verdict: whether two footprints share no byte that either writes, even within a round. */
  areApart(a: Footprint, b: Footprint): boolean {
    const isOf = ({ written, other }: Pair): boolean =>
      (written === a && other === b) || (written === b && other === a);
    return a !== b && this.#pairs.every(({ pair, verdict }) => verdict === APART || !isOf(pair));
  }

  #measure(reach: Reach): void {
    const { numbers } = this;
    const first = numbers[reach.start]! + (reach.footprint.index?.offset ?? 0);
    let span = numbers[reach.step]! * (this.#count - 1);
    let [min, max] = [first + Math.min(span, 0), first + Math.max(span, 0)];
    let isEmpty = false;
    for (const { step, rounds } of reach.inner) {
      isEmpty ||= numbers[rounds] === 0;
      span = numbers[step]! * (numbers[rounds]! - 1);
      min += Math.min(span, 0);
      max += Math.max(span, 0);
    }
    reach.isKnown = numbers[reach.size]! < MAX_INDEX && Number.isFinite(max - min);
    reach.first = reach.isKnown ? first : 0;
    reach.min = reach.isKnown ? min : 0;
    reach.max = !reach.isKnown ? reach.area.length - 1 : isEmpty ? min - 1 : max;
  }

  #compare({ bytes }: Pair, written: Reach, other: Reach): number {
    const [a, b] = [written.area, other.area];
    const start = Math.max(a.byteOffset, b.byteOffset);
    const end = Math.min(endOf(a), endOf(b));
    const isSame = start < end && isSameMemory(a.buffer, b.buffer, (start + end) / 2);
    if (isSame === false) return APART;
    let worst = APART;
    for (const pair of bytes) {
      for (let turn = 0; turn <= turnsOf(written); turn++) {
        for (let otherTurn = 0; otherTurn <= turnsOf(other); otherTurn++) {
          const verdict = this.#meet(written, turn * a.length, other, otherTurn * b.length, pair);
          worst = Math.max(worst, verdict);
        }
      }
    }
    const isSure = isSame && written.isKnown && (other.isKnown || !other.footprint.index);
    return worst === APART || isSure ? worst : UNKNOWN;
  }

  /** Each index has its `shift` added. */
  #meet(
    a: Reach,
    shift: number,
    b: Reach,
    otherShift: number,
    bytes: readonly [Bytes, Bytes],
  ): number {
    const [own, other] = bytes;
    const isBeside =
      firstByte(a, shift) + own[0] >= lastByte(b, otherShift) + other[1] ||
      firstByte(b, otherShift) + other[0] >= lastByte(a, shift) + own[1];
    if (isBeside) return APART;
    const [low, high, last] = [other[0] - own[1] + 1, other[1] - own[0] - 1, this.#count - 1];
    const step = this.#stepOf(a);
    if (step !== this.#stepOf(b) || step === 0) {
      this.#begin(a, shift, b, otherShift);
      this.#equation.add(step, 0, last);
      this.#equation.add(-this.#stepOf(b), 0, last);
      return this.#equation.mayBeWithin(low, high) ? DEPENDENT : APART;
    }
    // Both move alike, so only the distance between their rounds matters.
    for (let sign = -1; sign <= 1 && last > 0; sign += 2) {
      this.#begin(a, shift, b, otherShift);
      this.#equation.add(sign * step, 1, last);
      if (this.#equation.mayBeWithin(low, high)) return DEPENDENT;
    }
    this.#begin(a, shift, b, otherShift);
    return a !== b && this.#equation.mayBeWithin(low, high) ? WITHIN_ROUNDS : APART;
  }

  /** The bytes from one round to the next. */
  #stepOf({ isKnown, step, area }: Reach): number {
    return isKnown ? this.numbers[step]! * area.byteStride : 0;
  }

  /** Makes the equation the address of `a` less that of `b`, in the first round. */
  #begin(a: Reach, shift: number, b: Reach, otherShift: number): void {
    this.#equation.clear(byteAt(a, a.first + shift) - byteAt(b, b.first + otherShift));
    this.#addInner(a, a.area.byteStride);
    this.#addInner(b, -b.area.byteStride);
  }

  #addInner({ isKnown, inner, max }: Reach, bytes: number): void {
    const { numbers } = this;
    if (!isKnown) this.#equation.add(bytes, 0, max);
    else
      for (const one of inner)
        this.#equation.add(bytes * numbers[one.step]!, 0, numbers[one.rounds]! - 1);
  }
}

const isSeparate = ({ written, other }: { written: Reach; other: Reach }): boolean =>
  !mayBeSame(written.area.buffer, other.area.buffer);

const endOf = ({ byteOffset, length, byteStride }: Placed): number =>
  byteOffset + length * byteStride;

const turnsOf = ({ footprint, min }: Reach): number => +(footprint.wraps && min < 0);

const byteAt = ({ area }: Reach, index: number): number =>
  area.byteOffset + index * area.byteStride;

/** Where its first place within the array begins, or Infinity if it has none there. */
function firstByte(reach: Reach, shift: number): number {
  const min = Math.max(reach.min + shift, 0);
  return min > Math.min(reach.max + shift, reach.area.length - 1) ? Infinity : byteAt(reach, min);
}

const lastByte = (reach: Reach, shift: number): number =>
  byteAt(reach, Math.min(reach.max + shift, reach.area.length - 1));
