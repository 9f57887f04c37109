import { compile, js, literal } from '../../support/codegen.ts';
import { closureSwap } from '../closures/moves.ts';
import type { PathMaker } from '../hot-paths.ts';
import { arrayMembers, arrayScope } from './members.ts';
import { accessor, iterator, refs, tupleDialect } from './refs.ts';
import { bindPlain, writer } from './writes.ts';

export const compiledPaths: PathMaker = (layout, readItem) => {
  const { name, leaves } = layout;
  const keys = leaves.map(({ path }) => literal(path[0]!));
  const dialect = tupleDialect(layout);
  return compile(
    `${name} array`,
    { ...arrayScope(layout), readItem, swapBytes: closureSwap(layout), views: layout.views },
    js`
      ${refs(layout, dialect)}
      ${iterator(layout, dialect)}
      ${writer(layout)}

      return {
        ${arrayMembers(layout)}
        accessors: [${leaves.map((_, leaf) => accessor(layout, leaf))}],
        bindPlain: ${layout.planar ? bindPlain(layout) : '() => false'},

        writeAll(storage, first, items) {
          for (let i = 0, count = items.length; i < count; i++) {
            write(storage, first + i, items[i], first + i);
          }
        },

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
