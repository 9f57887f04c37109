import type { TupleLayout } from '../array/array-layout.ts';
import { tupleLayout } from '../array/layouts.ts';
import { copyRecords } from '../array/moves/copy.ts';
import { roundUp } from '../layout/alignment.ts';
import { checkEncoding } from '../layout/encoding.ts';
import type { Layout } from '../layout/layout.ts';
import { Region } from '../memory/region.ts';
import { Storage } from '../memory/storage.ts';
import type { Engine } from '../simd/engine.ts';
import { createEngine, engineOf, mayHaveSimd, RESERVED_BYTES } from '../simd/engine.ts';
import { blockLength } from '../simd/room.ts';
import { copyNumbers } from '../simd/runner.ts';
import { remembered } from '../support/cache.ts';
import { ownLoops, runSimd } from './simd.ts';

// V8 takes three times as long over float32 arithmetic as over float64. So all but the shortest
// arrays of three float32 fields take SIMD, however their records lie.

const RECORD_BYTES = 12;
/** Past this, copying the gaps takes longer than picking the records out. */
const MAX_COPIED_STRIDE = 96;
const MIN_RECORDS = 16;
const BLOCK = /* @__PURE__ */ blockLength(RECORD_BYTES);

let stageEngine: Engine | null | undefined;

/** A block of packed records in an engine's memory. */
const stageOf = /* @__PURE__ */ remembered((layout: Layout) => {
  const region = new Region(stageEngine!.buffer, RESERVED_BYTES, RECORD_BYTES);
  const packed = tupleLayout(
    (layout as TupleLayout).family,
    checkEncoding({}, 'float32', 'transform'),
    false,
  );
  return new Storage(packed, [region], BLOCK, undefined);
});

type Product = 'affine' | 'projective';

function transformFirst(count: number, a: Storage, m: Float64Array, product: Product): number {
  const runner = ownLoops(a)?.runners[product];
  if (runner) copyNumbers(runner.numbers, m, m.length);
  return runSimd(runner, Infinity, a, undefined, count);
}

/** Gives the number of records done. */
export function runTransform(a: Storage, m: Float64Array, product: Product): number {
  const { length } = a;
  if (length < MIN_RECORDS || !mayHaveSimd()) return 0;
  const { buffer, byteStride } = a.regions[0]!;
  const isDirect = byteStride <= MAX_COPIED_STRIDE || engineOf(buffer);
  let done = isDirect ? transformFirst(length - (length % 4), a, m, product) : 0;
  while (length - done >= MIN_RECORDS) {
    if (stageEngine === undefined) stageEngine = createEngine(BLOCK * RECORD_BYTES, false);
    if (!stageEngine) break;
    const [stage, count] = [stageOf(a.layout), Math.min(BLOCK, length - done)];
    copyRecords(stage, 0, a, done, count);
    if (transformFirst(roundUp(count, 4), stage, m, product) === 0) break;
    copyRecords(a, done, stage, 0, count);
    done += count;
  }
  return done;
}
