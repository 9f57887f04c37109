import { defineMembers } from '../support/members.ts';
import { KIND, NAMED } from '../support/protocol.ts';
import { callbackMethods } from './callback-methods.ts';
import { copyMethods } from './copy-methods.ts';
import type { ElementsConstructor } from './dtypes.ts';
import { lookupMethods } from './lookup-methods.ts';
import { ORDER } from './model.ts';
import { setMethodFor } from './set-method.ts';
import { ownFields } from './sources.ts';

const prototypes = new Map<ElementsConstructor, object>();

/** What stands between the prototypes of all tuple types of one dtype and the native prototype. */
export function sharedPrototype(Base: ElementsConstructor): object {
  let prototype = prototypes.get(Base);
  if (!prototype) {
    prototype = Object.create(Base.prototype, {
      [ORDER]: { value: null, writable: true },
      [KIND]: { value: 'tuple' },
      [NAMED]: { value: ownFields },
    }) as object;
    for (const members of [lookupMethods, callbackMethods, copyMethods, setMethodFor(Base)]) {
      defineMembers(prototype, members);
    }
    prototypes.set(Base, prototype);
  }
  return prototype;
}
