import { compile, js, literal } from '../../support/codegen.ts';
import { ITERATOR_PROTOTYPE } from '../../support/iterator.ts';
import { memoryGone, REF_SHAPE, TYPE } from '../../typed/model.ts';
import { closureSwap } from '../closures/moves.ts';
import { foreignRef, locate, type PathMaker, STORAGE } from '../hot-paths.ts';
import { leafScope } from './leaves.ts';
import { accessor, GUARD, iterator, refs } from './refs.ts';
import { bindPlain, swap, writer } from './writes.ts';

export const compiledPaths: PathMaker = (layout, readItem) => {
  const { name, leaves } = layout;
  const keys = leaves.map(({ path }) => literal(path[0]!));
  const gone = (): never => {
    throw memoryGone(name);
  };
  const helpers = { readItem, locate, foreignRef, swapBytes: closureSwap(layout), gone };
  return compile(
    `${name} array`,
    {
      ...leafScope(layout),
      ...helpers,
      STORAGE,
      TYPE,
      REF_SHAPE,
      GUARD,
      ITERATOR_PROTOTYPE,
      views: layout.views,
    },
    js`
      ${refs(layout)}
      ${iterator(layout)}
      ${writer(layout)}

      return {
        Ref,
        accessors: [${leaves.map((_, leaf) => accessor(layout, leaf))}],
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
        },

        writeAll(storage, first, items) {
          for (let i = 0, count = items.length; i < count; i++) {
            write(storage, first + i, items[i], first + i);
          }
        },

        bindPlain: ${layout.planar ? bindPlain(layout) : '() => false'},

        copyOut(ref, list) {
          ${keys.map((key, leaf) => `list[${leaf}] = ref[${key}];`)}
          return list;
        },

        toObject(ref) {
          return {${keys.map((key) => `${key}: ref[${key}],`)}};
        },
      };`,
  );
};
