import type { Layout } from '../layout.ts';
import type { Mover, Pairing } from '../pairing.ts';
import { planRuns, type Run } from '../runs.ts';
import type { Storage } from '../storage.ts';
import { leafAccess } from './leaves.ts';

// The twin of compiled/moves.ts: for where code may not be generated, and for wide records.

export function moveBytes(
  to: DataView,
  write: number,
  from: DataView,
  read: number,
  bytes: number,
): void {
  let done = 0;
  for (; done + 4 <= bytes; done += 4) {
    to.setInt32(write + done, from.getInt32(read + done, true), true);
  }
  for (; done < bytes; done++) to.setInt8(write + done, from.getInt8(read + done));
}

/** Moves one run or leaf of a record between two indexes. */
type Step = (to: number, from: number) => void;

function runSteps(runs: readonly Run[], target: Storage, source: Storage): Step[] {
  return runs.map(({ targetLane, targetOffset, sourceLane, sourceOffset, bytes }) => {
    const [write, read] = [target.dataViewOf(targetLane), source.dataViewOf(sourceLane)];
    const writeStep = target.lanes[targetLane]!.byteStride;
    const readStep = source.lanes[sourceLane]!.byteStride;
    return (to, from) =>
      moveBytes(write, to * writeStep + targetOffset, read, from * readStep + sourceOffset, bytes);
  });
}

function leafSteps(pairs: readonly number[], target: Storage, source: Storage): Step[] {
  return pairs.map((sourceLeaf, leaf) => {
    const { set } = leafAccess(target, leaf);
    const { get } = leafAccess(source, sourceLeaf);
    return (to, from) => set(to, get(from));
  });
}

export function closureMover({ pairs, runs }: Pairing): Mover {
  return moverOfSteps((target, source) =>
    runs ? runSteps(runs, target, source) : leafSteps(pairs, target, source),
  );
}

export function moverOfSteps(steps: (target: Storage, source: Storage) => Step[]): Mover {
  return {
    copy(target, to, source, from, count, step) {
      for (const move of steps(target, source)) {
        for (let i = 0; i < count; i++) move(to + i * step, from + i * step);
      }
    },
    gather(target, source, indexes) {
      for (const move of steps(target, source)) {
        for (let i = 0; i < target.length; i++) move(i, indexes[i]!);
      }
    },
    repeat(target, to, source, from, count) {
      for (const move of steps(target, source)) {
        for (let i = 0; i < count; i++) move(to + i, from);
      }
    },
  };
}

/** Exchanges the records at two indexes. All is read first: lanes may overlap. */
export function closureSwap(layout: Layout): (storage: Storage, a: number, b: number) => void {
  const runs = planRuns(layout, layout);
  const width = runs.reduce((sum, { bytes }) => sum + bytes, 0);
  const held = new DataView(new ArrayBuffer(2 * width));
  const carry = (storage: Storage, index: number, start: number, back: boolean): void => {
    for (let run = 0, slot = start; run < runs.length; run++) {
      const { sourceLane, sourceOffset, bytes } = runs[run]!;
      const view = storage.dataViewOf(sourceLane);
      const at = index * storage.lanes[sourceLane]!.byteStride + sourceOffset;
      if (back) moveBytes(view, at, held, slot, bytes);
      else moveBytes(held, slot, view, at, bytes);
      slot += bytes;
    }
  };
  return (storage, a, b) => {
    carry(storage, a, 0, false);
    carry(storage, b, width, false);
    carry(storage, a, width, true);
    carry(storage, b, 0, true);
  };
}
