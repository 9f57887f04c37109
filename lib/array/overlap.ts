import type { Storage } from './storage.ts';

/** The bytes that a lane reaches over, gaps included. */
type Extent = readonly [buffer: ArrayBufferLike, start: number, end: number];

function extentsOf(storage: Storage): Extent[] {
  return storage.lanes.map(({ buffer, byteOffset }, lane) => [
    buffer,
    byteOffset,
    byteOffset + storage.spanOf(lane),
  ]);
}

/** Whether two channels of a planar array share bytes, as when one is given twice. */
export function overlapsItself(storage: Storage): boolean {
  if (storage.lanes.length === 1) return false;
  const ends = new Map<ArrayBufferLike, number>();
  for (const [buffer, start, end] of extentsOf(storage).sort((a, b) => a[1] - b[1])) {
    if (start < (ends.get(buffer) ?? 0)) return true;
    ends.set(buffer, end);
  }
  return false;
}
