import { engineOf } from '../../simd/engine.ts';
import type { Hindrance } from '../../simd/runner.ts';
import { OVERLAP } from '../analyse/memory.ts';
import type { Located } from '../call/check.ts';
import { Foresight } from '../call/foresee.ts';
import type { SimdLoop } from '../call/simd-loop.ts';
import type { Expression } from '../tree/tree.ts';
import type { Variant } from '../variant.ts';

// Whether a lifted loop would take SIMD in one call. Where the arguments do not tell, this takes it to
// go over whole arrays, and an array that the kernel makes to be long.

const LONG = 65_536;

const HINDRANCES: Record<Hindrance, string> = {
  'no SIMD': 'WebAssembly with SIMD cannot be used here',
  shared:
    'other threads may write its records too, so each field must be copied back singly; use a shared arena',
  'too large': 'its records, or the array of an inner loop, are too large to copy; use an arena',
  'too long': 'its code is more than the engine takes',
  overlap: OVERLAP,
  slower: 'that would be no quicker for so few records',
};

/** Why it would not. `values` are those of the kernel's head. */
export function hindranceOf(
  variant: Variant,
  simd: SimdLoop,
  values: readonly unknown[],
): string | undefined {
  const { check, lifted } = simd;
  const { facts, feeds, most, cost, loop, conditions } = lifted;
  const wanted = feeds.flatMap(({ memory, length, first }) => [memory, length, first]);
  const lookUp = new Foresight(variant, facts).compile([
    ...wanted,
    ...most,
    ...conditions,
    ...(check?.wanted ?? []),
  ])(values);
  const numberOf = (value: Expression, guess: number): number =>
    (lookUp(value) as number | undefined) ?? guess;
  const isLanes = (stream: number): boolean => loop.streams[stream]!.use === 'lanes';
  const memories = feeds.map(
    ({ memory }): Located =>
      (lookUp(memory) as Located) ?? { buffer: new ArrayBuffer(0), byteOffset: 0 },
  );
  const lengths = feeds.flatMap(({ length }, stream) =>
    isLanes(stream) ? [numberOf(length, LONG)] : [],
  );
  const count =
    Math.max(Math.min(...lengths, ...most.map((one) => numberOf(one, Infinity))), 0) & -4;
  for (const [stream, { first, length }] of feeds.entries()) {
    if (isLanes(stream)) simd.place(stream, memories[stream]!, numberOf(first, 0), count);
    else simd.place(stream, memories[stream]!, 0, numberOf(length, 0));
  }
  check?.take(lookUp);
  const verdict = count > 0 && check?.verdict(count);
  const isOverlap = verdict === 'dependent' || verdict === 'within rounds';
  simd.weigh();
  const pays = simd.mayPay(count, memories.find((_, stream) => isLanes(stream))!);
  const hindrance = pays ? (isOverlap ? 'overlap' : simd.hindrance(count)) : 'slower';
  simd.forget();
  if (!hindrance && conditions.some((condition) => lookUp(condition) === false))
    return 'an index is not within its array, or a number is of another sort than it needs';
  if (hindrance !== 'slower') return hindrance && HINDRANCES[hindrance];
  if (simd.breakEven(cost) === Infinity) return 'that would be no quicker for a loop like this';
  const mayLeave = facts.exits.some(({ way }) => way === 'jump');
  const isCopyingTooSlow = mayLeave || simd.breakEvenCopied(cost) === Infinity;
  if (isCopyingTooSlow && memories.some(({ buffer }) => !engineOf(buffer)))
    return 'copying its records would take longer than that saves; put them in an arena';
  return HINDRANCES.slower;
}
