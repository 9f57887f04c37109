import { STORAGE } from '../../../array/array-layout.ts';
import type { RecordArray } from '../../../array/record-array.ts';
import { findGetter } from '../../arguments.ts';
import type { Expression, ObjectInput } from '../../tree/tree.ts';
import { forEachIn } from '../../tree/walk.ts';
import type { Inputs } from './inputs.ts';

// Plain Arrays of numbers, or of such Arrays. Each call looks at all of their items first.

const MAX_DEPTH = 4;
/** Looking for a getter takes many times as long as reading, so a call does that only for short Arrays. */
const MAX_SEARCHED = 16;
/** An Array that no loop goes over may have so many items, and so many for each of the longest array's. */
const FREE_ITEMS = 256;
const ITEMS_PER_RECORD = 4;
const MAX_ITEMS = 2 ** 26;

export const isPlainArray = (value: unknown): value is readonly unknown[] =>
  Array.isArray(value) &&
  Object.getPrototypeOf(value) === Array.prototype &&
  !Object.hasOwn(value, Symbol.iterator);

/** What is left of `room` once all items are counted, or -1 if one is of another kind. */
function roomAfter(list: unknown, depth: number, room: number, searched: number): number {
  if (!isPlainArray(list) || list.length > room) return -1;
  const { length } = list;
  let left = room - length;
  for (let at = 0; at < length && length <= searched; at++) {
    if (findGetter.call(list, at)) return -1;
  }
  if (depth > 1) {
    // Of many short rows, too, a call searches none.
    const inner = length <= searched ? searched : 0;
    for (let at = 0; at < length && left >= 0; at++)
      left = roomAfter(list[at], depth - 1, left, inner);
    return left;
  }
  for (let at = 0; at < length; at++) {
    const item = list[at];
    if (typeof item !== 'number' && item !== undefined && typeof item !== 'boolean') return -1;
  }
  return left;
}

const holdsNumbers = (list: unknown, depth: number, room: number): boolean =>
  roomAfter(list, depth, room, MAX_SEARCHED) >= 0;

function depthOf(list: unknown): number {
  let depth = 0;
  for (let item = list; isPlainArray(item) && depth < MAX_DEPTH; depth++)
    item = Object.getOwnPropertyDescriptor(item, 0)?.value;
  return depth;
}

const lengthOf = (memory: object): number =>
  ArrayBuffer.isView(memory)
    ? (memory as Uint8Array).length
    : ((memory as RecordArray)[STORAGE]?.length ?? 0);

/** How many items are worth looking at, for a kernel that may read few of them. */
const roomBeside = (memory: object | undefined): number =>
  Math.min(FREE_ITEMS + ITEMS_PER_RECORD * (memory ? lengthOf(memory) : 0), MAX_ITEMS);

/**
 * 1 for an Array of numbers, 2 for one of those, and so on; 0 for anything else. `isAllRead` says that
 * a loop is likely to read all of it.
 */
export function numbersIn(inputs: Inputs, input: ObjectInput, isAllRead: boolean): number {
  const list = inputs.sampleOf(input);
  const depth = depthOf(list);
  if (input.depth || depth === 0 || inputs.isWary) return input.depth ?? 0;
  const [longest = 'undefined', memory] =
    [...inputs.memories].sort(([, a], [, b]) => lengthOf(b) - lengthOf(a))[0] ?? [];
  const room = isAllRead ? MAX_ITEMS : roomBeside(memory);
  const roomCode = isAllRead ? MAX_ITEMS : inputs.call(roomBeside, 'roomBeside', longest);
  const test = inputs.call(holdsNumbers, 'holdsNumbers', input.code, depth, roomCode);
  inputs.isBold = true;
  if (roomAfter(list, depth, room, Infinity) < 0) return 0;
  inputs.require(test);
  input.depth = depth;
  return depth;
}

/** Whether it is a plain Array, in this call and in all that the variant is to run. */
export function requirePlainArray(inputs: Inputs, input: ObjectInput): boolean {
  const isPlain = isPlainArray(inputs.sampleOf(input));
  if (isPlain) inputs.require(inputs.call(isPlainArray, 'isPlainArray', input.code));
  return isPlain;
}

/** Whether loops with these bounds are likely to read a good part of an Array. */
export function isGoneOver(
  inputs: Inputs,
  input: ObjectInput,
  bounds: readonly Expression[],
): boolean {
  const list = inputs.sampleOf(input);
  if (bounds.length === 0 || !isPlainArray(list)) return false;
  if (inputs.hasRead(input, 'length')) return true;
  const numbers: [code: string, value: unknown][] = [];
  for (const bound of bounds) {
    forEachIn(bound, (tree) => {
      if (!('op' in tree)) return;
      if (tree.op === 'constant') numbers.push([`${tree.value}`, tree.value]);
      if (tree.op === 'variable')
        numbers.push([tree.variable.name, inputs.numbers.get(tree.variable.name)]);
    });
  }
  const [code] =
    numbers.find(
      ([, value]) => typeof value === 'number' && list.length <= ITEMS_PER_RECORD * value,
    ) ?? [];
  if (code)
    inputs.require(
      `${inputs.call(isPlainArray, 'isPlainArray', input.code)} && ${input.code}.length <= ${ITEMS_PER_RECORD} * ${code}`,
    );
  return !!code;
}
