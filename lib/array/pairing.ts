import type { Layout } from './layout.ts';
import { planRuns, type Run } from './runs.ts';
import type { Storage } from './storage.ts';

/** Which leaf of one layout goes to which of another. */
export interface Pairing {
  readonly target: Layout;
  readonly source: Layout;
  /** For each leaf of the target, the source's. */
  readonly pairs: readonly number[];
  /** Whether those have the same paths; if not, they pair by position. */
  readonly byName: boolean;
  /**
   * Set where paired leaves have one encoding. Records then move as integer words, since decoding
   * and encoding again would change a NaN or a normalized -128.
   */
  readonly runs: readonly Run[] | undefined;
  /** Made when records first move this way. */
  mover: Mover | undefined;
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
function namesakes(target: Layout, source: Layout): number[] {
  const leafAt = new Map(source.leaves.map(({ path }, leaf) => [JSON.stringify(path), leaf]));
  return target.leaves.map(({ path }) => leafAt.get(JSON.stringify(path)) ?? -1);
}

function pairLeaves(target: Layout, source: Layout): Pairing | null {
  let pairs = namesakes(target, source);
  const byName = !pairs.includes(-1);
  if (!byName) {
    if (pairs.length !== source.leaves.length || pairs.some((leaf) => leaf >= 0)) return null;
    pairs = pairs.map((_, leaf) => leaf);
  }
  const alike = target.leaves.every(
    ({ encoding }, leaf) => encoding === source.leaves[pairs[leaf]!]!.encoding,
  );
  const runs = alike ? planRuns(target, source, pairs) : undefined;
  return { target, source, pairs, byName, runs, mover: undefined };
}

const pairings = new WeakMap<Layout, WeakMap<Layout, Pairing | null>>();

/**
 * By name if the source has every path of the target; by position if they share no path and have
 * equally many; and else `null`.
 */
export function pairingOf(target: Layout, source: Layout): Pairing | null {
  let known = pairings.get(target);
  if (!known) {
    known = new WeakMap();
    pairings.set(target, known);
  }
  let pairing = known.get(source);
  if (pairing === undefined) {
    pairing = pairLeaves(target, source);
    known.set(source, pairing);
  }
  return pairing;
}

/** Whether each lane of the target pairs with one of the source, value for value. */
export function lanesCorrespond({ target, source, pairs }: Pairing): boolean {
  if (target.planar || source.planar) return target.planar && source.planar;
  return pairs.length === source.leaves.length && pairs.every((from, to) => from === to);
}
