import type { Leaf } from '../../layout/fields.ts';
import type { Layout } from '../../layout/layout.ts';
import { remembered } from '../../support/cache.ts';
import type { MoveLoops, Run } from './runs.ts';
import { runsOf } from './runs.ts';

/** How records go from one layout to another. */
export interface Mover {
  readonly target: Layout;
  readonly source: Layout;
  /** For each leaf of the target, the source's. */
  readonly pairs: readonly number[];
  /** Whether those have the same paths; if not, they pair by position. */
  readonly byName: boolean;
  readonly runs: readonly Run[];
  /** Made when records first move this way. */
  loops: MoveLoops | undefined;
}

/** For each leaf of the target, the source's leaf of the same key, or -1. */
function namesakes(target: Layout, source: Layout, keyOf: (leaf: Leaf) => string): number[] {
  const leafAt = new Map(source.leaves.map((leaf, number) => [keyOf(leaf), number]));
  return target.leaves.map((leaf) => leafAt.get(keyOf(leaf)) ?? -1);
}

const exactly = ({ path }: Leaf): string => JSON.stringify(path);
const inAnyCase = (leaf: Leaf): string => exactly(leaf).toUpperCase().toLowerCase();

/** Whether two layouts with no path in common can pair by position: no name hints at another. */
function pairInOrder(target: Layout, source: Layout): boolean {
  if (!target.record.tuple || !source.record.tuple) return false;
  if (target.leaves.length !== source.leaves.length) return false;
  return namesakes(target, source, inAnyCase).every(
    (from, to) => from < 0 || inAnyCase(target.leaves[to]!) === inAnyCase(source.leaves[to]!),
  );
}

function createMover(target: Layout, source: Layout): Mover | null {
  let pairs = namesakes(target, source, exactly);
  const byName = !pairs.includes(-1);
  if (!byName) {
    if (pairs.some((leaf) => leaf >= 0) || !pairInOrder(target, source)) return null;
    pairs = pairs.map((_, leaf) => leaf);
  }
  return { target, source, pairs, byName, runs: runsOf(target, source, pairs), loops: undefined };
}

const moversTo = /* @__PURE__ */ remembered((target: Layout) =>
  remembered((source: Layout) => createMover(target, source)),
);

/**
 * By name if the source has every path of the target; by position for tuples of one size whose
 * names say nothing else; and else `null`.
 */
export function moverOf(target: Layout, source: Layout): Mover | null {
  return moversTo(target)(source);
}

/** Whether each region of the target pairs with one of the source, value for value. */
export function regionsCorrespond({ target, source, pairs }: Mover): boolean {
  if (target.planar || source.planar) return target.planar && source.planar;
  return pairs.length === source.leaves.length && pairs.every((from, to) => from === to);
}
