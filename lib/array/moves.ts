import type { Storage } from './storage.ts';

// Records move as bytes: decoding and encoding again would change a NaN or a normalized -128.

/** Copies `count` records between two storages of one encoding; `indexOf` picks each source. */
export function copyRecords(
  source: Storage,
  target: Storage,
  targetStart: number,
  count: number,
  indexOf: number | ((position: number) => number),
): void {
  const laneCount = Math.max(source.lanes.length, target.lanes.length);
  const width = Math.min(source.windows[0]!.width, target.windows[0]!.width);
  const packed = source.byteStride === width && target.byteStride === width;
  const consecutive = typeof indexOf === 'number';
  for (let lane = 0; lane < laneCount; lane++) {
    // Between planar and interleaved storage, a lane of the one is a field of the other.
    const from = source.lanes[lane] ?? source.lanes[0]!.subarray(lane * width);
    const to = target.lanes[lane] ?? target.lanes[0]!.subarray(lane * width);
    if (packed && consecutive) {
      to.set(from.subarray(indexOf * width, (indexOf + count) * width), targetStart * width);
      continue;
    }
    for (let position = 0; position < count; position++) {
      const read = (consecutive ? indexOf + position : indexOf(position)) * source.byteStride;
      const write = (targetStart + position) * target.byteStride;
      for (let byte = 0; byte < width; byte++) to[write + byte] = from[read + byte]!;
    }
  }
}

export function swapRecords({ lanes, byteStride, windows }: Storage, a: number, b: number): void {
  const { width } = windows[0]!;
  for (const lane of lanes) {
    for (let i = a * byteStride, j = b * byteStride, end = i + width; i < end; i++, j++) {
      const byte = lane[i]!;
      lane[i] = lane[j]!;
      lane[j] = byte;
    }
  }
}
