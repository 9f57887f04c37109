import { canCompile } from '../../support/codegen.ts';
import { leafCodec } from '../closures/leaves.ts';
import { closureMover, moveBytes, moverOfSteps } from '../closures/moves.ts';
import { compiledMover } from '../compiled/moves.ts';
import type { Layout, Leaf } from '../layout.ts';
import type { Mover, Pairing } from '../pairing.ts';
import type { Storage } from '../storage.ts';

// Moves records that have fixed arrays. It takes a loop for each, and nothing for each element.

const MAX_SPELLED_BYTES = 256;

interface Loop {
  readonly length: number;
  readonly writeStep: number;
  readonly readStep: number;
}

/** Values that move together: `bytes` of them as they are or, if that is 0, one that is converted. */
interface Strand {
  readonly targetLeaf: number;
  readonly sourceLeaf: number;
  readonly to: Leaf;
  readonly from: Leaf;
  readonly loops: Loop[];
  bytes: number;
}

function joins(last: Strand, { to, from, loops, bytes }: Strand): boolean {
  const follows = (before: Leaf, after: Leaf): boolean =>
    before.lane === after.lane && before.offset + last.bytes === after.offset;
  const sameLoops = JSON.stringify(last.loops) === JSON.stringify(loops);
  return (
    bytes > 0 && last.bytes > 0 && sameLoops && follows(last.to, to) && follows(last.from, from)
  );
}

/** Joins the strands that lie side by side, and then drops each loop that leaves no gap. */
function compact(strands: readonly Strand[]): Strand[] {
  const joined: Strand[] = [];
  for (const strand of strands) {
    const last = joined.at(-1);
    if (last && joins(last, strand)) last.bytes += strand.bytes;
    else joined.push(strand);
  }
  let changed = false;
  for (const strand of joined) {
    const loop = strand.loops.at(-1);
    if (loop?.writeStep !== strand.bytes || loop.readStep !== strand.bytes) continue;
    strand.bytes *= strand.loops.pop()!.length;
    changed = true;
  }
  return changed ? compact(joined) : joined;
}

function planStrands({
  target,
  source,
  pairs,
}: Pick<Pairing, 'target' | 'source' | 'pairs'>): Strand[] {
  const strands = pairs.map((sourceLeaf, targetLeaf) => {
    const [to, from] = [target.leaves[targetLeaf]!, source.leaves[sourceLeaf]!];
    const loops = (to.repeats ?? []).map(({ length, byteStride }, depth) => ({
      length,
      writeStep: byteStride,
      readStep: from.repeats![depth]!.byteStride,
    }));
    const bytes = to.encoding === from.encoding ? to.encoding.size : 0;
    return { targetLeaf, sourceLeaf, to, from, loops, bytes };
  });
  return compact(strands);
}

/** Moves something between two byte positions of the lanes. */
type Move = (write: number, read: number) => void;

function innermost(strand: Strand, target: Storage, source: Storage): Move {
  const { targetLeaf, sourceLeaf, to, from, bytes } = strand;
  if (bytes > 0) {
    const [into, outOf] = [target.dataViewOf(to.lane), source.dataViewOf(from.lane)];
    return (write, read) => moveBytes(into, write, outOf, read, bytes);
  }
  const [, save, saveHint] = leafCodec(target.layout, targetLeaf);
  const [load, , loadHint] = leafCodec(source.layout, sourceLeaf);
  const viewOf = ({ layout, views }: Storage, leaf: number): [view: unknown, size: number] => {
    const { view } = layout.addresses[leaf]!;
    return [views[view], layout.views[view]!.size];
  };
  const [into, writeSize] = viewOf(target, targetLeaf);
  const [outOf, readSize] = viewOf(source, sourceLeaf);
  return (write, read) =>
    save(into, write / writeSize, load(outOf, read / readSize, loadHint), saveHint);
}

function repeated(move: Move, { length, writeStep, readStep }: Loop): Move {
  return (write, read) => {
    for (let i = 0; i < length; i++) move(write + i * writeStep, read + i * readStep);
  };
}

export function repeatsMover(pairing: Pairing): Mover {
  const strands = planStrands(pairing);
  // Arrays with no gaps are just runs of bytes, which a short record moves in generated code.
  if (strands.every(({ loops, bytes }) => loops.length === 0 && bytes > 0)) {
    const runs = strands.map(({ to, from, bytes }) => ({
      targetLane: to.lane,
      targetOffset: to.offset,
      sourceLane: from.lane,
      sourceOffset: from.offset,
      bytes,
    }));
    const isShort = runs.reduce((sum, { bytes }) => sum + bytes, 0) <= MAX_SPELLED_BYTES;
    const compiled = isShort && pairing.target.unrolled && pairing.source.unrolled && canCompile();
    return (compiled ? compiledMover : closureMover)({ ...pairing, runs });
  }
  return moverOfSteps((target, source) =>
    strands.map((strand) => {
      const { to, from, loops } = strand;
      const move = loops.reduceRight(repeated, innermost(strand, target, source));
      const writeStep = target.lanes[to.lane]!.byteStride;
      const readStep = source.lanes[from.lane]!.byteStride;
      return (write, read) => move(write * writeStep + to.offset, read * readStep + from.offset);
    }),
  );
}

function exchange(view: DataView, a: number, b: number, strand: Strand, depth: number): void {
  const { loops, bytes } = strand;
  if (depth < loops.length) {
    const { length, readStep } = loops[depth]!;
    for (let i = 0; i < length; i++) {
      exchange(view, a + i * readStep, b + i * readStep, strand, depth + 1);
    }
    return;
  }
  let done = 0;
  for (; done + 4 <= bytes; done += 4) {
    const word = view.getInt32(a + done, true);
    view.setInt32(a + done, view.getInt32(b + done, true), true);
    view.setInt32(b + done, word, true);
  }
  for (; done < bytes; done++) {
    const byte = view.getInt8(a + done);
    view.setInt8(a + done, view.getInt8(b + done));
    view.setInt8(b + done, byte);
  }
}

/** Exchanges the records at two indexes. The columns of a struct array never overlap. */
export function nestedSwap(layout: Layout): (storage: Storage, a: number, b: number) => void {
  const strands = planStrands({ target: layout, source: layout, pairs: [...layout.leaves.keys()] });
  return (storage, a, b) => {
    for (const strand of strands) {
      const { lane, offset } = strand.from;
      const { byteStride } = storage.lanes[lane]!;
      exchange(
        storage.dataViewOf(lane),
        a * byteStride + offset,
        b * byteStride + offset,
        strand,
        0,
      );
    }
  };
}
