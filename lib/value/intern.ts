import { outOfRange } from '../support/errors.ts';
import { defineMembers, makerOf } from '../support/members.ts';
import { checkBoolean, checkOptions, checkRange } from '../support/validate.ts';
import { hasTupleFields } from '../typed/model.ts';
import { isValueTuple, namedValuesOf } from './structure.ts';
import { type Index, StrongIndex, WeakIndex } from './trie.ts';
import { readElements } from './tuple.ts';
import type { Intern, Tuple, TupleSpace } from './types.ts';

/** As many as a typed tuple can have fields. */
const MAX_KEY_ELEMENTS = 65_536;

function internInto(space: { index: Index }): Intern {
  function intern(...values: unknown[]): Tuple {
    if (values.length > MAX_KEY_ELEMENTS) {
      throw outOfRange(
        'intern: the number of values',
        `at most ${MAX_KEY_ELEMENTS}`,
        values.length,
      );
    }
    return space.index.find(values);
  }
  const members = {
    from(source: unknown): Tuple {
      const ordered = hasTupleFields(source) ? namedValuesOf(source).values : source;
      return space.index.find(readElements(ordered, 'intern.from: source', MAX_KEY_ELEMENTS));
    },
    narg(count: unknown, ...values: unknown[]): Tuple {
      const length = checkRange(count, 'intern.narg: count', 0, MAX_KEY_ELEMENTS);
      return space.index.find(Array.from({ length }, (_, at) => values[at]));
    },
    get size(): number {
      return space.index.size;
    },
  };
  defineMembers(intern, members);
  return makerOf(isValueTuple, intern) as unknown as Intern;
}

/**
 * Makes an `intern` of its own. A weak space frees each tuple once nothing holds it; a strong one
 * is quicker, and keeps them all until it is cleared or dropped.
 *
 * @example
 * const cell = tupleSpace({ weak: false });
 * cell(3, 4) === cell(3, 4); // => true
 * cell.clear();
 */
export function tupleSpace(options?: { readonly weak?: boolean | undefined }): TupleSpace {
  const { weak = true } = checkOptions(options, 'tupleSpace', ['weak']);
  const Kind = checkBoolean(weak, 'tupleSpace: weak') ? WeakIndex : StrongIndex;
  const space = { index: new Kind() };
  return Object.assign(internInto(space), {
    clear(): void {
      space.index = new Kind();
    },
  });
}

/**
 * The very same tuple for the same values, so that it works as a key of a Map or Set. It has no
 * `clear`, since every module of a program shares it.
 *
 * @example
 * const board = new Map([[intern(3, 4), 'knight']]);
 * board.get(intern(3, 4)); // => 'knight'
 */
export const intern: Intern = /* @__PURE__ */ internInto({
  index: /* @__PURE__ */ new WeakIndex(),
});
