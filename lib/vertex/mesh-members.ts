import { STORAGE } from '../array/array-layout.ts';
import { remembered } from '../support/cache.ts';

const OWN_MEMBERS = ['attributes', 'length', 'buffer', 'bytes'];

interface Members {
  readonly prototype: object;
  readonly descriptors: PropertyDescriptorMap;
}

const membersFor = /* @__PURE__ */ remembered((parent: object): Members => {
  const prototype: object = Object.create(parent);
  const descriptors: PropertyDescriptorMap = {};
  for (const name of OWN_MEMBERS) {
    let owner = parent;
    while (!Object.hasOwn(owner, name)) owner = Object.getPrototypeOf(owner);
    const { get } = Object.getOwnPropertyDescriptor(owner, name)!;
    descriptors[name] = { get: get!, enumerable: true };
    // A cloner reads and assigns these on its copy, before that has a storage.
    Object.defineProperty(prototype, name, {
      get(this: object): unknown {
        return Object.hasOwn(this, STORAGE) ? get!.call(this) : undefined;
      },
      set() {},
    });
  }
  return { prototype, descriptors };
});

/** Programs spread a mesh, as in `{ ...mesh, indices }`, so these members are its own. */
export function withOwnMembers(mesh: object): object {
  const { prototype, descriptors } = membersFor(Object.getPrototypeOf(mesh));
  const attributes = { value: Reflect.get(mesh, 'attributes'), enumerable: true };
  return Object.defineProperties(Object.setPrototypeOf(mesh, prototype), {
    ...descriptors,
    attributes,
  });
}
