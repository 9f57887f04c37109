import { STORAGE } from './hot-paths.ts';
import { StructArray } from './nested/struct-array.ts';

const OWN_MEMBERS = ['attributes', 'length', 'buffer', 'bytes'];

interface Members {
  readonly prototype: object;
  readonly descriptors: PropertyDescriptorMap;
}

const known = new WeakMap<object, Members>();

function membersFor(parent: object): Members {
  const prototype: object = Object.create(parent);
  const descriptors: PropertyDescriptorMap = {};
  for (const name of OWN_MEMBERS) {
    const { get } = Object.getOwnPropertyDescriptor(
      name === 'length' ? parent : StructArray.prototype,
      name,
    )!;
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
}

/** Programs spread a mesh, as in `{ ...mesh, indices }`, so these members are its own. */
export function withOwnMembers(mesh: object): object {
  const parent: object = Object.getPrototypeOf(mesh);
  if (!known.has(parent)) known.set(parent, membersFor(parent));
  const { prototype, descriptors } = known.get(parent)!;
  const attributes = { value: Reflect.get(mesh, 'attributes'), enumerable: true };
  return Object.defineProperties(Object.setPrototypeOf(mesh, prototype), {
    ...descriptors,
    attributes,
  });
}
