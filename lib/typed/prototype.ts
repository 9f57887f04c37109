import { defineMembers } from '../support/members.ts';
import { callbackMethods } from './callback-methods.ts';
import { copyMethods } from './copy-methods.ts';
import type { ElementsConstructor } from './dtypes.ts';
import { lookupMethods } from './lookup-methods.ts';
import { NAMED, ORDER } from './model.ts';
import { ownFields } from './sources.ts';

const prototypes = new Map<ElementsConstructor, object>();

/** What stands between the prototypes of all tuple types of one dtype and the native prototype. */
export function sharedPrototype(Base: ElementsConstructor): object {
  let prototype = prototypes.get(Base);
  if (!prototype) {
    prototype = Object.create(Base.prototype, {
      [ORDER]: { value: null, writable: true },
      [NAMED]: { value: ownFields },
    }) as object;
    for (const members of [lookupMethods, callbackMethods, copyMethods]) {
      defineMembers(prototype, members);
    }
    prototypes.set(Base, prototype);
  }
  return prototype;
}
