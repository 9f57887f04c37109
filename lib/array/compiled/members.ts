import { js } from '../../support/codegen.ts';
import { ITERATOR_PROTOTYPE } from '../../support/iterator.ts';
import { KIND } from '../../support/protocol.ts';
import { memoryGone } from '../../typed/model.ts';
import { foreignRef, locate, STORAGE } from '../hot-paths.ts';
import type { Layout } from '../layout.ts';
import { leafScope } from './leaves.ts';
import { GUARD } from './refs.ts';
import { swap } from './writes.ts';

/** What the generated code of any array needs in scope, but for `swapBytes`. */
export function arrayScope(layout: Layout): Record<string, unknown> {
  const gone = (): never => {
    throw memoryGone(layout.name);
  };
  const constants = { STORAGE, KIND, GUARD, ITERATOR_PROTOTYPE };
  return { ...leafScope(layout), ...constants, locate, foreignRef, gone };
}

/** `Ref` and `members` of `ArrayPaths`. They build on `refs`, `iterator` and a function `write`. */
export const arrayMembers = (layout: Layout): string => js`
  Ref,
  members: {
    get length() {
      return this[STORAGE].${layout.movable ? 'currentLength()' : 'length'};
    },

    at(index, ref) {
      var storage = this[STORAGE];
      if (ref !== undefined) {
        repoint(ref, storage, index);
        return ref;
      }
      index = positionOf(storage, index, 'at: index');
      return new Ref(storage.values, index);
    },

    set(index, item) {
      write(this[STORAGE], index, item, 'set: item');
    },

    swap(first, second) {
      var storage = this[STORAGE];
      ${swap(layout)}
      return this;
    },

    [Symbol.iterator]() {
      return new RefIterator(this[STORAGE].open());
    },
  },`;
