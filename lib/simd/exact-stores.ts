import type { Numbers } from './lanes.ts';
import { lowWords } from './lanes.ts';
import type { Group, Slot, Stored } from './records.ts';
import { LANES, storeSlots, WORD, wordOf } from './records.ts';
import type { Node } from './wasm/graph.ts';
import { access, integer, ints, laneOf, node, shifted, shuffle, vector } from './wasm/graph.ts';

// Stores for shared memory, where no byte may be stored that the loop's own code does not store.

/** The vectors of a value as memory has it. */
function bitsOf({ encoding }: Slot, { double, single, int }: Numbers): readonly Node[] {
  return encoding.size === 8 ? double! : [encoding.dtype === 'float32' ? single! : int!];
}

/** The lanes whose bits are no longer the old ones. Only a store can have changed them. */
function changedLanes(slot: Stored): Node {
  const { size } = slot.encoding;
  const old = bitsOf(slot, slot.old!);
  const [first, second] = bitsOf(slot, slot.value).map((bits, half) =>
    node('v128.xor', bits, old[half]!),
  ) as [Node, Node?];
  const differences = second
    ? node('v128.or', lowWords([first, second]), shuffle(first, second, [1, 3, 5, 7]))
    : shifted('shl', first, 8 * (WORD - size));
  return node('i32x4.ne', differences, ints(0));
}

/** With no branch: a lane that has nothing to store stores to `spare`. */
function storeChanged(group: Group, slot: Stored, spare: Node): Node[] {
  const {
    offset,
    encoding: { size },
  } = slot;
  const { address, shift, stride, step } = group;
  const distances = node(
    'i32x4.mul',
    node('i32x4.splat', step ?? integer(stride)),
    vector(Int32Array.from(LANES)),
  );
  const own = node(
    'i32x4.add',
    node('i32x4.splat', address),
    node('i32x4.add', distances, ints(shift + offset)),
  );
  const addresses = node('v128.bitselect', own, node('i32x4.splat', spare), changedLanes(slot));
  const bits = bitsOf(slot, slot.value);
  return LANES.map((lane) => {
    const at = laneOf(addresses, lane);
    const [value, part] =
      size === 8 ? [bits[lane >> 1], lane % 2] : [bits[0], (lane * WORD) / size];
    return access(`v128.store${(8 * size) as 8}_lane`, at, 0, value, part);
  });
}

export function storeExactly(
  group: Group,
  slots: readonly Stored[],
  hasWord: (slot: Slot) => boolean,
  spare: Node,
): Node[] {
  const sure = slots.filter(({ old }) => !old);
  const fillsWord = (slot: Slot): boolean => {
    const word = wordOf(slot, group.stride);
    const parts = sure.filter((other) => hasWord(other) && wordOf(other, group.stride) === word);
    return (
      hasWord(slot) && parts.reduce((bytes, { encoding }) => bytes + encoding.size, 0) === WORD
    );
  };
  return [
    ...storeSlots(group, sure, fillsWord),
    ...slots.flatMap((slot) => (slot.old ? storeChanged(group, slot, spare) : [])),
  ];
}
