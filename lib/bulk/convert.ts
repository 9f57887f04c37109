import { isTupleLayout } from '../array/array-layout.ts';
import { copyRecords } from '../array/moves/copy.ts';
import type { Mover } from '../array/moves/mover.ts';
import { regionsCorrespond } from '../array/moves/mover.ts';
import { kindOfValue } from '../layout/parts.ts';
import { pathText } from '../layout/paths.ts';
import type { Storage } from '../memory/storage.ts';
import { invalid, quote } from '../support/errors.ts';
import { apartFrom } from './aliasing.ts';
import { checkPair, openToChange, recordsOf } from './arguments.ts';
import {
  Block,
  engineFor,
  forEachBlock,
  groupedLength,
  isGapless,
  suitsKernels,
} from './blocks.ts';
import type { Engine } from './engine.ts';
import type { AnyRecords } from './types.ts';

type Conversion = (
  engine: Engine,
  target: Storage,
  source: Storage,
  pairs: readonly number[],
) => void;

const regionByRegion: Conversion = (engine, target, source, pairs) => {
  const { decodePcm, encodePcm } = engine.kernels;
  for (let region = 0; region < target.regions.length; region++) {
    const to = new Block(engine, target, region, 'write', true);
    const from = new Block(engine, source, pairs[region]!, 'read', true);
    const kernel = to.size === 4 ? decodePcm : encodePcm;
    const run = (): void => kernel(to.start, from.start, from.end);
    forEachBlock(engine, [to, from], groupedLength(target), run);
  }
};

const splitStereo: Conversion = (engine, target, source, pairs) => {
  const left = new Block(engine, target, pairs.indexOf(0), 'write');
  const right = new Block(engine, target, pairs.indexOf(1), 'write');
  const from = new Block(engine, source, 0, 'read', true);
  const run = (): void =>
    engine.kernels.decodeStereo(left.start, right.start, from.start, from.end);
  forEachBlock(engine, [left, right, from], groupedLength(target), run);
};

const joinStereo: Conversion = (engine, target, source, pairs) => {
  const to = new Block(engine, target, 0, 'write');
  const left = new Block(engine, source, pairs[0]!, 'read');
  const right = new Block(engine, source, pairs[1]!, 'read');
  const run = (): void =>
    engine.kernels.interleaveStereo(to.start, left.start, right.start, left.end);
  forEachBlock(engine, [to, left, right], groupedLength(target), run);
};

/** The way between samples and floats, if kernels have one. Records of one encoding move as words. */
function findConversion(mover: Mover): Conversion | null {
  const { target, source } = mover;
  if (!isTupleLayout(target) || !isTupleLayout(source)) return null;
  if (!suitsKernels(target) || !suitsKernels(source)) return null;
  if (target.leaves[0]!.encoding.size === source.leaves[0]!.encoding.size) return null;
  if (regionsCorrespond(mover)) return regionByRegion;
  if (target.leaves.length !== 2 || target.planar === source.planar) return null;
  if (source.planar) return joinStereo;
  return source.leaves.length === 2 && source.leaves[0]!.encoding.size === 2 ? splitStereo : null;
}

function checkKinds({ target, source, pairs }: Mover): void {
  target.leaves.forEach((to, leaf) => {
    const from = source.leaves[pairs[leaf]!]!;
    if (kindOfValue(to) === kindOfValue(from)) return;
    const field = isTupleLayout(target) ? '' : ` at ${quote(pathText(to.path))}`;
    const got = from.bool ? 'bool' : from.encoding.dtype;
    throw invalid(
      `convert: source's dtype${field}`,
      `one of ${kindOfValue(to)}s, like the target's`,
      got,
    );
  });
}

const conversions = new WeakMap<Mover, Conversion | null>();

/**
 * Copies the values of `source` into `target`, whatever their layouts and dtypes, and gives
 * `target`. They must have the same length.
 *
 * @example
 * const samples = Point.view(Int16Array.of(16384, -32768), { dtype: 'int16', normalized: 'pcm' });
 * convert(Point.array(1, { planar: true }), samples).toJSON(); // => [ { x: 0.5, y: -1 } ]
 */
export function convert<A extends AnyRecords>(target: A, source: AnyRecords): A {
  const to = recordsOf(target, 'convert', 'target');
  const given = recordsOf(source, 'convert', 'source').open();
  openToChange(to, 'convert');
  let mover = checkPair(to, given, 'convert', 'source');
  if (!conversions.has(mover)) checkKinds(mover);
  const from = apartFrom(to, given, mover);
  if (from !== given) mover = checkPair(to, from, 'convert', 'source');
  let conversion = conversions.get(mover);
  if (conversion === undefined) {
    conversion = findConversion(mover);
    conversions.set(mover, conversion);
  }
  const engine = conversion && isGapless(from) && engineFor(to);
  if (engine) conversion!(engine, to, from, mover.pairs);
  const done = engine ? groupedLength(to) : 0;
  copyRecords(to, done, from, done, to.length - done);
  return target;
}
