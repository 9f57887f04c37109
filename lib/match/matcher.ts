import { complaint, invalid } from '../support/errors.ts';
import { isPlainObject } from '../support/validate.ts';
import { compileCriteria } from './compile.ts';
import { isOptional, OptionalCriterion } from './criteria.ts';
import { hasNamedFields } from './subjects.ts';
import type {
  Criteria,
  Criterion,
  ElementMatcher,
  Matched,
  Matcher,
  OneWay,
  Optional,
  RecordSubject,
} from './types.ts';

/**
 * Marks a criterion whose element, or field, may be left out.
 *
 * @example
 * criteriaMatcher([String, optional(int), Boolean])(['a', true]); // => true
 */
export function optional<const C extends Criterion>(criterion: C): Optional<C> {
  const marked = isOptional(criterion) ? criterion : new OptionalCriterion(criterion);
  return marked as unknown as Optional<C>;
}

/**
 * Compiles criteria to a type guard: a list matches by position, and an object by field name.
 *
 * @example
 * const isMove = criteriaMatcher(['move', int, int]);
 * isMove(tuple('move', 3, 4)); // => true
 * isMove.explain(['move', 3, 'up']); // => 'subject[2] must be a whole number; got "up"'
 */
export function criteriaMatcher<const C extends Criteria>(criteria: C): Matcher<Matched<C>> {
  const byName = isPlainObject(criteria);
  if (!byName && !Array.isArray(criteria)) {
    throw invalid('criteriaMatcher: criteria', 'a tuple, an array or a plain object', criteria);
  }
  const rule = compileCriteria(criteria, 'criteriaMatcher: criteria');
  const { test } = rule;
  const matches = (subject: unknown): boolean =>
    (!byName || hasNamedFields(subject)) && test(subject);
  const explain = (subject: unknown): string | undefined => {
    if (matches(subject)) return undefined;
    if (byName && !hasNamedFields(subject)) {
      return complaint('subject', 'a typed tuple or a record', subject);
    }
    return rule.explain?.(subject, 'subject') ?? complaint('subject', rule.expected, subject);
  };
  return Object.assign(matches, { explain }) as Matcher<Matched<C>>;
}

/**
 * Compiles one criterion to a type guard for a single value, as `filter` and `intoSplice` take.
 *
 * @example
 * [1, 'a', 2.5].filter(elementMatcher(int)); // => [ 1 ]
 */
export function elementMatcher<const C extends Criterion>(
  criterion: C,
): ElementMatcher<Matched<C>> {
  if (isOptional(criterion)) {
    throw invalid(
      'elementMatcher: criterion',
      'one for a value that is there, not optional(…)',
      criterion,
    );
  }
  const rule = compileCriteria(criterion, 'elementMatcher: criterion');
  const matches = (value: unknown): boolean => rule.test(value);
  const explain = (value: unknown): string | undefined =>
    matches(value)
      ? undefined
      : (rule.explain?.(value, 'value') ?? complaint('value', rule.expected, value));
  return Object.assign(matches, { explain }) as ElementMatcher<Matched<C>>;
}

/**
 * Matches one subject. To match many, compile the criteria once with `criteriaMatcher`.
 *
 * @example
 * isTupleTypeMatched(tuple('a', 2), [String, int]); // => true
 */
export function isTupleTypeMatched(subject: RecordSubject, criteria: Criteria): boolean;
export function isTupleTypeMatched<const C extends Criteria>(
  subject: unknown,
  criteria: C,
): subject is OneWay<Matched<C>>;
export function isTupleTypeMatched(subject: unknown, criteria: Criteria): boolean {
  const matches: (subject: unknown) => boolean = criteriaMatcher(criteria);
  return matches(subject);
}
