import { quote } from '../support/errors.ts';
import type { Callback } from '../support/validate.ts';
import type { Rule } from './rule.ts';

// A function is a class or a predicate. Its name must not decide, as a minifier changes it.

/** What only a constructor does: it fills in `this`, or asks whether it was called with `new`. */
const CONSTRUCTS =
  /\bthis(?:\.[\w$]+|\[[^\]]{0,80}\])\s*=(?!=)|\bthis\s+instanceof\b|\bnew\.target\b/;

const sourceOf = (candidate: Callback): string => Function.prototype.toString.call(candidate);

/** Classes, built-in constructors and factories have a fixed `prototype`, or members on it. */
function isSurelyClass(candidate: Callback): boolean {
  if (Object.hasOwn(candidate, Symbol.hasInstance)) return true;
  const { value: prototype, writable } =
    Object.getOwnPropertyDescriptor(candidate, 'prototype') ?? {};
  if (!prototype) return false;
  const inherited = Object.getPrototypeOf(prototype);
  const hasMembers = Reflect.ownKeys(prototype).some((key) => key !== 'constructor');
  const isDerived = inherited !== null && Object.getPrototypeOf(inherited) !== null;
  return !writable || hasMembers || isDerived || CONSTRUCTS.test(sourceOf(candidate));
}

/** Arrow functions and methods have none. */
export function canHaveInstances(candidate: Callback): boolean {
  return Object(candidate.prototype) === candidate.prototype;
}

/**
 * A plain `function` may be either. Its instances match. For any other value it is called, with a
 * `this` that a constructor can use, and what a constructor would give is no acceptance.
 */
function eitherTest(criterion: Callback): Rule['test'] {
  const usesThis = /\bthis\b/.test(sourceOf(criterion));
  return (value) => {
    if (value instanceof criterion) return true;
    const result = criterion.call(usesThis ? Object.create(criterion.prototype) : undefined, value);
    return Boolean(result) && !(result instanceof criterion);
  };
}

export function functionRule(criterion: Callback): Rule {
  if (isSurelyClass(criterion)) {
    return {
      test: (value) => value instanceof criterion,
      expected: `an instance of ${criterion.name || 'the class'}`,
    };
  }
  const test = canHaveInstances(criterion)
    ? eitherTest(criterion)
    : (value: unknown) => Boolean(criterion(value));
  return { test, expected: `accepted by ${quote(criterion)}` };
}
