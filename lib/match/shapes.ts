import { invalid } from '../support/errors.ts';
import { type Callback, checkDense } from '../support/validate.ts';
import { factoryOf } from '../typed/constructor.ts';
import { isTuple } from '../typed/model.ts';
import { isValueTuple } from '../value/structure.ts';
import { Trail } from '../value/trail.ts';
import { freeze } from '../value/tuple.ts';
import type { Tuple } from '../value/types.ts';
import { leafRule } from './criteria.ts';
import { canHaveInstances } from './function-rule.ts';
import { elementsOf, hasNamedFields } from './subjects.ts';
import type { Criterion, RecordSubject } from './types.ts';

function classCriterion(value: unknown): unknown {
  if (value === null || value === undefined) return value;
  const Class: unknown =
    (isTuple(value) && factoryOf(value)) || Object.getPrototypeOf(value)?.constructor;
  // A boxed string, say, is not what its class matches.
  const matches =
    typeof Class === 'function' &&
    canHaveInstances(Class as Callback) &&
    Object(value) instanceof Class &&
    leafRule(Class).test(value);
  return matches ? Class : Object;
}

/**
 * A tuple of criteria that the subject matches: the class of each element, and a nested tuple of
 * criteria for a nested tuple.
 *
 * @example
 * elementTypesOf(tuple('a', 2)); // => tuple(String, Number)
 */
export function elementTypesOf(subject: ArrayLike<unknown> | RecordSubject): Tuple<Criterion[]> {
  if (!elementsOf(subject)) {
    throw invalid('elementTypesOf: subject', 'a tuple, an array or a record', subject);
  }
  const trail = new Trail('elementTypesOf: subject');
  const known = new Map<unknown, Tuple>();
  const typesOf = (container: unknown): Tuple => {
    const types =
      known.get(container) ??
      trail.inside(container, () =>
        freeze(
          Array.from(elementsOf(container)!, (element) =>
            (isValueTuple(element) ? typesOf : classCriterion)(element),
          ),
        ),
      );
    known.set(container, types);
    return types;
  };
  return typesOf(subject) as Tuple<Criterion[]>;
}

/**
 * Whether the subject is a tuple with no value tuple, typed tuple or record inside it, at any depth
 * of arrays.
 *
 * @example
 * isLeaf(tuple(1, 'a')); // => true
 * isLeaf(tuple(1, tuple(2))); // => false
 */
export function isLeaf(subject: unknown): boolean {
  const elements = elementsOf(subject);
  if (!elements) return false;
  // A Set visits what is added while it is walked, and each array once.
  const lists = new Set([elements]);
  for (const list of lists) {
    if (Array.isArray(list)) checkDense(list, 'isLeaf: subject');
    for (let at = 0; at < list.length; at++) {
      const element = list[at];
      if (isValueTuple(element) || hasNamedFields(element)) return false;
      if (Array.isArray(element)) lists.add(element);
    }
  }
  return true;
}
