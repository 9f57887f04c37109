import { complaint, quote } from '../support/errors.ts';
import type { Part, Rule } from './rule.ts';
import { ABSENT, fieldOf, hasFields } from './subjects.ts';

export function fieldsRule(parts: readonly (readonly [name: string, part: Part])[]): Rule {
  const firstFailing = (subject: object): (typeof parts)[number] | undefined =>
    parts.find(([name, { rule, optional }]) => {
      const value = fieldOf(subject, name);
      return !(value === ABSENT ? optional : rule.test(value));
    });
  return {
    expected: 'an object with named fields',
    test: (value) => hasFields(value) && firstFailing(value) === undefined,
    explain(subject, path) {
      const failing = hasFields(subject) && firstFailing(subject);
      if (!failing) return undefined;
      const [name, { rule }] = failing;
      const place = /^[a-z_$][\w$]*$/i.test(name) ? `${path}.${name}` : `${path}[${quote(name)}]`;
      const value = fieldOf(subject, name);
      if (value === ABSENT) return `${place} must be ${rule.expected}; got no such field`;
      return rule.explain?.(value, place) ?? complaint(place, rule.expected, value);
    },
  };
}
