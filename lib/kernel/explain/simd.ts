import { USUAL_ROUNDS } from '../../simd/costs.ts';
import { engineOf } from '../../simd/engine.ts';
import type { Hindrance } from '../../simd/runner.ts';
import type { LoopFacts } from '../analyse/facts.ts';
import { OVERLAP } from '../analyse/memory.ts';
import type { Located } from '../call/check.ts';
import { Foresight } from '../call/foresee.ts';
import type { SimdLoop } from '../call/simd-loop.ts';
import { UNDEFINED } from '../tree/build.ts';
import type { Expression } from '../tree/tree.ts';
import { forEachIn, isLoop, loopsDirectlyIn } from '../tree/walk.ts';
import type { Variant } from '../variant.ts';

// Whether a lifted loop would take SIMD in one call. Where the arguments do not tell, this takes it to
// go over whole arrays, and an array that the kernel makes to be long.

const LONG = 65_536;

const nowhere = (): Located => ({ buffer: new ArrayBuffer(0), byteOffset: 0 });

const HINDRANCES: Record<Hindrance, string> = {
  'no SIMD': 'WebAssembly with SIMD cannot be used here',
  shared:
    'other threads may write its records too, so each field must be copied back singly; use a shared arena',
  'too large':
    'its records, its tables or the array of an inner loop are too large to copy; use an arena',
  'too long': 'its code is more than the engine takes',
  overlap: OVERLAP,
  slower: 'that would be no quicker for so few records',
};

/** Tells a loop what the one around it would. */
function beginAround(variant: Variant, simd: SimdLoop, values: readonly unknown[]): void {
  let around: LoopFacts | undefined;
  forEachIn(variant.specialised.body, (tree) => {
    if (isLoop(tree) && loopsDirectlyIn(tree).includes(simd.lifted.facts.loop))
      around = variant.analysis.of(tree);
  });
  if (!around?.written) return;
  const { written, aboutRounds: rounds = UNDEFINED } = around;
  const lookUp = new Foresight(variant, around).compile([
    rounds,
    ...written.map(({ memory }) => memory),
  ])(values);
  for (const [at, { memory }] of written.entries())
    simd.written[at] = (lookUp(memory) as Located) ?? nowhere();
  simd.begin((lookUp(rounds) as number | undefined) ?? USUAL_ROUNDS);
}

/** Why it would not. `values` are those of the kernel's head. */
export function hindranceOf(
  variant: Variant,
  simd: SimdLoop,
  values: readonly unknown[],
): string | undefined {
  const { check, lifted } = simd;
  const { facts, feeds, most, leads, cost, loop, conditions, weight, advice } = lifted;
  const wanted = feeds.flatMap(({ records, start, stride, low, high }) => [
    records.memory,
    records.length,
    start,
    stride,
    low,
    high,
  ]);
  const lookUp = new Foresight(variant, facts).compile([
    ...wanted,
    ...most,
    ...leads,
    weight,
    ...conditions,
    ...(check?.wanted ?? []),
  ])(values);
  const numberOf = (value: Expression, guess: number): number =>
    (lookUp(value) as number | undefined) ?? guess;
  const moves = (stream: number): boolean => loop.streams[stream]!.byteStride !== 0;
  const memories = feeds.map(
    ({ records }): Located => (lookUp(records.memory) as Located) ?? nowhere(),
  );
  const lengths = feeds.flatMap(({ records }, stream) =>
    moves(stream) ? [numberOf(records.length, LONG)] : [],
  );
  const count =
    Math.max(Math.min(...lengths, ...most.map((one) => numberOf(one, Infinity))), 0) & -loop.group;
  beginAround(variant, simd, values);
  for (const [stream, { records, start, stride, low, high }] of feeds.entries()) {
    const [first, last] = [numberOf(low, 0), numberOf(high, records.width)];
    simd.place(
      stream,
      memories[stream]!,
      numberOf(start, 0),
      first,
      last,
      numberOf(stride, records.byteStride),
    );
  }
  simd.weight = numberOf(weight, 1);
  check?.take(lookUp);
  const verdict = count > 0 && check?.verdict(count);
  const isOverlap = verdict === 'dependent' || verdict === 'within rounds';
  simd.weigh();
  const pays = simd.mayPay(count * simd.weight, memories.find((_, stream) => moves(stream))!);
  const hindrance = pays ? (isOverlap ? 'overlap' : simd.hindrance(count)) : 'slower';
  simd.end();
  if (pays && verdict === 'dependent' && check!.culprit) return check!.culprit.why;
  // The conditions are for after the rounds at an edge.
  const hasLead = leads.some((lead) => numberOf(lead, 0) > 0);
  if (!hindrance && !hasLead && conditions.some((condition) => lookUp(condition) === false))
    return 'an index is not within its array, or a number is of another sort than it needs';
  if (hindrance !== 'slower') return hindrance && HINDRANCES[hindrance];
  if (advice) return advice;
  if (simd.breakEven(cost) === Infinity) return 'that would be no quicker for a loop like this';
  const mayLeave = facts.exits.some(({ way }) => way === 'jump');
  const isCopyingTooSlow = mayLeave || simd.breakEvenCopied(cost) === Infinity;
  if (isCopyingTooSlow && memories.some(({ buffer }) => !engineOf(buffer)))
    return 'copying its records would take longer than that saves; put them in an arena';
  return HINDRANCES.slower;
}
