import { classOf, quote } from '../support/errors.ts';
import { KIND, type Kind, libraryKind } from '../support/protocol.ts';
import { type Callback, isDate } from '../support/validate.ts';
import { equals, sameValueZero } from '../value/equals.ts';
import { toShortText } from '../value/print.ts';
import { kindOf } from '../value/structure.ts';
import { functionRule } from './function-rule.ts';
import type { Rule } from './rule.ts';

export class OptionalCriterion {
  readonly criterion: unknown;

  constructor(criterion: unknown) {
    this.criterion = criterion;
    Object.freeze(this);
  }

  get [KIND](): Kind {
    return 'optional';
  }
}

export function isOptional(criterion: unknown): criterion is OptionalCriterion {
  return libraryKind(criterion) === 'optional';
}

/**
 * The criterion for a whole number or a bigint.
 *
 * @example
 * criteriaMatcher([int])([7]); // => true
 */
export function int(value: unknown): value is number | bigint {
  return Number.isInteger(value) || typeof value === 'bigint';
}

/**
 * The criterion for any number, whole or not.
 *
 * @example
 * criteriaMatcher([double, double])([1.5, 2]); // => true
 */
export function double(value: unknown): value is number {
  return typeof value === 'number';
}

const BUILT_IN_RULES = new Map<unknown, Rule>([
  [String, { test: (value) => typeof value === 'string', expected: 'a string' }],
  [Number, { test: double, expected: 'a number' }],
  [Boolean, { test: (value) => typeof value === 'boolean', expected: 'a boolean' }],
  [BigInt, { test: (value) => typeof value === 'bigint', expected: 'a bigint' }],
  [Symbol, { test: (value) => typeof value === 'symbol', expected: 'a symbol' }],
  [
    Object,
    {
      test: (value) => value !== null && value !== undefined,
      expected: 'neither null nor undefined',
    },
  ],
  [Array, { test: Array.isArray, expected: 'an array' }],
  [Date, { test: isDate, expected: 'a Date' }],
  [Map, { test: (value) => kindOf(value) === 'Map', expected: 'a Map' }],
  [Set, { test: (value) => kindOf(value) === 'Set', expected: 'a Set' }],
  [int, { test: int, expected: 'a whole number' }],
  [double, { test: double, expected: 'a number' }],
]);

function patternRule(pattern: RegExp): Rule {
  const stateless = new RegExp(pattern.source, pattern.flags.replace(/[gy]/g, ''));
  return {
    test: (value) => typeof value === 'string' && stateless.test(value),
    expected: `a string that matches ${pattern}`,
  };
}

/** The rule of a criterion that holds no other criteria. */
export function leafRule(criterion: unknown): Rule {
  if (typeof criterion === 'function') {
    return BUILT_IN_RULES.get(criterion) ?? functionRule(criterion as Callback);
  }
  if (classOf(criterion) === 'RegExp') return patternRule(criterion as RegExp);
  return kindOf(criterion)
    ? {
        test: (value) => equals(criterion, value),
        get expected() {
          return `equal to ${toShortText(criterion)}`;
        },
      }
    : { test: (value) => sameValueZero(criterion, value), expected: quote(criterion) };
}
