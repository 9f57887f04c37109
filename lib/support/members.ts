/** Copies methods, getters and values onto `target` as a class would have them: not enumerable. */
export function defineMembers(target: object, members: object): void {
  for (const key of Reflect.ownKeys(members)) {
    const descriptor = Object.getOwnPropertyDescriptor(members, key);
    Object.defineProperty(target, key, { ...descriptor, enumerable: false });
  }
}
