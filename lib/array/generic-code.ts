import type { Layout } from '../layout/layout.ts';
import { Region } from '../memory/region.ts';
import { Storage } from '../memory/storage.ts';
import { defineMembers } from '../support/members.ts';
import type { Properties } from '../support/validate.ts';
import { STORAGE } from './array-layout.ts';

// What keeps arrays right under code that takes them for plain objects or plain arrays.

/** Ends the prototype chain of arrays, where only a property that they lack gets to. */
export const NO_INDEXES: object = /* @__PURE__ */ new Proxy(
  {},
  {
    set(target, key, value, array): boolean {
      if (typeof key !== 'string' || !/^-?\d+$/.test(key)) {
        return Reflect.set(target, key, value, array);
      }
      throw new TypeError(
        `an array of records has no indexes; got [${key}] = …: use set(${key}, item)`,
      );
    },
  },
);

function itself(object: object): object {
  return object;
}

/** A field's initializer sees no arguments. */
let nextStorage: Storage | undefined;

/** Its field is defined on the object given, past any setter, in half the time of `defineProperty`. */
class WithStorage extends (itself as unknown as new (object: object) => object) {
  [STORAGE]: Storage | undefined = nextStorage;
}

function defineStorage(array: object, storage: Storage): object {
  Object.defineProperty(array, STORAGE, { value: storage, enumerable: true, writable: true });
  return storage.layout.compiled
    ? array
    : Object.defineProperty(array, 'storage', { value: storage });
}

/** Use the result, which is `array`: to a bundler, a `new` whose result is unused does nothing. */
export function withStorage(array: object, storage: Storage): object {
  if (!storage.layout.compiled) return defineStorage(array, storage);
  nextStorage = storage;
  const whole = new WithStorage(array);
  nextStorage = undefined;
  return whole;
}

/** A deep clone of a storage has its views, over copies of their buffers, but nothing private. */
export function revived<Of extends Layout>(
  layout: Of,
  clone: Properties,
  factory: unknown,
): Storage<Of> {
  const { data, values, stride, length } = clone;
  const views = (data ??
    (ArrayBuffer.isView(values) ? [values] : Object.values(values!))) as ArrayBufferView[];
  const regions: Region[] = [];
  layout.views.forEach(({ region }, view) => {
    const byteStride = layout.planar ? layout.strides[region]! : (stride as number) * layout.unit;
    regions[region] ??= new Region(views[view]!.buffer, views[view]!.byteOffset, byteStride);
  });
  return new Storage(layout, regions, length as number, factory);
}

/** A cloner such as lodash's makes an object of the same prototype, and assigns it a cloned storage. */
export function acceptClones(prototype: object, revive: (clone: Properties) => Storage): void {
  defineMembers(prototype, {
    set [STORAGE](given: Properties) {
      defineStorage(this, Storage.isWhole(given) ? given : revive(given));
    },
  });
}
