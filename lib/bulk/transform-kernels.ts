import type { TupleLayout } from '../array/array-layout.ts';
import { tupleLayout } from '../array/layouts.ts';
import { copyRecords } from '../array/moves/copy.ts';
import { checkEncoding } from '../layout/encoding.ts';
import type { Layout } from '../layout/layout.ts';
import { Region } from '../memory/region.ts';
import { Storage } from '../memory/storage.ts';
import { remembered } from '../support/cache.ts';
import { Block, blockLength, forEachBlock, groupedLength } from './blocks.ts';
import { type Engine, engineOf, FIRST_TABLE, SCRATCH, sharedEngine } from './engine.ts';

// V8 takes three times as long over float32 arithmetic as over float64. So every array of three
// float32 fields goes to a kernel, however short it is and however its records lie.

const RECORD_BYTES = 12;
/** Past this, copying the gaps takes longer than picking the records out. */
const MAX_COPIED_STRIDE = 96;
/** Fewer are quicker to pick out one by one. */
const MIN_RECORDS_FOR_BLOCKS = 96;
const BLOCK = /* @__PURE__ */ blockLength(RECORD_BYTES);

/** A block of packed records in the shared engine's scratch area. */
const stageOf = remembered((layout: Layout) => {
  const region = new Region(sharedEngine()!.buffer, SCRATCH, RECORD_BYTES);
  const packed = tupleLayout(
    (layout as TupleLayout).family,
    checkEncoding({}, 'float32', 'transform'),
    false,
  );
  return new Storage(packed, [region], BLOCK, undefined);
});

function layMatrix({ float32 }: Engine, m: Float64Array): void {
  for (let cell = 0; cell < 16; cell++) float32[FIRST_TABLE / 4 + cell] = m[cell]!;
}

function throughChannels(engine: Engine, a: Storage, projective: number): number {
  const [x, y, z] = a.regions.map((_, region) => new Block(engine, a, region, 'change')) as [
    Block,
    Block,
    Block,
  ];
  const length = groupedLength(a);
  forEachBlock(engine, [x, y, z], length, () =>
    engine.kernels.transformChannels(x.start, y.start, z.start, x.end, FIRST_TABLE, projective),
  );
  return length;
}

/** The bytes between the records go there and back too, which no one sees unless they are shared. */
function throughSpans({ bytes: scratch, kernels }: Engine, a: Storage, projective: number): void {
  const bytes = a.bytesOf(0);
  const step = a.regions[0]!.byteStride;
  const blockBytes = blockLength(step) * step;
  for (let start = 0; start < bytes.length; start += blockBytes) {
    const block = bytes.subarray(start, start + blockBytes);
    scratch.set(block, SCRATCH);
    kernels.transformRecords(SCRATCH, SCRATCH + block.length, step, FIRST_TABLE, projective);
    block.set(scratch.subarray(SCRATCH, SCRATCH + block.length));
  }
}

function throughStage({ kernels }: Engine, a: Storage, from: number, projective: number): void {
  const stage = stageOf(a.layout);
  for (let first = from; first < a.length; first += BLOCK) {
    const count = Math.min(BLOCK, a.length - first);
    copyRecords(stage, 0, a, first, count);
    kernels.transformRecords(
      SCRATCH,
      SCRATCH + count * RECORD_BYTES,
      RECORD_BYTES,
      FIRST_TABLE,
      projective,
    );
    copyRecords(a, first, stage, 0, count);
  }
}

/** Gives whether it could: kernels may not be there. */
export function runTransform(a: Storage, m: Float64Array, projective: number): boolean {
  const shared = sharedEngine();
  const { layout, length } = a;
  if (!shared || length === 0) return false;
  const { buffer, byteOffset, byteStride } = a.regions[0]!;
  const own = engineOf(buffer);
  layMatrix(shared, m);
  if (own) layMatrix(own, m);
  const long = length >= MIN_RECORDS_FOR_BLOCKS;
  if (layout.planar || !layout.leaves[0]!.encoding.littleEndian) {
    const done = layout.planar && long ? throughChannels(own ?? shared, a, projective) : 0;
    throughStage(shared, a, done, projective);
  } else if (own) {
    own.kernels.transformRecords(
      byteOffset,
      byteOffset + a.spanOf(0),
      byteStride,
      FIRST_TABLE,
      projective,
    );
  } else if (long && byteStride <= MAX_COPIED_STRIDE && buffer instanceof ArrayBuffer) {
    throughSpans(shared, a, projective);
  } else {
    throughStage(shared, a, 0, projective);
  }
  return true;
}
