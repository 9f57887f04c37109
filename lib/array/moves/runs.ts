import type { Leaf } from '../../layout/fields.ts';
import { asNumber } from '../../layout/fields.ts';
import type { Layout } from '../../layout/layout.ts';
import type { Storage } from '../../memory/storage.ts';

/** A fixed array that a run repeats over. */
export interface Loop {
  readonly length: number;
  readonly writeStep: number;
  readonly readStep: number;
}

/**
 * Values that move together, from the first byte of one leaf to that of another: `bytes` of them as
 * they are or, if that is 0, one that is converted. Leaves of one encoding move as they are, since
 * decoding and encoding again would change a NaN or a normalized -128.
 */
export interface Run {
  readonly to: Leaf;
  readonly from: Leaf;
  readonly loops: Loop[];
  bytes: number;
}

function joins(last: Run, { to, from, loops, bytes }: Run): boolean {
  const follows = (before: Leaf, after: Leaf): boolean =>
    before.region === after.region && before.offset + last.bytes === after.offset;
  if (bytes === 0 || last.bytes === 0 || !follows(last.to, to) || !follows(last.from, from)) {
    return false;
  }
  return JSON.stringify(last.loops) === JSON.stringify(loops);
}

/** Joins the runs that lie side by side, and then drops each loop that leaves no gap. */
function compact(runs: readonly Run[]): Run[] {
  const joined: Run[] = [];
  for (const run of runs) {
    const last = joined.at(-1);
    if (last && joins(last, run)) last.bytes += run.bytes;
    else joined.push(run);
  }
  let changed = false;
  for (const run of joined) {
    const loop = run.loops.at(-1);
    if (loop?.writeStep !== run.bytes || loop.readStep !== run.bytes) continue;
    run.bytes *= run.loops.pop()!.length;
    changed = true;
  }
  return changed ? compact(joined) : joined;
}

/** `pairs` has, for each leaf of the target, the source's. */
export function runsOf(target: Layout, source: Layout, pairs: readonly number[]): Run[] {
  const runs = target.leaves.map(asNumber).map((to, leaf): Run => {
    const from = asNumber(source.leaves[pairs[leaf]!]!);
    const loops = to.repeats.map(({ length, byteStride }, depth) => ({
      length,
      writeStep: byteStride,
      readStep: from.repeats[depth]!.byteStride,
    }));
    const isAlike = to.encoding === from.encoding && to.bits === from.bits && !to.bits?.alone;
    return { to, from, loops, bytes: isAlike ? to.encoding.size : 0 };
  });
  return compact(runs);
}

/** The loops that move records by some runs. `step` is 1, or -1 to go backwards. */
export interface MoveLoops {
  copy(
    target: Storage,
    to: number,
    source: Storage,
    from: number,
    count: number,
    step: number,
  ): void;
  gather(target: Storage, source: Storage, indexes: Uint32Array, count: number): void;
  repeat(target: Storage, to: number, source: Storage, from: number, count: number): void;
}
