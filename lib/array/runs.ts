import type { Layout } from './layout.ts';

/** Bytes of a record that are next to each other both where they are read and where written. */
export interface Run {
  readonly targetLane: number;
  readonly targetOffset: number;
  readonly sourceLane: number;
  readonly sourceOffset: number;
  bytes: number;
}

/** `pairs` has, for each leaf of the target, the source's leaf; by default they match in order. */
export function planRuns(target: Layout, source: Layout, pairs?: readonly number[]): Run[] {
  const runs: Run[] = [];
  target.leaves.forEach((to, leaf) => {
    const from = source.leaves[pairs?.[leaf] ?? leaf]!;
    const last = runs.at(-1);
    if (
      last?.targetLane === to.lane &&
      last.sourceLane === from.lane &&
      last.targetOffset + last.bytes === to.offset &&
      last.sourceOffset + last.bytes === from.offset
    ) {
      last.bytes += to.encoding.size;
    } else {
      runs.push({
        targetLane: to.lane,
        targetOffset: to.offset,
        sourceLane: from.lane,
        sourceOffset: from.offset,
        bytes: to.encoding.size,
      });
    }
  });
  return runs;
}

/** The runs cut into pieces of 4, 2 or 1 bytes. */
export function wordsIn(runs: readonly Run[]): Run[] {
  const words: Run[] = [];
  for (const run of runs) {
    for (let done = 0; done < run.bytes; done += words.at(-1)!.bytes) {
      const left = run.bytes - done;
      words.push({
        ...run,
        targetOffset: run.targetOffset + done,
        sourceOffset: run.sourceOffset + done,
        bytes: left >= 4 ? 4 : left >= 2 ? 2 : 1,
      });
    }
  }
  return words;
}
