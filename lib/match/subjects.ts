import { libraryKind } from '../support/protocol.ts';
import { checkLive, isObject, type Properties } from '../support/validate.ts';
import { isAnyTuple, isTuple, type Names, REF_SHAPE, TYPE } from '../typed/model.ts';
import { isRecord, namedValuesOf } from '../value/structure.ts';

/** What `fieldOf` gives for a field that is not there. */
export const ABSENT: unique symbol = Symbol('absent');

/** The elements of a value tuple, array, typed tuple or record; `undefined` for anything else. */
export function elementsOf(subject: unknown): ArrayLike<unknown> | undefined {
  if (Array.isArray(subject)) return subject;
  if (!isAnyTuple(subject)) return isRecord(subject) ? namedValuesOf(subject).values : undefined;
  checkLive(subject, 'the subject');
  return subject;
}

export function hasNamedFields(subject: unknown): subject is object {
  const kind = libraryKind(subject);
  return kind === 'record' || kind === 'ref' || isAnyTuple(subject);
}

/** Whether a nested object of criteria can look into the value. */
export function hasFields(value: unknown): value is object {
  return isObject(value) && !Array.isArray(value);
}

export function fieldOf(subject: object, name: string): unknown {
  const shape = isTuple(subject)
    ? subject[TYPE]
    : ((subject as Properties)[REF_SHAPE] as Names | undefined);
  if (isAnyTuple(subject)) checkLive(subject, 'the subject');
  if (!shape && hasNamedFields(subject)) {
    const { slotOf, values } = namedValuesOf(subject);
    return slotOf.has(name) ? values[slotOf.get(name)!] : ABSENT;
  }
  // Getters of a class count; what every object inherits does not.
  const present = shape
    ? shape.slotOf.has(name)
    : Object.hasOwn(subject, name) || (name in subject && !(name in Object.prototype));
  return present ? (subject as Properties)[name] : ABSENT;
}
