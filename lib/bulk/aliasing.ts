import type { ArrayLayout } from '../array/array-layout.ts';
import type { Mover } from '../array/moves/mover.ts';
import { copyOf } from '../array/record-array.ts';
import { MAX_COMPARED_REGIONS, mayBeSame, spansMeet } from '../memory/overlap.ts';
import type { Storage } from '../memory/storage.ts';

/** Whether each leaf in a region of the target lies just where the leaf that it reads does. */
function readsItself(
  { target, source, pairs }: Mover,
  region: number,
  sourceRegion: number,
): boolean {
  const firstLeaf = target.planar ? region : 0;
  const endLeaf = target.planar ? region + 1 : pairs.length;
  for (let leaf = firstLeaf; leaf < endLeaf; leaf++) {
    const to = target.leaves[leaf]!;
    const from = source.leaves[pairs[leaf]!]!;
    const same = from.offset === to.offset && from.encoding.size === to.encoding.size;
    if (!same || to.bits !== from.bits || to.lastShift || from.region !== sourceRegion)
      return false;
  }
  return true;
}

/** Whether writing a region of the target may change what is yet to be read from one of the source. */
function disturbs(
  target: Storage,
  region: number,
  source: Storage,
  sourceRegion: number,
  mover: Mover | undefined,
): boolean {
  const to = target.regions[region]!;
  const from = source.regions[sourceRegion]!;
  if (!mayBeSame(to.buffer, from.buffer) || !spansMeet(target, region, source, sourceRegion)) {
    return false;
  }
  const { byteStride } = to;
  if (from.byteStride !== byteStride) return true;
  const shift = from.byteOffset - to.byteOffset;
  if (shift === 0 && mover) {
    // Another region of the target that read this one would find it changed.
    const readers = mover.pairs.filter(
      (leaf) => mover.source.leaves[leaf]!.region === sourceRegion,
    );
    const alone = readers.length === (target.layout.planar ? 1 : mover.pairs.length);
    return !(alone && readsItself(mover, region, sourceRegion));
  }
  // The attributes of one mesh lie between each other.
  const gap = ((shift % byteStride) + byteStride) % byteStride;
  return (
    gap < target.layout.widths[region]! || gap + source.layout.widths[sourceRegion]! > byteStride
  );
}

/** With a mover, a value may be read just where it is then written. */
export function mayOverwrite(target: Storage, source: Storage, mover?: Mover): boolean {
  const regions = target.regions.length;
  const sourceRegions = source.regions.length;
  if (Math.min(regions, sourceRegions) > MAX_COMPARED_REGIONS) {
    const buffers = new Set(target.regions.map(({ buffer }) => buffer));
    return source.regions.some(
      ({ buffer }) => buffers.has(buffer) || !(buffer instanceof ArrayBuffer),
    );
  }
  for (let region = 0; region < regions; region++) {
    for (let sourceRegion = 0; sourceRegion < sourceRegions; sourceRegion++) {
      if (disturbs(target, region, source, sourceRegion, mover)) return true;
    }
  }
  return false;
}

/** The source or, if writing the target could change it midway, a copy of it. */
export function apartFrom(target: Storage, source: Storage<ArrayLayout>, mover: Mover): Storage {
  return mayOverwrite(target, source, mover) ? copyOf(source, 0, source.length) : source;
}
