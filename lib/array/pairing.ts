import type { Layout } from './layout.ts';
import { planRuns, type Run } from './runs.ts';
import type { Storage } from './storage.ts';

/** Which leaf of one layout goes to which of another. */
export interface Pairing {
  readonly target: Layout;
  readonly source: Layout;
  /** For each leaf of the target, the source's. */
  readonly pairs: readonly number[];
  /**
   * Set where paired leaves have one encoding. Records then move as integer words, since decoding
   * and encoding again would change a NaN or a normalized -128.
   */
  readonly runs: readonly Run[] | undefined;
}

/** The loops of a pairing. `step` is 1, or -1 to go backwards. */
export interface Mover {
  copy(
    target: Storage,
    to: number,
    source: Storage,
    from: number,
    count: number,
    step: number,
  ): void;
  gather(target: Storage, source: Storage, indexes: Uint32Array): void;
  repeat(target: Storage, to: number, source: Storage, from: number, count: number): void;
}

/** For each leaf of the target, the source's leaf of the same path, or -1. */
export function namesakes(target: Layout, source: Layout): number[] {
  const leafAt = new Map(source.leaves.map(({ path }, leaf) => [JSON.stringify(path), leaf]));
  return target.leaves.map(({ path }) => leafAt.get(JSON.stringify(path)) ?? -1);
}

/** The source has every path of the target. */
export function pairLeaves(target: Layout, source: Layout): Pairing {
  const pairs = namesakes(target, source);
  const alike = target.leaves.every(
    ({ encoding }, leaf) => encoding === source.leaves[pairs[leaf]!]!.encoding,
  );
  return { target, source, pairs, runs: alike ? planRuns(target, source, pairs) : undefined };
}
