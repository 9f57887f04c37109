import { MAX_COMPARED_LANES, spansMeet } from '../array/overlap.ts';
import type { Pairing } from '../array/pairing.ts';
import { type ArrayLayout, copyOf } from '../array/record-array.ts';
import type { Storage } from '../array/storage.ts';

/** Two SharedArrayBuffer objects may be the same memory, and nothing tells. */
function mayBeSame(a: ArrayBufferLike, b: ArrayBufferLike): boolean {
  return a === b || !(a instanceof ArrayBuffer || b instanceof ArrayBuffer);
}

/** Whether each leaf in a lane of the target lies just where the leaf that it reads does. */
function readsItself(
  { target, source, pairs }: Pairing,
  lane: number,
  sourceLane: number,
): boolean {
  const firstLeaf = target.planar ? lane : 0;
  const endLeaf = target.planar ? lane + 1 : pairs.length;
  for (let leaf = firstLeaf; leaf < endLeaf; leaf++) {
    const to = target.leaves[leaf]!;
    const from = source.leaves[pairs[leaf]!]!;
    const same = from.offset === to.offset && from.encoding.size === to.encoding.size;
    if (!same || to.lastShift || from.lane !== sourceLane) return false;
  }
  return true;
}

/** Whether writing a lane of the target may change what is yet to be read from one of the source. */
function disturbs(
  target: Storage,
  lane: number,
  source: Storage,
  sourceLane: number,
  pairing: Pairing,
): boolean {
  const to = target.lanes[lane]!;
  const from = source.lanes[sourceLane]!;
  if (!mayBeSame(to.buffer, from.buffer) || !spansMeet(target, lane, source, sourceLane)) {
    return false;
  }
  const { byteStride } = to;
  if (from.byteStride !== byteStride) return true;
  const shift = from.byteOffset - to.byteOffset;
  if (shift === 0) {
    // Another lane of the target that read this one would find it changed.
    const readers = pairing.pairs.filter(
      (leaf) => pairing.source.leaves[leaf]!.lane === sourceLane,
    );
    const alone = readers.length === (target.layout.planar ? 1 : pairing.pairs.length);
    return !(alone && readsItself(pairing, lane, sourceLane));
  }
  // The attributes of one mesh lie between each other.
  const gap = ((shift % byteStride) + byteStride) % byteStride;
  return gap < target.layout.widths[lane]! || gap + source.layout.widths[sourceLane]! > byteStride;
}

function anyDisturbs(target: Storage, source: Storage, pairing: Pairing): boolean {
  const lanes = target.lanes.length;
  const sourceLanes = source.lanes.length;
  if (Math.min(lanes, sourceLanes) > MAX_COMPARED_LANES) {
    const buffers = new Set(target.lanes.map(({ buffer }) => buffer));
    return source.lanes.some(
      ({ buffer }) => buffers.has(buffer) || !(buffer instanceof ArrayBuffer),
    );
  }
  for (let lane = 0; lane < lanes; lane++) {
    for (let sourceLane = 0; sourceLane < sourceLanes; sourceLane++) {
      if (disturbs(target, lane, source, sourceLane, pairing)) return true;
    }
  }
  return false;
}

/** The source or, if writing the target could change it midway, a copy of it. */
export function apartFrom(
  target: Storage,
  source: Storage<ArrayLayout>,
  pairing: Pairing,
): Storage {
  return anyDisturbs(target, source, pairing) ? copyOf(source, 0, source.length) : source;
}
