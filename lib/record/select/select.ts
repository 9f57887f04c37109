import { cached } from '../../support/cache.ts';
import { invalid } from '../../support/errors.ts';
import { interpret } from './interpret.ts';
import { parseSelection, selectionError } from './syntax.ts';

const MAX_LENGTH = 2000;

const selectionOf = cached((source) => {
  if (source.length > MAX_LENGTH) {
    throw selectionError(
      SyntaxError,
      `the selection is over ${MAX_LENGTH} characters long`,
      source,
      MAX_LENGTH,
    );
  }
  const [kind, condition] = parseSelection(source);
  return { kind, passes: interpret(condition, source) };
});

/** The slots of the entries that a predicate or a selection picks. */
export function selectSlots(
  selector: unknown,
  names: readonly string[],
  values: readonly unknown[],
): number[] {
  if (typeof selector !== 'string' && typeof selector !== 'function') {
    throw invalid('select: selector', 'a function or a selection such as "?[value > 1]"', selector);
  }
  const { kind, passes } =
    typeof selector === 'string' ? selectionOf(selector) : { kind: '?', passes: selector };
  const slots = [...names.keys()];
  const picks = (slot: number): unknown => passes(values[slot], names[slot]!);
  if (kind === '?') return slots.filter(picks);
  const slot = kind === '^' ? slots.find(picks) : slots.findLast(picks);
  return slot === undefined ? [] : [slot];
}
