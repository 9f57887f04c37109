import { isPlainObject } from '../support/validate.ts';
import { Trail } from '../value/trail.ts';
import { isOptional, leafRule } from './criteria.ts';
import { fieldsRule } from './fields-rule.ts';
import { listRule } from './list-rule.ts';
import type { Part, Rule } from './rule.ts';

/** Criteria of this many levels remember their verdicts; for fewer that costs more than it saves. */
const MIN_REMEMBERING_HEIGHT = 4;

/** The verdicts of the match that is running. */
let verdicts: Map<Rule, Map<unknown, boolean>> | undefined;

/** A subject may hold one value many times over, at each of many levels. */
function remembering(rule: Rule): Rule {
  const test = (value: unknown): boolean => {
    const outer = verdicts;
    verdicts ??= new Map();
    try {
      const known = verdicts.get(rule) ?? new Map<unknown, boolean>();
      verdicts.set(rule, known);
      if (!known.has(value)) known.set(value, rule.test(value));
      return known.get(value)!;
    } finally {
      verdicts = outer;
    }
  };
  return { ...rule, test };
}

export function compileCriteria(criteria: unknown, subject: string): Rule {
  const trail = new Trail(subject);
  const compiled = new Map<unknown, Rule>();
  const heights = new Map<Rule, number>();

  const compileContainer = (criterion: object): Rule => {
    const listed = Array.isArray(criterion);
    const parts = Array.from(listed ? criterion : Object.values(criterion), compilePart);
    const plain = listed
      ? listRule(parts)
      : fieldsRule(Object.keys(criterion).map((name, at) => [name, parts[at]!]));
    const height = 1 + parts.reduce((most, { rule }) => Math.max(most, heights.get(rule) ?? 0), 0);
    const rule = height < MIN_REMEMBERING_HEIGHT ? plain : remembering(plain);
    heights.set(rule, height);
    return rule;
  };

  const compilePart = (given: unknown): Part => {
    const optional = isOptional(given);
    const criterion: unknown = optional ? given.criterion : given;
    if (!Array.isArray(criterion) && !isPlainObject(criterion)) {
      return { rule: leafRule(criterion), optional };
    }
    const rule =
      compiled.get(criterion) ?? trail.inside(criterion, () => compileContainer(criterion));
    compiled.set(criterion, rule);
    return { rule, optional };
  };
  return compilePart(criteria).rule;
}
