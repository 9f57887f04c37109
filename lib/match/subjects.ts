import { isObject, type Properties } from '../support/validate.ts';
import { isRef, isTuple, REF_SHAPE, TYPE } from '../typed/model.ts';
import { isRecord, RECORD_CONTENTS } from '../value/structure.ts';

/** What `fieldOf` gives for a field that is not there. */
export const ABSENT: unique symbol = Symbol('absent');

/** The elements of a value tuple, array, typed tuple or record; `undefined` for anything else. */
export function elementsOf(subject: unknown): ArrayLike<unknown> | undefined {
  if (Array.isArray(subject) || isTuple(subject)) return subject;
  return isRecord(subject) ? subject[RECORD_CONTENTS]().values : undefined;
}

export function hasNamedFields(subject: unknown): subject is object {
  return isTuple(subject) || isRecord(subject) || isRef(subject);
}

/** Whether a nested object of criteria can look into the value. */
export function hasFields(value: unknown): value is object {
  return isObject(value) && !Array.isArray(value);
}

export function fieldOf(subject: object, name: string): unknown {
  if (isRecord(subject)) {
    const { slotOf, values } = subject[RECORD_CONTENTS]();
    return slotOf.has(name) ? values[slotOf.get(name)!] : ABSENT;
  }
  const shape = isTuple(subject) ? subject[TYPE] : isRef(subject) && subject[REF_SHAPE];
  // Getters of a class count; what every object inherits does not.
  const present = shape
    ? shape.slotOf.has(name)
    : Object.hasOwn(subject, name) || (name in subject && !(name in Object.prototype));
  return present ? (subject as Properties)[name] : ABSENT;
}
