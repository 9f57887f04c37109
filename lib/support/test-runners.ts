import type { Properties } from './validate.ts';

// What jest and vitest need to be told about objects whose contents are not their own properties.

const ORIGINAL: unique symbol = Symbol('original');

/**
 * For a diff, jest copies an object with all that its getters give, some of which throw, and prints
 * the copy's `toJSON()`. With these members it copies only a way back to the object.
 */
export const JEST_MEMBERS: object = {
  [Symbol.for('@jest/serializableProperties')]: [ORIGINAL],
  get [ORIGINAL](): () => object {
    return () => this;
  },
};

/** The object itself or, if it is such a copy, what it was copied from. */
export function original<Of extends object>(object: Of): Of {
  return Object.hasOwn(object, ORIGINAL)
    ? ((object as Properties)[ORIGINAL] as () => Of)()
    : object;
}

/**
 * Both compare two iterables by their items, and then by their own properties, which for each ref of
 * an array would be the whole buffer again. They skip that for what has these marks of Immutable.js.
 */
export const BY_ITEMS_ALONE: object = {
  '@@__IMMUTABLE_KEYED__@@': true,
  '@@__IMMUTABLE_ORDERED__@@': true,
};
