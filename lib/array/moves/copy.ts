import type { Layout } from '../../layout/layout.ts';
import { allocate, recordBytesOf } from '../../memory/allocate.ts';
import type { Storage } from '../../memory/storage.ts';
import { closureMoves } from './closures.ts';
import { canSpellRuns, compiledMoves } from './code.ts';
import type { Mover } from './mover.ts';
import { moverOf } from './mover.ts';
import type { MoveLoops } from './runs.ts';

// Whole records, from any layout to any other whose leaves pair with it. The storages are open
// and the ranges checked. Two storages do not overlap, unless they are the same one.

/** Below this, making the views that native copies need costs more than a loop. */
const MIN_NATIVE_COUNT = 64;

function loopsOf(mover: Mover): MoveLoops {
  const { target, source, runs } = mover;
  mover.loops ??= canSpellRuns(target, source, runs)
    ? compiledMoves(target, source, runs)
    : closureMoves(runs);
  return mover.loops;
}

/** Whether each run fills its region on both sides, so that one native call can move it. */
function isGapless({ runs }: Mover, target: Storage, source: Storage): boolean {
  return runs.every(
    ({ to, from, bytes }) =>
      target.regions[to.region]!.byteStride === bytes &&
      source.regions[from.region]!.byteStride === bytes,
  );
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
  const mover = moverOf(target.layout, source.layout)!;
  if (count >= MIN_NATIVE_COUNT && isGapless(mover, target, source)) {
    for (const run of mover.runs) {
      const { bytes } = run;
      const read = source.bytesOf(run.from.region).subarray(from * bytes, (from + count) * bytes);
      target.bytesOf(run.to.region).set(read, to * bytes);
    }
  } else if (target === source && to > from) {
    loopsOf(mover).copy(target, to + count - 1, source, from + count - 1, count, -1);
  } else {
    loopsOf(mover).copy(target, to, source, from, count, 1);
  }
}

/**
 * Fills the target with the source's records at these indexes. One storage may be both if the
 * indexes rise.
 */
export function gatherRecords(
  target: Storage,
  source: Storage,
  indexes: Uint32Array,
  count: number = target.length,
): void {
  loopsOf(moverOf(target.layout, source.layout)!).gather(target, source, indexes, count);
}

/** Copies the record at `first` over all that follow it, up to `end`. */
export function repeatRecord(storage: Storage, first: number, end: number): void {
  const mover = moverOf(storage.layout, storage.layout)!;
  if (end - first < MIN_NATIVE_COUNT || !isGapless(mover, storage, storage)) {
    loopsOf(mover).repeat(storage, first, storage, first, end - first);
    return;
  }
  for (const { to, bytes } of mover.runs) {
    const range = storage.bytesOf(to.region).subarray(first * bytes, end * bytes);
    for (let done = bytes; done < range.length; done *= 2) range.copyWithin(done, 0, done);
  }
}

const MAX_KEPT_BYTES = 65_536;

/** Exchanges the records at two indexes. Both are read first, since channels may overlap. */
export function swapper(layout: Layout): (storage: Storage, a: number, b: number) => void {
  let kept: Storage | undefined;
  let loops: MoveLoops | undefined;
  return (storage, a, b) => {
    loops ??= loopsOf(moverOf(layout, layout)!);
    const held = kept ?? allocate(layout, 2, undefined);
    if (!kept && recordBytesOf(layout) <= MAX_KEPT_BYTES) kept = held;
    loops.copy(held, 0, storage, a, 1, 1);
    loops.copy(held, 1, storage, b, 1, 1);
    loops.copy(storage, a, held, 1, 1, 1);
    loops.copy(storage, b, held, 0, 1, 1);
  };
}
