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

/** Whether a stream writes bytes that another reads or writes. Those of one mesh lie between each other. */
export function anyOverlap(places: readonly Place[], doMeet: typeof meet = meet): boolean {
  for (const place of places) {
    const { written, byteStride } = place.stream;
    if (written.length === 0) continue;
    for (const other of places) {
      if (other === place || !doMeet(place, other)) continue;
      const { stream } = other;
      const gap = other.start - place.start;
      if (
        stream.use === 'outside' ||
        stream.byteStride !== byteStride ||
        fieldsMeet(written, stream.read, gap, byteStride) ||
        fieldsMeet(written, stream.written, gap, byteStride)
      ) {
        return true;
      }
    }
  }
  return false;
}
