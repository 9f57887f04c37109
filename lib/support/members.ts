/** Copies methods, getters and values onto `target` as a class would have them: not enumerable. */
export function defineMembers(target: object, members: object): void {
  for (const key of Reflect.ownKeys(members)) {
    const descriptor = Object.getOwnPropertyDescriptor(members, key);
    Object.defineProperty(target, key, { ...descriptor, enumerable: false });
  }
}

/** Makes `instanceof` true of what a plain function makes. Matchers then take it for a class. */
export function makerOf<Maker extends object>(
  isMade: (value: unknown) => boolean,
  maker: Maker,
): Maker {
  return Object.defineProperty(maker, Symbol.hasInstance, { value: isMade });
}

/** Asks Vue not to wrap instances in a proxy, through which no private field can be read. */
export function keepFromVue({ prototype }: { readonly prototype: object }): void {
  Object.defineProperty(prototype, '__v_skip', { value: true });
}
