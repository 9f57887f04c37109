import { canCompile } from '../support/codegen.ts';
import { closureMover } from './closures/moves.ts';
import { compiledMover } from './compiled/moves.ts';
import type { Layout } from './layout.ts';
import { type Mover, type Pairing, pairLeaves } from './pairing.ts';
import type { Run } from './runs.ts';
import type { Storage } from './storage.ts';

// Whole records, from any layout to any other whose leaves pair with it. The storages are open
// and the ranges checked. Two storages do not overlap, unless they are the same one.

/** Below this, making the views that native copies need costs more than a loop. */
const MIN_NATIVE_COUNT = 64;

interface Route extends Pairing {
  mover?: Mover;
}

const routes = new WeakMap<Layout, WeakMap<Layout, Route>>();

function routeOf(target: Layout, source: Layout): Route {
  let known = routes.get(target);
  if (!known) {
    known = new WeakMap();
    routes.set(target, known);
  }
  let route = known.get(source);
  if (!route) {
    route = pairLeaves(target, source);
    known.set(source, route);
  }
  return route;
}

function moverOf(route: Route): Mover {
  const compiled = route.target.unrolled && route.source.unrolled && canCompile();
  route.mover ??= (compiled ? compiledMover : closureMover)(route);
  return route.mover;
}

/** The runs, if each fills its lane on both sides, so that one native call can move it. */
function packedRuns({ runs }: Route, target: Storage, source: Storage): readonly Run[] | undefined {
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
  const route = routeOf(target.layout, source.layout);
  const runs = count >= MIN_NATIVE_COUNT && packedRuns(route, target, source);
  if (runs) {
    for (const { targetLane, sourceLane, bytes } of runs) {
      const read = source.bytesOf(sourceLane).subarray(from * bytes, (from + count) * bytes);
      target.bytesOf(targetLane).set(read, to * bytes);
    }
  } else if (target === source && to > from) {
    moverOf(route).copy(target, to + count - 1, source, from + count - 1, count, -1);
  } else {
    moverOf(route).copy(target, to, source, from, count, 1);
  }
}

/** Fills the target with the source's records at these indexes. */
export function gatherRecords(target: Storage, source: Storage, indexes: Uint32Array): void {
  moverOf(routeOf(target.layout, source.layout)).gather(target, source, indexes);
}

/** Copies the record at `first` over all that follow it, up to `end`. */
export function repeatRecord(storage: Storage, first: number, end: number): void {
  const route = routeOf(storage.layout, storage.layout);
  const runs = end - first >= MIN_NATIVE_COUNT && packedRuns(route, storage, storage);
  if (!runs) {
    moverOf(route).repeat(storage, first, storage, first, end - first);
    return;
  }
  for (const { targetLane, bytes } of runs) {
    const range = storage.bytesOf(targetLane).subarray(first * bytes, end * bytes);
    for (let done = bytes; done < range.length; done *= 2) range.copyWithin(done, 0, done);
  }
}
