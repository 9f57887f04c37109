import type { Mover } from '../array/moves/mover.ts';
import type { Layout } from '../layout/layout.ts';
import type { Storage } from '../memory/storage.ts';
import { canTake } from '../simd/encodings.ts';
import { engineOf, isJavaScriptCore, mayHaveSimd } from '../simd/engine.ts';
import type { Loop } from '../simd/loop.ts';
import { Module } from '../simd/module.ts';
import { Runner } from '../simd/runner.ts';
import { remembered } from '../support/cache.ts';
import type { Spacing } from './columns.ts';
import { isGapless } from './columns.ts';
import { ADD, CLAMP, isFloat32, isFloat32Triple, isSingle, MULTIPLY } from './formulas.ts';
import { elementwise, normalization, reduction, transformation } from './simd-loops.ts';

// When an operation takes SIMD. That does whole groups of records, and JavaScript the few that are left.

const GROUP = 16;

/** Wider records would overflow the tables. */
const MAX_FIELDS = 32;
/** For each layout; arrays of further strides take JavaScript. */
const MAX_MODULES = 64;

/** By measurement: with fewer values in a region, setting a loop up takes longer than it saves. */
const MIN_VALUES_IN_PLACE = 192;
const MIN_VALUES_COPIED = 768;

/** By measurement: its loops are quicker than those of other engines. */
const SHARE_IN_JAVASCRIPTCORE = 0.82;

const suitsSimd = /* @__PURE__ */ remembered(
  ({ leaves }: Layout) =>
    leaves.length <= MAX_FIELDS && leaves.every(({ encoding }) => canTake(encoding)),
);

export const spacingOf = ({ layout, regions }: Storage): Spacing => ({
  layout,
  byteStride: regions[0]!.byteStride,
});

/** Whether an array is one that SIMD may be worth a try for. */
export function isLong({ layout, regions, length }: Storage): boolean {
  const values = (length * layout.leaves.length) / regions.length;
  if (values < MIN_VALUES_IN_PLACE || !suitsSimd(layout) || !mayHaveSimd()) return false;
  return values >= MIN_VALUES_COPIED || engineOf(regions[0]!.buffer) !== undefined;
}

/** Whether it is float32 or 16-bit samples with no gaps, for which SIMD is always the quicker. */
export const isDense = (a: Storage): boolean =>
  a.layout.aligned && isSingle(a.layout) && isGapless(spacingOf(a));

type OwnName = 'scale' | 'add' | 'clamp' | 'extremes' | 'sums' | 'squares';
type VectorName = 'normalize' | 'affine' | 'projective';

interface OwnLoops {
  readonly runners: Record<OwnName, Runner> & Partial<Record<VectorName, Runner>>;
  /** The leaf of each of a reduction's results. */
  readonly leaves: readonly number[];
}

/** They share a module, so that after one call no other stops an audio thread to compile. */
function createOwnLoops(a: Spacing): OwnLoops {
  const { loop: extremes, leaves } = reduction('extremes', a);
  const loops: Record<string, Loop> = {
    scale: elementwise(MULTIPLY, a),
    add: elementwise(ADD, a),
    clamp: elementwise(CLAMP, a),
    extremes,
    sums: reduction('sums', a).loop,
    squares: reduction('squares', a).loop,
    ...(isFloat32(a.layout) && { normalize: normalization(a) }),
    ...(isFloat32Triple(a.layout) && {
      affine: transformation(a, false),
      projective: transformation(a, true),
    }),
  };
  const module = new Module(loops);
  const runners = Object.entries(loops).map(([name, loop]) => [
    name,
    new Runner(loop, module, name),
  ]);
  return { runners: Object.fromEntries(runners), leaves };
}

const ownLoopsOf = /* @__PURE__ */ remembered((_: Layout) => new Map<number, OwnLoops>());

/** The loops that take one array. */
export function ownLoops(a: Storage): OwnLoops | undefined {
  if (!suitsSimd(a.layout) || !mayHaveSimd()) return undefined;
  const known = ownLoopsOf(a.layout);
  const { byteStride } = a.regions[0]!;
  if (!known.has(byteStride) && known.size < MAX_MODULES)
    known.set(byteStride, createOwnLoops(spacingOf(a)));
  return known.get(byteStride);
}

interface PairLoop {
  readonly name: string;
  readonly stride: number;
  readonly otherStride: number;
  readonly runner: Runner;
}

const pairLoopsOf = /* @__PURE__ */ remembered((_: Mover): PairLoop[] => []);

/** A loop that takes two. */
export function pairLoop(
  name: string,
  mover: Mover,
  a: Storage,
  b: Storage,
  describe: (a: Spacing, b: Spacing) => Loop,
): Runner | undefined {
  if (!suitsSimd(b.layout)) return undefined;
  const [stride, otherStride] = [a.regions[0]!.byteStride, b.regions[0]!.byteStride];
  const known = pairLoopsOf(mover);
  for (const one of known) {
    if (one.name === name && one.stride === stride && one.otherStride === otherStride)
      return one.runner;
  }
  if (known.length === MAX_MODULES) return undefined;
  const loop = describe(spacingOf(a), spacingOf(b));
  const runner = new Runner(loop, new Module({ [name]: loop }), name);
  known.push({ name, stride, otherStride, runner });
  return runner;
}

/**
 * Gives the number of records done. `valueCost` is what JavaScript takes for each value, in the units
 * of lib/simd/costs.ts; with Infinity, SIMD is taken wherever it can be.
 */
export function runSimd(
  runner: Runner | undefined,
  valueCost: number,
  a: Storage,
  b?: Storage,
  count: number = a.length - (a.length % GROUP),
): number {
  if (!runner) return 0;
  let stream = 0;
  for (const region of a.regions) runner.placeAll(stream++, region);
  if (b) for (const region of b.regions) runner.placeAll(stream++, region);
  const cost =
    valueCost * a.layout.leaves.length * (isJavaScriptCore() ? SHARE_IN_JAVASCRIPTCORE : 1);
  const done = runner.plan(count, cost) ? 0 : runner.run(count);
  runner.forget();
  return done;
}
