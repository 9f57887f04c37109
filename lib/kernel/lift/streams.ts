import type { Stream } from '../../simd/loop.ts';
import { MAX_BEFORE } from '../../simd/loop.ts';
import type { Node } from '../../simd/wasm/graph.ts';
import { node } from '../../simd/wasm/graph.ts';
import { numberIn, ZERO } from '../analyse/prelude.ts';
import { constant } from '../tree/build.ts';
import type { Expression } from '../tree/tree.ts';
import type { Lifter } from './lifter.ts';
import type { Stretch } from './stretch.ts';
import type { Reach } from './values.ts';

/** Evenly spaced records: a region of an array, a typed array, or a plain Array of numbers. */
export interface Records {
  readonly memory: Expression;
  readonly length: Expression;
  readonly byteStride: number;
  readonly width: number;
  readonly aligned: boolean;
}

/** Where JavaScript finds the records of a stream. Its numbers are bytes, as those of a `Place`. */
export interface Feed {
  readonly records: Records;
  readonly start: Expression;
  readonly stride: Expression;
  readonly low: Expression;
  readonly high: Expression;
  /** Whether `low` and `high` are more than a few neighbours. */
  readonly isWide: boolean;
}

/** Past this, a step is treated as one that only a call tells. */
const MAX_STEP_BYTES = 256;
/** Neighbours up to so far from a stream's own record are reached by way of it. */
const MAX_NEIGHBOUR_BYTES = MAX_BEFORE / 4;

interface Known {
  readonly stream: Stream;
  readonly records: Records;
  /** It has none if it is all of its array. */
  readonly reach: Reach | undefined;
  /** The least and the greatest offset of a record that it reaches. */
  least: number;
  most: number;
}

/** Puts the indexes of a loop into as few streams as it can. */
export class Streams {
  readonly #lifter: Lifter;
  readonly #stretch: Stretch;
  readonly #byKey = new Map<string, Known[]>();

  constructor(lifter: Lifter, stretch: Stretch) {
    this.#lifter = lifter;
    this.#stretch = stretch;
  }

  #listOf(records: Records, key: string): Known[] {
    const whole = `${this.#lifter.prelude.keyOf(records.memory)} ${key}`;
    if (!this.#byKey.has(whole)) this.#byKey.set(whole, []);
    return this.#byKey.get(whole)!;
  }

  /** That of all of an array. */
  whole(records: Records): Stream {
    const list = this.#listOf(records, 'whole');
    const { loop } = this.#lifter;
    list[0] ??= {
      stream: loop.stream(0, records.width, records.aligned),
      records,
      reach: undefined,
      least: 0,
      most: 0,
    };
    return list[0].stream;
  }

  /**
   * Gives the stream, and the bytes from its record to the one that is reached. Where the loop may
   * write, a stream's record is just those that one round steps over, as the four bytes of a pixel are.
   */
  of(records: Records, reach: Reach, mayWrite: boolean): [Stream, shift: number] {
    const { byteStride, width, aligned } = records;
    const step = numberIn(reach.step) ?? Number.NaN;
    const isKnown = Math.abs(step) <= 1 || Math.abs(step) * byteStride <= MAX_STEP_BYTES;
    const count = mayWrite && isKnown ? Math.abs(step) : 1;
    const first = Math.floor(reach.offset / count) * count;
    const list = this.#listOf(records, this.#stretch.keyOf(reach));
    const most = mayWrite ? 0 : MAX_NEIGHBOUR_BYTES;
    let known = list.find((one) => Math.abs(one.reach!.offset - first) * byteStride <= most);
    if (!known) {
      const stream = this.#lifter.loop.stream(
        isKnown ? step * byteStride + 0 : Number.NaN,
        (count - 1) * byteStride + width,
        aligned,
      );
      known = {
        stream,
        records,
        reach: { ...reach, offset: first },
        least: first,
        most: first + count - 1,
      };
      list.push(known);
      if (count > 1) this.#stretch.within(known.reach!, records.length, count);
      this.#lifter.isAwkward ||= !isKnown;
    }
    known.least = Math.min(known.least, reach.offset);
    known.most = Math.max(known.most, reach.offset);
    return [known.stream, (reach.offset - known.reach!.offset) * byteStride];
  }

  /** The bytes by which the inner loops have moved an index on. */
  movedBy({ byteStride }: Records, { inner }: Reach): Node | undefined {
    const lifter = this.#lifter;
    const parts = inner.map(([{ counter }, step]) =>
      node('i32.mul', counter, lifter.integerOf(lifter.prelude.times(step, constant(byteStride)))),
    );
    return parts.length > 0 ? parts.reduce((sum, part) => node('i32.add', sum, part)) : undefined;
  }

  /** One for each stream. */
  feeds(): Feed[] {
    const { prelude } = this.#lifter;
    const all = [...this.#byKey.values()].flat().sort((a, b) => a.stream.number - b.stream.number);
    return all.map(({ records, reach, least, most }) => {
      const bytes = (index: Expression, offset: number, more = 0): Expression =>
        prelude.plus(
          prelude.times(index, constant(records.byteStride)),
          constant(offset * records.byteStride + more),
        );
      if (!reach)
        return {
          records,
          start: ZERO,
          stride: ZERO,
          low: ZERO,
          high: bytes(records.length, -1, records.width),
          isWide: true,
        };
      return {
        records,
        start: bytes(reach.start, reach.offset),
        stride: bytes(reach.step, 0),
        low: bytes(this.#stretch.spreadOf(reach, 'min'), least - reach.offset),
        high: bytes(this.#stretch.spreadOf(reach, 'max'), most - reach.offset, records.width),
        isWide: reach.inner.length > 0,
      };
    });
  }
}
