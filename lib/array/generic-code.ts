import { defineMembers } from '../support/members.ts';
import type { Properties } from '../support/validate.ts';
import { STORAGE } from './hot-paths.ts';
import { Lane } from './lane.ts';
import type { Layout } from './layout.ts';
import { Storage } from './storage.ts';

// What keeps arrays right under code that takes them for plain objects or plain arrays.

/** Ends the prototype chain of arrays, where only a property that they lack gets to. */
export const NO_INDEXES: object = /* @__PURE__ */ new Proxy(
  {},
  {
    set(target, key, value, array): boolean {
      if (typeof key !== 'string' || !/^-?\d+$/.test(key))
        return Reflect.set(target, key, value, array);
      throw new TypeError(
        `an array of records has no indexes; got [${key}] = …: use set(${key}, item)`,
      );
    },
  },
);

export function giveStorage(array: object, storage: Storage): void {
  Object.defineProperty(array, STORAGE, { value: storage, enumerable: true, writable: true });
  if (!storage.layout.compiled) Object.defineProperty(array, 'storage', { value: storage });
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
  const lanes: Lane[] = [];
  layout.views.forEach(({ lane }, view) => {
    const byteStride = layout.planar ? layout.strides[lane]! : (stride as number) * layout.unit;
    lanes[lane] ??= new Lane(views[view]!.buffer, views[view]!.byteOffset, byteStride);
  });
  return new Storage(layout, lanes, length as number, factory);
}

/** A cloner such as lodash's makes an object of the same prototype, and assigns it a cloned storage. */
export function acceptClones(prototype: object, revive: (clone: Properties) => Storage): void {
  defineMembers(prototype, {
    set [STORAGE](given: Properties) {
      giveStorage(this, Storage.isWhole(given) ? given : revive(given));
    },
  });
}
