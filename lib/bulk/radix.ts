const MAX_INSERTION_SORT = 48;
/** Below this, clearing the counts of 11-bit digits takes longer than a fourth pass. */
const MIN_KEYS_FOR_WIDE_DIGITS = 2048;

function insertionSort(keys: Uint32Array, order: Uint32Array): Uint32Array {
  for (let end = 1; end < keys.length; end++) {
    const key = keys[end]!;
    const index = order[end]!;
    let at = end;
    for (; at > 0 && keys[at - 1]! > key; at--) {
      keys[at] = keys[at - 1]!;
      order[at] = order[at - 1]!;
    }
    keys[at] = key;
    order[at] = index;
  }
  return order;
}

/** Notes where the keys of each digit begin. Gives false if all have the same one. */
function findStarts(keys: Int32Array, shift: number, starts: Int32Array): boolean {
  const mask = starts.length - 1;
  starts.fill(0);
  for (let i = 0; i < keys.length; i++) starts[(keys[i]! >>> shift) & mask]!++;
  if (starts[(keys[0]! >>> shift) & mask] === keys.length) return false;
  for (let digit = 0, start = 0; digit <= mask; digit++) {
    const count = starts[digit]!;
    starts[digit] = start;
    start += count;
  }
  return true;
}

function distribute(
  [keys, order, nextKeys, nextOrder]: readonly Int32Array[],
  shift: number,
  starts: Int32Array,
): void {
  const mask = starts.length - 1;
  for (let i = 0; i < keys!.length; i++) {
    const key = keys![i]!;
    const at = starts[(key >>> shift) & mask]!++;
    nextKeys![at] = key;
    nextOrder![at] = order![i]!;
  }
}

/** Sorts `order` stably by the unsigned `keys` beside it. Both are used up; gives the new order. */
export function radixSort(keys: Uint32Array, order: Uint32Array): Uint32Array {
  const { length } = keys;
  if (length <= MAX_INSERTION_SORT) return insertionSort(keys, order);
  const bits = length < MIN_KEYS_FOR_WIDE_DIGITS ? 8 : 11;
  const starts = new Int32Array(2 ** bits);
  // Signed views keep every value a small integer to the engine.
  let arrays = [
    new Int32Array(keys.buffer),
    new Int32Array(order.buffer),
    new Int32Array(length),
    new Int32Array(length),
  ];
  for (let shift = 0; shift < 32; shift += bits) {
    if (!findStarts(arrays[0]!, shift, starts)) continue;
    distribute(arrays, shift, starts);
    arrays = [...arrays.slice(2), ...arrays.slice(0, 2)];
  }
  return new Uint32Array(arrays[1]!.buffer);
}
