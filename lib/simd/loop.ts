import { MAX_NUMBERS, MAX_STREAMS, NUMBERS } from './engine.ts';
import { storeExactly } from './exact-stores.ts';
import type { Form, Lanes, Numbers, Pair, Precision } from './lanes.ts';
import { doubleOf, FREE, fromDouble, fromNodes, nodesAs, pairOf } from './lanes.ts';
import type { Group, Slot, Stored } from './records.ts';
import { LANES, loadOne, loadSlot, storeSlots, takesWord, wordOf } from './records.ts';
import { doubled, gainsByDoubling } from './wasm/doubled.ts';
import type { Graph } from './wasm/function.ts';
import type { Node } from './wasm/graph.ts';
import { access, argument, integer, laneOf, node, Repeat, shuffle, vector } from './wasm/graph.ts';

// The intermediate form: a loop over records, described by what it does to a group of them. Kernels
// and /bulk both build it, and runner.ts runs it.

/** Where the tables of addresses and numbers are. In shared memory, each thread has its own. */
const TABLES = /* @__PURE__ */ argument(2);
/** Takes the stores of lanes that have nothing to store. It is after the tables. */
const SPARE_PLACE = /* @__PURE__ */ node(
  'i32.add',
  TABLES,
  /* @__PURE__ */ integer(NUMBERS + 8 * MAX_NUMBERS),
);

/** Bytes of a record, from the first up to the second. */
export type Bytes = readonly [start: number, end: number];

/** Evenly spaced records that a loop goes over. Where they are is told at each call. */
export interface Stream {
  readonly number: number;
  /** The bytes from one round's record to the next one's. It may be 0 or less, and is NaN if only a call tells. */
  readonly byteStride: number;
  /** The bytes from the start of a record that are sure to be its own. */
  readonly width: number;
  /** Whether every value lies at a multiple of its size. */
  readonly aligned: boolean;
  /** Whether records have no gaps and values of one size, and each value goes to a lane. Else each record does. */
  readonly isFlat: boolean;
  isRead: boolean;
  /** A small value takes its whole word with it, unless the memory is shared. */
  readonly written: Bytes[];
  /** Just the values that are stored. */
  readonly stored: Stored[];
  /** Whether every byte of every record gets a new value. */
  replaced: boolean;
}

/** A slot may be so many bytes before the start of its record. */
export const MAX_BEFORE = 4096;

/** Whether a loop has grown past what the tables hold. */
export const isTooLarge = ({ streams, numberCount }: Loop): boolean =>
  streams.length > MAX_STREAMS || numberCount > MAX_NUMBERS;

export class Loop {
  readonly streams: Stream[] = [];
  /** The records of one round. */
  group: number;
  readonly main: Repeat;
  /** The stores of running values, once the records are done. */
  readonly after: Node[] = [];
  numberCount = 0;
  /** What a record takes at least, where its steps must wait for those of the record before. */
  leastCost = 0;
  #isDoubled = false;

  constructor(group = 4) {
    this.group = group;
    this.main = new Repeat(undefined, integer(0), argument(0), group);
  }

  stream(byteStride: number, width: number, aligned: boolean, isFlat = false): Stream {
    const number = this.streams.length;
    const uses = { isRead: false, written: [], stored: [], replaced: false };
    const stream = { number, byteStride, width, aligned, isFlat, ...uses };
    this.streams.push(stream);
    return stream;
  }

  /** Makes room in the table of numbers, and gives the first index. */
  reserve(count: number): number {
    this.numberCount += count;
    return this.numberCount - count;
  }

  /** Numbers of the table: one for all lanes, or one for each. */
  numbers(indexes: readonly number[], precision: Precision): Numbers {
    const splat = (lane: number): Node =>
      access('v128.load64_splat', TABLES, NUMBERS + 8 * indexes[lane % indexes.length]!);
    const isOne = indexes.every((index) => index === indexes[0]);
    const double = pairOf((half) => {
      if (isOne) return splat(0);
      return { ...shuffle(splat(2 * half), splat(2 * half + 1), [0, 2]), uniform: false };
    });
    return fromDouble(double, precision);
  }

  /** A number of the table that is sure to be an int32. */
  integer(index: number): Node {
    return node('i32.trunc_f64_s', access('f64.load', TABLES, NUMBERS + 8 * index));
  }

  /** For each lane, an int32 that goes up by a step in each round. */
  counting(first: Node, step: number): Node {
    const round = node('i32.add', this.main.counter, argument(1));
    const own = node('i32.add', first, node('i32.mul', round, integer(step)));
    return node(
      'i32x4.add',
      node('i32x4.splat', own),
      vector(Int32Array.from(LANES, (lane) => lane * step)),
    );
  }

  /** The records of a round, which are `moved` by so many bytes. Where they go down, the last comes first. */
  #groupOf({ number, byteStride }: Stream, moved?: Node): Group {
    const entry = (part: number): Node => access('i32.load', TABLES, 8 * number + 4 * part);
    const step = Number.isNaN(byteStride) ? entry(1) : integer(byteStride);
    const start = node(
      'i32.add',
      entry(0),
      integer(-MAX_BEFORE + 3 * Math.min(byteStride || 0, 0)),
    );
    const first =
      byteStride === 0 ? start : node('i32.add', start, node('i32.mul', this.main.counter, step));
    // What an inner loop changes is added last, so that the rest is computed before that loop.
    const from = (record: Node): Node => (moved ? node('i32.add', record, moved) : record);
    const group = { address: from(first), shift: MAX_BEFORE, stride: Math.abs(byteStride) };
    if (!Number.isNaN(byteStride)) return group;
    const addresses = LANES.map((lane) =>
      from(node('i32.add', first, node('i32.mul', step, integer(lane)))),
    );
    return { ...group, addresses, step };
  }

  /** The lanes of a flat stream's slot are the four values from its offset on. */
  #locate(stream: Stream, { offset, encoding }: Slot, moved?: Node): [Group, Slot] {
    const group = this.#groupOf(stream, moved);
    const stride = stream.isFlat ? encoding.size : group.stride;
    // A slot may be that of a neighbour.
    const skipped = Math.floor(offset / (stride || 16)) * (stride || 16);
    return [
      { ...group, shift: group.shift + skipped, stride },
      { offset: offset - skipped, encoding },
    ];
  }

  /** What was stored in a slot when the round began. An inner loop may have `moved` on by so many bytes. */
  load(stream: Stream, slot: Slot, moved?: Node): Numbers {
    stream.isRead = true;
    const [group, own] = this.#locate(stream, slot, moved);
    if (stream.byteStride === 0)
      return loadOne(group.address, { ...own, offset: group.shift + own.offset });
    return inOrderOf(stream, loadSlot(group, own));
  }

  /** The same from a record of each lane's own. `distances` are their bytes from the stream's start. */
  gather(stream: Stream, slot: Slot, distances: Node): Numbers {
    stream.isRead = true;
    const group = this.#groupOf(stream);
    // Tables with one index share the lanes that have been taken out of it.
    const addresses = LANES.map((lane) => node('i32.add', group.address, laneOf(distances, lane)));
    return loadSlot(
      { ...group, stride: Number.NaN, addresses, isSparse: stream.width <= 4 && slot.offset < 4 },
      slot,
    );
  }

  /** All that a round stores in a stream. */
  store(stream: Stream, values: readonly Stored[]): void {
    const { isFlat, byteStride, width } = stream;
    stream.stored.push(...values);
    this.main.storesEarly = isFlat;
    let bytes = 0;
    for (const slot of values) {
      const { offset, encoding } = slot;
      const word = wordOf(slot, Math.abs(byteStride));
      const isPart = encoding.size < 4 && hasWord(stream, slot);
      const own: Bytes = isFlat ? [0, byteStride] : [offset, offset + encoding.size];
      stream.written.push(isPart ? [word, word + 4] : own);
      bytes += encoding.size;
    }
    stream.replaced =
      values.every(({ old }) => !old) && (isFlat || bytes === (Math.abs(byteStride) || width));
  }

  /** Its graph for one sort of memory. Other threads may write any byte of a shared one that it does not. */
  graph(isShared: boolean): Graph {
    this.main.stores = this.streams.flatMap((stream) => {
      const { isFlat, stored } = stream;
      if (stored.length === 0) return [];
      return (isFlat ? stored.map((one) => [one]) : [stored]).flatMap((some) => {
        const [group] = this.#locate(stream, isFlat ? some[0]! : { ...some[0]!, offset: 0 });
        const slots = some.map(({ offset, encoding, value, old }) => ({
          offset: isFlat ? 0 : offset,
          encoding,
          value: inOrderOf(stream, value),
          old: old && inOrderOf(stream, old),
        }));
        const takes = (slot: Slot): boolean => hasWord(stream, slot);
        return isShared
          ? storeExactly(group, slots, takes, SPARE_PLACE)
          : storeSlots(group, slots, takes);
      });
    });
    return this.#isDoubled ? doubled(this) : this;
  }

  /** Lets a round have twice the records, if that is quicker. It is for when the loop is complete. */
  widen(): void {
    this.#isDoubled = gainsByDoubling(this.graph(false));
    if (this.#isDoubled) this.group *= 2;
  }

  /**
   * Gives each lane a value that lasts from one round to the next. Between calls, those are the four
   * numbers of the table from `index` on. `step` is given them in the form of `first`.
   */
  accumulate(
    index: number,
    first: (saved: Numbers) => Numbers,
    step: (running: Numbers) => Numbers,
    last: (running: Numbers, saved: Numbers) => Numbers = (running) => running,
  ): void {
    const at = (half: number): number => NUMBERS + 8 * (index + 2 * half);
    const saved = fromDouble(
      pairOf((half) => access('v128.load', TABLES, at(half))),
      FREE,
    );
    const start = first(saved);
    const [running, finish] = carry(this.main, { type: start.type, precision: start.precision });
    const result: Pair = doubleOf(last(finish(start, step(running as Numbers)) as Numbers, saved));
    this.after.push(...result.map((lanes, half) => access('v128.store', TABLES, at(half), lanes)));
  }
}

const hasWord = ({ isFlat, byteStride, width, aligned }: Stream, slot: Slot): boolean =>
  takesWord(slot, Math.abs(byteStride), isFlat ? 0 : width, aligned);

/** Between the order of the rounds and that of the memory. */
function inOrderOf({ byteStride }: Stream, value: Numbers): Numbers {
  if (!(byteStride < 0)) return value;
  const turned = (lanes: Node | undefined): Node | undefined =>
    lanes && shuffle(lanes, lanes, [3, 2, 1, 0]);
  const { int, single, double } = value;
  return {
    ...value,
    int: turned(int),
    single: turned(single),
    double: double && pairOf((half) => shuffle(double[1 - half]!, double[1 - half]!, [1, 0])),
  };
}

/** A value that a repeat carries, and the function that takes its first and its next, and gives its last. */
export function carry(
  repeat: Repeat,
  form: Form,
  isUniform = false,
): [Lanes, (first: Lanes, next: Lanes) => Lanes] {
  const own = Array.from({ length: form.type === 'double' ? 2 : 1 }, () =>
    repeat.variable('v128', isUniform),
  );
  const finish = (first: Lanes, next: Lanes): Lanes => {
    const [firsts, nexts] = [nodesAs(form, first), nodesAs(form, next)];
    const results = own.map((lanes, part) => {
      repeat.carried.set(lanes, { first: firsts[part]!, next: nexts[part]! });
      return repeat.resultOf(lanes);
    });
    return fromNodes(form, results);
  };
  return [fromNodes(form, own), finish];
}
