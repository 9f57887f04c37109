import { codecOf } from '../../access/value-closures.ts';
import type { Storage } from '../../memory/storage.ts';
import type { Loop, MoveLoops, Run } from './runs.ts';

// The twin of code.ts: for where code may not be generated, for wide records and for fixed arrays
// with gaps. It takes a loop for each of those, and nothing for each element.

function moveBytes(to: DataView, write: number, from: DataView, read: number, bytes: number): void {
  let done = 0;
  for (; done + 4 <= bytes; done += 4) {
    to.setInt32(write + done, from.getInt32(read + done, true), true);
  }
  for (; done < bytes; done++) to.setInt8(write + done, from.getInt8(read + done));
}

/** Moves a run between two places: indexes of records, or bytes of regions. */
type Move = (write: number, read: number) => void;

/** Between bytes. */
function moveOnce({ to, from, bytes }: Run, target: Storage, source: Storage): Move {
  if (bytes > 0) {
    const [into, outOf] = [target.dataViewOf(to.region), source.dataViewOf(from.region)];
    return (write, read) => moveBytes(into, write, outOf, read, bytes);
  }
  const [, save, saveHint] = codecOf(target.layout, to);
  const [load, , loadHint] = codecOf(source.layout, from);
  const [into, writeSize] = [target.views[to.view], target.layout.views[to.view]!.size];
  const [outOf, readSize] = [source.views[from.view], source.layout.views[from.view]!.size];
  return (write, read) => {
    const value = load(outOf, read / readSize, loadHint);
    save(into, write / writeSize, to.bool ? +(value !== 0) : value, saveHint);
  };
}

function repeated(move: Move, { length, writeStep, readStep }: Loop): Move {
  return (write, read) => {
    for (let i = 0; i < length; i++) move(write + i * writeStep, read + i * readStep);
  };
}

/** Between records. */
function moveOf(run: Run, target: Storage, source: Storage): Move {
  const { to, from, loops } = run;
  const move = loops.reduceRight(repeated, moveOnce(run, target, source));
  const writeStep = target.regions[to.region]!.byteStride;
  const readStep = source.regions[from.region]!.byteStride;
  return (write, read) => move(write * writeStep + to.offset, read * readStep + from.offset);
}

export function closureMoves(runs: readonly Run[]): MoveLoops {
  return {
    copy(target, to, source, from, count, step) {
      for (const run of runs) {
        const move = moveOf(run, target, source);
        for (let i = 0; i < count; i++) move(to + i * step, from + i * step);
      }
    },
    gather(target, source, indexes, count) {
      for (const run of runs) {
        const move = moveOf(run, target, source);
        for (let i = 0; i < count; i++) move(i, indexes[i]!);
      }
    },
    repeat(target, to, source, from, count) {
      for (const run of runs) {
        const move = moveOf(run, target, source);
        for (let i = 0; i < count; i++) move(to + i, from);
      }
    },
  };
}
