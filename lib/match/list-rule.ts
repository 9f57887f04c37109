import { complaint } from '../support/errors.ts';
import type { Part, Rule } from './rule.ts';
import { elementsOf } from './subjects.ts';

/** Where matching stopped: at which element, with which parts still open to take it. */
interface Progress {
  readonly consumed: number;
  readonly open: readonly number[];
}

/**
 * Follows every way of leaving out optional parts at once, so that each part meets each element
 * at most once. Index `parts.length` stands for the end of the list.
 */
function advance(parts: readonly Part[], elements: ArrayLike<unknown>): Progress {
  const openFrom = (first: number, open: number[]): number[] => {
    // Indexes arrive in order, so one that is not past the last is there already.
    if (first <= (open.at(-1) ?? -1)) return open;
    let index = first;
    do open.push(index);
    while (parts[index++]?.optional);
    return open;
  };
  let open = openFrom(0, []);
  let consumed = 0;
  for (; consumed < elements.length; consumed++) {
    const next: number[] = [];
    for (const index of open) {
      if (parts[index]?.rule.test(elements[consumed])) openFrom(index + 1, next);
    }
    if (next.length === 0) break;
    open = next;
  }
  return { consumed, open };
}

export function listRule(parts: readonly Part[]): Rule {
  const required = parts.filter((part) => !part.optional).length;
  const tests = parts.map((part) => part.rule.test);
  return {
    expected: 'a tuple or an array',

    test(value) {
      const elements = elementsOf(value);
      if (elements === undefined) return false;
      const { length } = elements;
      if (length === parts.length) {
        for (let at = 0; at < length; at++) if (!tests[at]!(elements[at])) return false;
        return true;
      }
      if (length < required || length > parts.length) return false;
      const { consumed, open } = advance(parts, elements);
      return consumed === length && open.at(-1) === parts.length;
    },

    explain(value, path) {
      const elements = elementsOf(value);
      if (elements === undefined) return undefined;
      const { consumed, open } = advance(parts, elements);
      const rules = open.flatMap((index) => parts[index]?.rule ?? []);
      const place = `${path}[${consumed}]`;
      const choices = rules.map((rule) => rule.expected);
      if (open.at(-1) === parts.length) choices.push('absent');
      const expected = [...new Set(choices)].join(' or ');
      if (consumed === elements.length) return `${place} must be ${expected}; got no element`;
      const inner = rules.length === 1 ? rules[0]!.explain?.(elements[consumed], place) : undefined;
      return inner ?? complaint(place, expected, elements[consumed]);
    },
  };
}
