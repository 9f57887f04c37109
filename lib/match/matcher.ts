import { complaint, invalid } from '../support/errors.ts';
import { isPlainObject } from '../support/validate.ts';
import { Trail } from '../value/trail.ts';
import { leafRule, OptionalCriterion, type Part, type Rule } from './criteria.ts';
import { fieldsRule } from './fields-rule.ts';
import { listRule } from './list-rule.ts';
import { hasNamedFields } from './subjects.ts';
import type {
  Criteria,
  Criterion,
  Matched,
  Matcher,
  OneWay,
  Optional,
  RecordSubject,
} from './types.ts';

function compileCriteria(criteria: object): Rule {
  const trail = new Trail('criteriaMatcher: criteria');
  const compiled = new Map<unknown, Rule>();
  const compilePart = (given: unknown): Part => {
    const optional = given instanceof OptionalCriterion;
    const criterion: unknown = optional ? given.criterion : given;
    if (!Array.isArray(criterion) && !isPlainObject(criterion))
      return { rule: leafRule(criterion), optional };
    const rule =
      compiled.get(criterion) ??
      trail.inside(criterion, () =>
        Array.isArray(criterion)
          ? listRule(Array.from(criterion, compilePart))
          : fieldsRule(
              Object.entries(criterion).map(([name, inner]) => [name, compilePart(inner)]),
            ),
      );
    compiled.set(criterion, rule);
    return { rule, optional };
  };
  return compilePart(criteria).rule;
}

/**
 * Marks a criterion whose element, or field, may be left out.
 *
 * @example
 * criteriaMatcher([String, optional(int), Boolean])(['a', true]); // => true
 */
export function optional<const C extends Criterion>(criterion: C): Optional<C> {
  const marked =
    criterion instanceof OptionalCriterion ? criterion : new OptionalCriterion(criterion);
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
  const rule = compileCriteria(criteria);
  const { test } = rule;
  const matches = (subject: unknown): boolean =>
    (!byName || hasNamedFields(subject)) && test(subject);
  const explain = (subject: unknown): string | undefined => {
    if (matches(subject)) return undefined;
    if (byName && !hasNamedFields(subject))
      return complaint('subject', 'a typed tuple or a record', subject);
    return rule.explain?.(subject, 'subject') ?? complaint('subject', rule.expected, subject);
  };
  return Object.assign(matches, { explain }) as Matcher<Matched<C>>;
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
