import type { Storage } from '../memory/storage.ts';

// Looking at a kernel's arguments, without running any code of the user's.

/** The functions that `kernel` has made, each with the one that it stands for. */
export const originals: WeakMap<object, object> = /* @__PURE__ */ new WeakMap();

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
