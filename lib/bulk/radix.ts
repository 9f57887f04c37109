const MAX_INSERTION_SORT = 48;
/** Below this, clearing the counts of 11-bit digits takes longer than a fourth pass. */
const MIN_KEYS_FOR_WIDE_DIGITS = 2048;

/** Unsigned keys, with an index beside each. Signed arrays keep them small integers to an engine. */
export interface Entries {
  readonly keys: Int32Array;
  readonly order: Int32Array;
}

let allCounts: Int32Array | undefined;

function insertionSort({ keys, order }: Entries): void {
  for (let end = 1; end < keys.length; end++) {
    const key = keys[end]!;
    const index = order[end]!;
    let at = end;
    for (; at > 0 && keys[at - 1]! >>> 0 > key >>> 0; at--) {
      keys[at] = keys[at - 1]!;
      order[at] = order[at - 1]!;
    }
    keys[at] = key;
    order[at] = index;
  }
}

/** Counts the keys of each digit, for all passes at once: one table of `2 ** bits` after another. */
function countDigits(keys: Int32Array, bits: number, counts: Int32Array): void {
  const size = 1 << bits;
  const mask = size - 1;
  counts.fill(0, 0, Math.ceil(32 / bits) * size);
  for (let i = 0; i < keys.length; i++) {
    const key = keys[i]!;
    counts[key & mask]!++;
    counts[size + ((key >> bits) & mask)]!++;
    counts[2 * size + ((key >>> (2 * bits)) & mask)]!++;
    if (bits === 8) counts[3 * size + (key >>> 24)]!++;
  }
}

/** Turns the count of each digit into where its keys begin. */
function accumulate(counts: Int32Array): void {
  for (let digit = 0, start = 0; digit < counts.length; digit++) {
    const count = counts[digit]!;
    counts[digit] = start;
    start += count;
  }
}

function distribute(
  { keys, order }: Entries,
  next: Entries,
  shift: number,
  starts: Int32Array,
): void {
  const { keys: nextKeys, order: nextOrder } = next;
  const mask = starts.length - 1;
  for (let i = 0; i < keys.length; i++) {
    const key = keys[i]!;
    const at = starts[(key >>> shift) & mask]!++;
    nextKeys[at] = key;
    nextOrder[at] = order[i]!;
  }
}

/** Sorts stably, passing the entries to and from `spare`. Gives the two, the sorted one first. */
export function radixSort(entries: Entries, spare: Entries): [sorted: Entries, spare: Entries] {
  const { length } = entries.keys;
  let sides: [Entries, Entries] = [entries, spare];
  if (length <= MAX_INSERTION_SORT) {
    insertionSort(entries);
    return sides;
  }
  const bits = length < MIN_KEYS_FOR_WIDE_DIGITS ? 8 : 11;
  const size = 2 ** bits;
  allCounts ??= new Int32Array(3 * 2 ** 11);
  countDigits(entries.keys, bits, allCounts);
  for (let pass = 0, shift = 0; shift < 32; pass++, shift += bits) {
    const [from, to] = sides;
    const starts = allCounts.subarray(pass * size, (pass + 1) * size);
    // A digit that all keys share changes nothing.
    if (starts[(from.keys[0]! >>> shift) & (size - 1)] === length) continue;
    accumulate(starts);
    distribute(from, to, shift, starts);
    sides = [to, from];
  }
  return sides;
}
