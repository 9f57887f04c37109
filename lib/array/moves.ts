import { canCompile } from '../support/codegen.ts';
import { closureMover } from './closures/moves.ts';
import { compiledMover } from './compiled/moves.ts';
import { type Mover, type Pairing, pairingOf } from './pairing.ts';
import type { Run } from './runs.ts';
import type { Storage } from './storage.ts';

// Whole records, from any layout to any other whose leaves pair with it. The storages are open
// and the ranges checked. Two storages do not overlap, unless they are the same one.

/** Below this, making the views that native copies need costs more than a loop. */
const MIN_NATIVE_COUNT = 64;

function moverOf(pairing: Pairing): Mover {
  const compiled = pairing.target.unrolled && pairing.source.unrolled && canCompile();
  pairing.mover ??= (pairing.target.ownMover ?? (compiled ? compiledMover : closureMover))(pairing);
  return pairing.mover;
}

/** The runs, if each fills its lane on both sides, so that one native call can move it. */
function packedRuns(
  { runs }: Pairing,
  target: Storage,
  source: Storage,
): readonly Run[] | undefined {
  const packed = runs?.every(
    ({ targetLane, sourceLane, bytes }) =>
      target.lanes[targetLane]!.byteStride === bytes &&
      source.lanes[sourceLane]!.byteStride === bytes,
  );
  return packed ? runs : undefined;
}

/** Copies `count` records from index `from` of the source to index `to` of the target. */
export function copyRecords(
  target: Storage,
  to: number,
  source: Storage,
  from: number,
  count: number,
): void {
  if (count === 0) return;
  const pairing = pairingOf(target.layout, source.layout)!;
  const runs = count >= MIN_NATIVE_COUNT && packedRuns(pairing, target, source);
  if (runs) {
    for (const { targetLane, sourceLane, bytes } of runs) {
      const read = source.bytesOf(sourceLane).subarray(from * bytes, (from + count) * bytes);
      target.bytesOf(targetLane).set(read, to * bytes);
    }
  } else if (target === source && to > from) {
    moverOf(pairing).copy(target, to + count - 1, source, from + count - 1, count, -1);
  } else {
    moverOf(pairing).copy(target, to, source, from, count, 1);
  }
}

/** Fills the target with the source's records at these indexes. */
export function gatherRecords(target: Storage, source: Storage, indexes: Uint32Array): void {
  moverOf(pairingOf(target.layout, source.layout)!).gather(target, source, indexes);
}

/** Copies the record at `first` over all that follow it, up to `end`. */
export function repeatRecord(storage: Storage, first: number, end: number): void {
  const pairing = pairingOf(storage.layout, storage.layout)!;
  const runs = end - first >= MIN_NATIVE_COUNT && packedRuns(pairing, storage, storage);
  if (!runs) {
    moverOf(pairing).repeat(storage, first, storage, first, end - first);
    return;
  }
  for (const { targetLane, bytes } of runs) {
    const range = storage.bytesOf(targetLane).subarray(first * bytes, end * bytes);
    for (let done = bytes; done < range.length; done *= 2) range.copyWithin(done, 0, done);
  }
}
