import { engineOf } from '../../simd/engine.ts';
import type { Hindrance } from '../../simd/runner.ts';
import type { Finder } from '../foresee.ts';
import { placeAhead } from '../foresee.ts';
import type { SimdLoop } from '../simd-loop.ts';

// Whether a lifted loop would take SIMD in one call.

const HINDRANCES: Record<Hindrance, string> = {
  'no SIMD': 'WebAssembly with SIMD cannot be used here',
  shared: 'it writes only a part of records that other threads may write too; use a shared arena',
  'too large': 'its records, or the array of an inner loop, are too large to copy; use an arena',
  overlap: 'the memory that it writes overlaps other memory that it uses',
  slower: 'that would be no quicker for so few records',
};

/** Why it would not. */
export function hindranceOf(simd: SimdLoop, evaluate: Finder): string | undefined {
  const { cost, mayLeave } = simd.lifted;
  const { found, count, first } = placeAhead(simd, evaluate);
  simd.weigh();
  const hindrance = simd.mayPay(count, first) ? simd.hindrance(count) : 'slower';
  simd.forget();
  if (hindrance !== 'slower') return hindrance && HINDRANCES[hindrance];
  if (simd.breakEven(cost) === Infinity) return 'that would be no quicker for a loop like this';
  const isCopyingTooSlow = mayLeave || simd.breakEvenCopied(cost) === Infinity;
  if (isCopyingTooSlow && found.some((one) => !one || !engineOf(one.memory.buffer)))
    return 'copying its records would take longer than that saves; put them in an arena';
  return HINDRANCES.slower;
}
