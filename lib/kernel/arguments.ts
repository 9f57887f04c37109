import type { Storage } from '../memory/storage.ts';
import { remembered } from '../support/cache.ts';

// Looking at a kernel's arguments, without running any code of the user's.

/** The functions that `kernel` has made, each with the one that it stands for. */
export const originals: WeakMap<object, object> = /* @__PURE__ */ new WeakMap();

export const originalOf = (fn: object): object => originals.get(fn) ?? fn;

export function descriptorOf(
  object: object | null,
  key: PropertyKey,
): PropertyDescriptor | undefined {
  return object
    ? (Object.getOwnPropertyDescriptor(object, key) ??
        descriptorOf(Object.getPrototypeOf(object), key))
    : undefined;
}

export const dataOf = (object: object, key: PropertyKey): unknown =>
  descriptorOf(object, key)?.value;

/** Whether a storage's memory is there. It has then caught up with it. */
export function isOpen(storage: Storage): boolean {
  try {
    storage.open();
    return true;
  } catch {
    return false;
  }
}

export const findGetter: (this: object, key: PropertyKey) => unknown = /* @__PURE__ */ Reflect.get(
  Object.prototype,
  '__lookupGetter__',
);

export const findSetter: typeof findGetter = /* @__PURE__ */ Reflect.get(
  Object.prototype,
  '__lookupSetter__',
);

const namesIn = /* @__PURE__ */ remembered((math: Math) => {
  const names = Object.getOwnPropertyNames(math).filter((name) => name !== 'sumPrecise');
  return new Map(names.map((name) => [Reflect.get(math, name) as unknown, name]));
});

/** The name of a function of `Math` that takes numbers. */
export const mathName = (value: unknown): string | undefined =>
  typeof value === 'function' ? namesIn(Math).get(value) : undefined;
