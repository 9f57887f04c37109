import { MAX_NUMBERS, MAX_STREAMS, NUMBERS } from './engine.ts';
import { storeExactly } from './exact-stores.ts';
import type { Form, Lanes, Numbers, Pair, Precision } from './lanes.ts';
import { doubleOf, FREE, fromDouble, fromInt, fromNodes, INT32, nodesAs, pairOf } from './lanes.ts';
import type { Group, Slot, Stored } from './records.ts';
import { loadOne, loadSlot, storeSlots, takesWord, wordOf } from './records.ts';
import type { Graph } from './wasm/assemble.ts';
import type { Node } from './wasm/graph.ts';
import { access, argument, integer, node, Repeat, shuffle, vector } from './wasm/graph.ts';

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
  readonly byteStride: number;
  /** The bytes from the start of a record that are sure to be its own. */
  readonly width: number;
  /** Whether every value lies at a multiple of its size. */
  readonly aligned: boolean;
  /**
   * With `lanes`, each record goes to a lane. With `flat`, records have no gaps and values of one
   * size, and each value goes to a lane. An inner loop reads `whole`.
   */
  readonly use: 'lanes' | 'flat' | 'whole';
  readonly read: Bytes[];
  /** A small value takes its whole word with it, unless the memory is shared. */
  readonly written: Bytes[];
  /** Just the values that are stored. */
  readonly stored: Stored[];
  /** Whether every byte of every record gets a new value. */
  replaced: boolean;
}

/** Whether a loop has grown past what the tables hold. */
export const isTooLarge = ({ streams, numberCount }: Loop): boolean =>
  streams.length > MAX_STREAMS || numberCount > MAX_NUMBERS;

export class Loop {
  readonly streams: Stream[] = [];
  /** The records of one round. Only flat streams can have more than four. */
  readonly group: number;
  readonly main: Repeat;
  /** The stores of running values, once the records are done. */
  readonly after: Node[] = [];
  numberCount = 0;
  /** What a record takes at least, where its steps must wait for those of the record before. */
  leastCost = 0;

  constructor(group = 4) {
    this.group = group;
    this.main = new Repeat(undefined, integer(0), argument(0), group);
  }

  stream(use: Stream['use'], byteStride: number, width = byteStride, aligned = true): Stream {
    const number = this.streams.length;
    const stream = {
      number,
      byteStride,
      width,
      aligned,
      use,
      read: [],
      written: [],
      stored: [],
      replaced: false,
    };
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

  /** The index of each lane's record. */
  index(precision: Precision): Numbers {
    const first = node('i32x4.splat', node('i32.add', this.main.counter, argument(1)));
    const lanes = node('i32x4.add', first, vector(Int32Array.of(0, 1, 2, 3)));
    return fromInt(lanes, precision, [0, INT32[1] - 1]);
  }

  #address({ number, byteStride }: Stream, index: Node): Node {
    const start = access('i32.load', TABLES, 4 * number);
    return node('i32.add', start, node('i32.mul', index, integer(byteStride)));
  }

  /** The lanes of a flat stream's slot are the four values from its offset on. */
  #locate(stream: Stream, slot: Slot): [Group, Slot] {
    const address = this.#address(stream, this.main.counter);
    if (stream.use !== 'flat') return [{ address, shift: 0, stride: stream.byteStride }, slot];
    const { offset, encoding } = slot;
    return [
      { address, shift: offset, stride: encoding.size },
      { offset: 0, encoding },
    ];
  }

  /** What was stored in a slot when the round began. A whole stream needs an `index`. */
  load(stream: Stream, slot: Slot, index?: Node): Numbers {
    stream.read.push(bytesOf(stream, slot));
    if (index) return loadOne(this.#address(stream, index), slot);
    return loadSlot(...this.#locate(stream, slot));
  }

  /** All that a round stores in a stream. */
  store(stream: Stream, values: readonly Stored[]): void {
    const { use, byteStride } = stream;
    stream.stored.push(...values);
    this.main.storesEarly = use === 'flat';
    let bytes = 0;
    for (const slot of values) {
      const word = wordOf(slot, byteStride);
      const isPart = slot.encoding.size < 4 && hasWord(stream, slot);
      stream.written.push(isPart ? [word, word + 4] : bytesOf(stream, slot));
      bytes += slot.encoding.size;
    }
    stream.replaced = values.every(({ old }) => !old) && (use === 'flat' || bytes === byteStride);
  }

  /** Its graph for one sort of memory. Other threads may write any byte of a shared one that it does not. */
  graph(isShared: boolean): Graph {
    this.main.stores = this.streams.flatMap((stream) => {
      const { use, stored } = stream;
      if (stored.length === 0) return [];
      return (use === 'flat' ? stored.map((one) => [one]) : [stored]).flatMap((some) => {
        const [group] = this.#locate(stream, some[0]!);
        const slots = some.map((one) => ({ ...one, offset: this.#locate(stream, one)[1].offset }));
        const takes = (slot: Slot): boolean => hasWord(stream, slot);
        return isShared
          ? storeExactly(group, slots, takes, SPARE_PLACE)
          : storeSlots(group, slots, takes);
      });
    });
    return this;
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
    const [running, finish] = carry(this.main, start);
    const result: Pair = doubleOf(last(finish(start, step(running as Numbers)) as Numbers, saved));
    this.after.push(...result.map((lanes, half) => access('v128.store', TABLES, at(half), lanes)));
  }
}

const hasWord = ({ use, byteStride, width, aligned }: Stream, slot: Slot): boolean =>
  takesWord(slot, byteStride, use === 'flat' ? 0 : width, aligned);

function bytesOf({ use, byteStride }: Stream, { offset, encoding }: Slot): Bytes {
  return use === 'flat' ? [0, byteStride] : [offset, offset + encoding.size];
}

/** A value that a repeat carries, and the function that takes its first and its next, and gives its last. */
export function carry(repeat: Repeat, form: Form): [Lanes, (first: Lanes, next: Lanes) => Lanes] {
  const own = Array.from({ length: form.type === 'double' ? 2 : 1 }, () => repeat.variable());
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
