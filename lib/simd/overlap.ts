import { mayBeSame } from '../memory/overlap.ts';
import type { Bytes, Stream } from './loop.ts';

/** A stream in one call: the bytes from `start` up to `end` of a buffer. */
export interface Place {
  readonly stream: Stream;
  buffer: ArrayBufferLike;
  start: number;
  end: number;
}

export const meet = (a: Place, b: Place): boolean =>
  a.start < b.end && b.start < a.end && mayBeSame(a.buffer, b.buffer);

/** Whether two lists of bytes meet in some record, if the second's records begin `gap` bytes later. */
function fieldsMeet(
  a: readonly Bytes[],
  b: readonly Bytes[],
  gap: number,
  stride: number,
): boolean {
  for (const [start, end] of a) {
    for (const [otherStart, otherEnd] of b) {
      const distance = (((otherStart + gap - start) % stride) + stride) % stride;
      if (distance < end - start || distance + otherEnd - otherStart > stride) return true;
    }
  }
  return false;
}

/** Whether two streams store to the same bytes, as they do for small fields of one word. */
export function storesMeet(places: readonly Place[]): boolean {
  for (const place of places) {
    const { written, byteStride } = place.stream;
    // In shared memory, a store has just the bytes of its field.
    if (written.length === 0 || !(place.buffer instanceof ArrayBuffer)) continue;
    for (const other of places) {
      if (other === place) break;
      const { stream, buffer, start } = other;
      if (stream.written.length === 0 || buffer !== place.buffer || !meet(place, other)) continue;
      if (stream.byteStride !== byteStride) return true;
      if (fieldsMeet(written, stream.written, start - place.start, byteStride)) return true;
    }
  }
  return false;
}
