import type { Encoding } from '../layout/encoding.ts';
import { isJavaScriptCore } from './engine.ts';
import type { Numbers } from './lanes.ts';
import { EXACT, fromDouble, fromInt, fromSingle, isWithin, pairOf } from './lanes.ts';
import type { Node } from './wasm/graph.ts';
import { access, ints, joinHalves, node, shifted, shuffle } from './wasm/graph.ts';
import type { Instruction } from './wasm/opcodes.ts';

// Between four records in memory and the lanes of their fields. Whole words of 4 bytes are moved
// where that can be, so a load may reach up to 15 bytes past the last record.

/** Where a value is, from the start of its record. */
export interface Slot {
  readonly offset: number;
  readonly encoding: Encoding;
}

/** A slot's new value. It has its `old` one too, unless every record is sure to store to it. */
export interface Stored extends Slot {
  readonly value: Numbers;
  readonly old?: Numbers | undefined;
}

/** Four records, the first of which is at `address + shift`. */
export interface Group {
  readonly address: Node;
  readonly shift: number;
  /** NaN if it is not known beforehand. Then there are `addresses`. */
  readonly stride: number;
  readonly addresses?: readonly Node[];
  /** With those, if they are evenly spaced: the bytes from one to the next. */
  readonly step?: Node;
  /** Whether no other word of these records is likely to be wanted. */
  readonly isSparse?: boolean;
}

/** Loads or stores at an offset from the record of one lane. */
function accessAt(
  op: Instruction,
  { address, shift, stride, addresses }: Group,
  record: number,
  offset: number,
  value?: Node,
  lane?: number,
): Node {
  return addresses
    ? access(op, addresses[record]!, shift + offset, value, lane)
    : access(op, address, shift + offset + record * stride, value, lane);
}

export const WORD = 4;
export const LANES = [0, 1, 2, 3];

/**
 * JavaScriptCore spends three instructions and two registers on a
 * shuffle of two vectors. Moving one word at a time is a quarter quicker there, and slower elsewhere.
 */
const movesWordsSingly = (stride: number): boolean => !(stride <= 2 * WORD) && isJavaScriptCore();

const lower = (a: Node, b: Node): Node => shuffle(a, b, [0, 4, 1, 5]);
const upper = (a: Node, b: Node): Node => shuffle(a, b, [2, 6, 3, 7]);

function transposed([a, b, c, d]: readonly Node[]): Node[] {
  return [lower, upper].flatMap((mix) => {
    const [first, second] = [mix(a!, b!), mix(c!, d!)];
    return [joinHalves(first, second), shuffle(first, second, [1, 3])];
  });
}

// Twelve words of four records, x y z x y z and so on. Each shuffle takes two lanes from one vector and
// then two from another, which is one instruction on x86.

function splitTriples([first, second, third]: readonly [Node, Node, Node]): Node[] {
  const [lateXY, earlyYZ] = [
    shuffle(second, third, [2, 3, 5, 6]),
    shuffle(first, second, [1, 2, 4, 5]),
  ];
  return [
    shuffle(first, lateXY, [0, 3, 4, 6]),
    shuffle(earlyYZ, lateXY, [0, 2, 5, 7]),
    shuffle(earlyYZ, third, [1, 3, 4, 7]),
  ];
}

function joinTriples([x, y, z]: readonly [Node, Node, Node]): Node[] {
  const [evens, odds, evensThenOdds] = [
    [0, 2, 4, 6],
    [1, 3, 5, 7],
    [0, 2, 5, 7],
  ];
  const [xy, yz, zx] = [shuffle(x, y, evens), shuffle(y, z, odds), shuffle(z, x, evensThenOdds)];
  return [shuffle(xy, zx, evens), shuffle(yz, xy, evensThenOdds), shuffle(zx, yz, odds)];
}

/** The word at an offset of each record. Those of 16 bytes share their loads. */
function loadWords(group: Group, offset: number): Node {
  const { address, shift, stride } = group;
  const load = (at: number): Node => access('v128.load', address, shift + at);
  if (stride === 2) return access('v128.load16x4_u', address, shift + offset);
  if (stride === 1)
    return node('i32x4.extend_low_i16x8_u', access('v128.load8x8_u', address, shift + offset));
  if (stride === 3) {
    const bytes = LANES.flatMap((lane) => LANES.map((byte) => 3 * lane + byte));
    return shuffle(load(offset), load(offset), bytes);
  }
  if (stride === WORD) return load(offset);
  if (group.isSparse || movesWordsSingly(stride)) {
    return LANES.slice(1).reduce(
      (words, lane) => accessAt('v128.load32_lane', group, lane, offset, words, lane),
      accessAt('v128.load32_zero', group, 0, offset),
    );
  }
  const column = offset % WORD === 0 ? (offset / WORD) % 4 : 0;
  const start = offset - column * WORD;
  if (stride === 2 * WORD) {
    const lanes = LANES.map((lane) => 2 * lane + column);
    return shuffle(load(start), load(start + 16), lanes);
  }
  if (stride === 3 * WORD)
    return splitTriples([load(start), load(start + 16), load(start + 32)])[column]!;
  return transposed(LANES.map((lane) => accessAt('v128.load', group, lane, start)))[column]!;
}

/** The offset of the word that holds a slot. */
export function wordOf({ offset, encoding }: Slot, stride: number): number {
  const inside = offset % WORD;
  return stride < WORD || inside + encoding.size > WORD ? offset : offset - inside;
}

const asStored = ({ dtype }: Encoding, words: Node): Numbers =>
  (dtype === 'float32' ? fromSingle : fromInt)(words, EXACT);

export function loadSlot(group: Group, slot: Slot): Numbers {
  const { stride } = group;
  if (slot.encoding.size === 8) {
    const double = pairOf((half) => {
      if (stride === 8) return accessAt('v128.load', group, 2 * half, slot.offset);
      const first = accessAt('v128.load64_zero', group, 2 * half, slot.offset);
      return accessAt('v128.load64_lane', group, 2 * half + 1, slot.offset, first, 1);
    });
    return fromDouble(double, EXACT);
  }
  const word = wordOf(slot, stride);
  const words = shifted('shr_u', loadWords(group, word), 8 * (slot.offset - word));
  return asStored(slot.encoding, words);
}

/** The slot of one record, in every lane. */
export function loadOne(address: Node, { offset, encoding }: Slot): Numbers {
  const lanes = access(`v128.load${(8 * encoding.size) as 8}_splat`, address, offset);
  return encoding.size === 8 ? fromDouble([lanes, lanes], EXACT) : asStored(encoding, lanes);
}

/** Stores one lane of a vector, which has lanes of `size` bytes, at an offset from one record. */
const storeLane = (
  group: Group,
  record: number,
  offset: number,
  size: number,
  value: Node,
  lane: number,
): Node => accessAt(`v128.store${(8 * size) as 8}_lane`, group, record, offset, value, lane);

const storeVector = (group: Group, record: number, offset: number, value: Node): Node =>
  accessAt('v128.store', group, record, offset, value);

/** The vectors of records that are just these words, of which there are up to three. */
function packed(words: readonly Node[]): readonly Node[] {
  if (words.length === 3) return joinTriples(words as [Node, Node, Node]);
  return words.length === 2 ? [lower, upper].map((mix) => mix(words[0]!, words[1]!)) : words;
}

/** Stores words that lie side by side from an offset on. */
function storeRun(group: Group, offset: number, words: readonly Node[]): Node[] {
  const { stride } = group;
  const most = movesWordsSingly(stride) ? 1 : words.length;
  if (most < 4 && most === words.length && most * WORD === stride)
    return packed(words).map((lanes, index) => storeVector(group, 0, 16 * index, lanes));
  const taken = most >= 4 ? 4 : Math.min(most, 2);
  const rows = taken === 4 ? transposed(words) : [];
  const stores = LANES.map((lane) => {
    if (taken === 4) return storeVector(group, lane, offset, rows[lane]!);
    if (taken === 1) return storeLane(group, lane, offset, WORD, words[0]!, lane);
    const pairs = (lane < 2 ? lower : upper)(words[0]!, words[1]!);
    return storeLane(group, lane, offset, 2 * WORD, pairs, lane % 2);
  });
  const rest = words.slice(taken);
  return rest.length > 0 ? [...stores, ...storeRun(group, offset + taken * WORD, rest)] : stores;
}

/** For values that fill no word, where the rest of that word is another record's. */
function storeSmall(group: Group, { offset, encoding: { size } }: Slot, value: Node): Node[] {
  if (group.stride === size) {
    // Unlike a shuffle of bytes, these need no table.
    const own = node('v128.and', value, ints(2 ** (8 * size) - 1));
    const halves = node('i16x8.narrow_i32x4_u', own, own);
    const small = size === 2 ? halves : node('i8x16.narrow_i16x8_u', halves, halves);
    return [storeLane(group, 0, offset, 4 * size, small, 0)];
  }
  return LANES.map((lane) => storeLane(group, lane, offset, size, value, lane * (WORD / size)));
}

/** The word with these slots in it, and its other bytes as they are. */
function joined(group: Group, word: number, parts: readonly [Stored, Node][]): Node {
  let others = -1;
  const placed = parts.map(
    ([
      {
        offset,
        encoding,
        value: { range },
      },
      value,
    ]) => {
      if (encoding.size === WORD) others = 0;
      if (encoding.size === WORD) return value;
      const [bits, ones] = [8 * (offset - word), 2 ** (8 * encoding.size) - 1];
      others &= ~(ones << bits);
      const isClean = isWithin(range, [0, ones]) || bits + 8 * encoding.size === 32;
      return shifted('shl', isClean ? value : node('v128.and', value, ints(ones)), bits);
    },
  );
  if (others !== 0) placed.push(node('v128.and', loadWords(group, word), ints(others)));
  return placed.reduce((all, part) => node('v128.or', all, part));
}

/**
 * Whether a slot is stored with its whole word. That word must lie within the `width` bytes that are
 * known to be the record's, on a grid that no other slot straddles.
 */
export function takesWord(slot: Slot, stride: number, width: number, isAligned: boolean): boolean {
  const { size } = slot.encoding;
  return size === WORD || (size < WORD && isAligned && wordOf(slot, stride) + WORD <= width);
}

export function storeSlots(
  group: Group,
  values: readonly Stored[],
  hasWord: (slot: Slot) => boolean,
): Node[] {
  const { stride } = group;
  const stores: Node[] = [];
  const words = new Map<number, [Stored, Node][]>();
  for (const slot of values) {
    const { double, single, int } = slot.value;
    if (slot.encoding.size === 8) {
      for (const lane of stride === 8 ? [0, 2] : LANES) {
        const half = double![lane >> 1]!;
        stores.push(
          stride === 8
            ? storeVector(group, lane, slot.offset, half)
            : storeLane(group, lane, slot.offset, 8, half, lane % 2),
        );
      }
    } else if (hasWord(slot)) {
      const word = wordOf(slot, stride);
      const value = slot.encoding.dtype === 'float32' ? single! : int!;
      words.set(word, [...(words.get(word) ?? []), [slot, value]]);
    } else stores.push(...storeSmall(group, slot, int!));
  }
  for (const start of [...words.keys()].filter((word) => !words.has(word - WORD))) {
    const run: Node[] = [];
    for (let word = start; words.has(word); word += WORD) {
      run.push(joined(group, word, words.get(word)!));
    }
    stores.push(...storeRun(group, start, run));
  }
  return stores;
}
