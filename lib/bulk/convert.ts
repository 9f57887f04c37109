import { isTupleLayout } from '../array/array-layout.ts';
import { copyRecords } from '../array/moves/copy.ts';
import type { Mover } from '../array/moves/mover.ts';
import { asNumber } from '../layout/fields.ts';
import { kindOfValue } from '../layout/parts.ts';
import { pathText } from '../layout/paths.ts';
import type { Storage } from '../memory/storage.ts';
import { invalid, quote } from '../support/errors.ts';
import { apartFrom } from './aliasing.ts';
import { checkPair, openToChange, recordsOf } from './arguments.ts';
import { isDense, isLong, pairLoop, runSimd } from './simd.ts';
import { conversion } from './simd-loops.ts';
import type { AnyRecords } from './types.ts';

/** What JavaScript takes for a value, in the units of lib/simd/costs.ts. */
const VALUE_COST = 7;
const NORMALIZED_VALUE_COST = 20;

/** Gives the number of records done. Those of one encoding are left to move as words. */
function inSimd(to: Storage, from: Storage, mover: Mover): number {
  const { target, source } = mover;
  if (!isTupleLayout(target) || !isTupleLayout(source) || !isLong(to)) return 0;
  const [first, second] = [target.encoding, source.encoding];
  if (first.dtype === second.dtype && first.normalized === second.normalized) return 0;
  const runner = pairLoop('convert', mover, to, from, (a, b) => conversion(a, b, mover));
  const cost = first.normalized || second.normalized ? NORMALIZED_VALUE_COST : VALUE_COST;
  return runSimd(runner, isDense(to) && isDense(from) ? Infinity : cost, to, from);
}

function checkKinds({ target, source, pairs }: Mover): void {
  target.leaves.forEach((to, leaf) => {
    const from = source.leaves[pairs[leaf]!]!;
    if (to.names && from.names && to.names.text !== from.names.text) {
      const subject = `convert: source's enum at ${quote(pathText(to.path))}`;
      throw invalid(subject, "the target's (array(source) copies by name)", [
        ...from.names.numbers.keys(),
      ]);
    }
    if (kindOfValue(asNumber(to)) === kindOfValue(asNumber(from))) return;
    const field = isTupleLayout(target) ? '' : ` at ${quote(pathText(to.path))}`;
    const got = from.bool ? 'bool' : (from.bits ?? from.encoding).dtype;
    throw invalid(
      `convert: source's dtype${field}`,
      `one of ${kindOfValue(asNumber(to))}s, like the target's`,
      got,
    );
  });
}

const checked = /* @__PURE__ */ new WeakSet<Mover>();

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
  if (!checked.has(mover)) checkKinds(mover);
  checked.add(mover);
  const from = apartFrom(to, given, mover);
  if (from !== given) mover = checkPair(to, from, 'convert', 'source');
  const done = inSimd(to, from, mover);
  copyRecords(to, done, from, done, to.length - done);
  return target;
}
