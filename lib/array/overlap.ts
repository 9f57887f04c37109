import type { Storage } from './storage.ts';

/** Up to this many lanes are compared two by two, which allocates nothing. */
export const MAX_COMPARED_LANES = 8;

/** Whether the stretches that two lanes reach over, gaps included, would meet in one buffer. */
export function spansMeet(a: Storage, aLane: number, b: Storage, bLane: number): boolean {
  const aStart = a.lanes[aLane]!.byteOffset;
  const bStart = b.lanes[bLane]!.byteOffset;
  return aStart < bStart + b.spanOf(bLane) && bStart < aStart + a.spanOf(aLane);
}

/** Whether two channels of a planar array share bytes, as when one is given twice. */
export function overlapsItself(storage: Storage): boolean {
  const { lanes } = storage;
  if (lanes.length > MAX_COMPARED_LANES) {
    const ends = new Map<unknown, number>();
    const inOrder = [...lanes.entries()].sort((a, b) => a[1].byteOffset - b[1].byteOffset);
    return inOrder.some(([lane, { source, byteOffset }]) => {
      const met = byteOffset < (ends.get(source) ?? 0);
      ends.set(source, byteOffset + storage.spanOf(lane));
      return met;
    });
  }
  for (let a = 1; a < lanes.length; a++) {
    for (let b = 0; b < a; b++) {
      if (lanes[a]!.source === lanes[b]!.source && spansMeet(storage, a, storage, b)) return true;
    }
  }
  return false;
}
