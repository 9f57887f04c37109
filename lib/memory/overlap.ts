import type { Storage } from './storage.ts';

/** Up to this many regions are compared two by two, which allocates nothing. */
export const MAX_COMPARED_REGIONS = 8;

/** The shared buffers that the library has made, no two of which are the same memory. */
export const ownShared: WeakSet<ArrayBufferLike> = /* @__PURE__ */ new WeakSet();

/** Other SharedArrayBuffer objects may be the same memory, and only a write would tell. */
export function mayBeSame(a: ArrayBufferLike, b: ArrayBufferLike): boolean {
  if (a === b) return true;
  if (a instanceof ArrayBuffer || b instanceof ArrayBuffer) return false;
  return !(ownShared.has(a) && ownShared.has(b));
}

/** Whether the stretches that two regions reach over, gaps included, would meet in one buffer. */
export function spansMeet(a: Storage, aRegion: number, b: Storage, bRegion: number): boolean {
  const aStart = a.regions[aRegion]!.byteOffset;
  const bStart = b.regions[bRegion]!.byteOffset;
  return aStart < bStart + b.spanOf(bRegion) && bStart < aStart + a.spanOf(aRegion);
}

/** Whether two channels of a planar array share bytes, as when one is given twice. */
export function overlapsItself(storage: Storage): boolean {
  const { regions } = storage;
  if (regions.length > MAX_COMPARED_REGIONS) {
    const ends = new Map<unknown, number>();
    const inOrder = [...regions.entries()].sort((a, b) => a[1].byteOffset - b[1].byteOffset);
    return inOrder.some(([region, { source, byteOffset }]) => {
      const met = byteOffset < (ends.get(source) ?? 0);
      ends.set(source, byteOffset + storage.spanOf(region));
      return met;
    });
  }
  for (let a = 1; a < regions.length; a++) {
    for (let b = 0; b < a; b++) {
      if (regions[a]!.source === regions[b]!.source && spansMeet(storage, a, storage, b))
        return true;
    }
  }
  return false;
}
