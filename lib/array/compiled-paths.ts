import { compile, js, literal } from '../support/codegen.ts';
import { ITERATOR_PROTOTYPE } from '../support/iterator.ts';
import { holdsBigInts } from '../typed/dtypes.ts';
import { memoryGone, TYPE } from '../typed/model.ts';
import { closureSwap } from './closure-moves.ts';
import { swapCode } from './compiled-moves.ts';
import { foreignRef, locate, type PathMaker, STORAGE } from './hot-paths.ts';
import { hasLoneView, type Layout } from './layout.ts';
import { decodeCode, encodeCode, indexCode, leafScope, readCode, writeCode } from './leaf-code.ts';
import { viewName } from './named-views.ts';

// What keeps a loop over refs as quick as hand indexing. Measure any change with `npm run bench`.
// - Functions are tiny. V8 inlines only so much into one loop, and Firefox nothing of over 130
//   bytes of bytecode; `var` takes fewer of those than `const`.
// - Every guard is a typed array read compared with `undefined`, which compiles to a bounds check.
//   Any other branch to an error stops V8 from hoisting loads out of the caller's loop.
// - A new ref never meets another value in a conditional, or it would have to be allocated.

/** The view that holds a leaf, from a storage's `values`. */
function viewCode(layout: Layout, leaf: number, values: string): string {
  if (hasLoneView(layout)) return values;
  const views = layout.movable ? `${values}.current().named` : values;
  return `${views}.${viewName(layout.addresses[leaf]!.view)}`;
}

function accessor(layout: Layout, leaf: number): string {
  const { encoding } = layout.leaves[leaf]!;
  const view = viewCode(layout, leaf, 'this.values');
  const index = indexCode(layout, leaf, 'this.at');
  // A DataView throws by itself when its bytes are gone.
  if (!layout.aligned) {
    return js`{
      get() {
        return ${readCode(layout, leaf, view, 'this.at')};
      },
      set(value) {
        ${writeCode(layout, leaf, view, 'this.at', 'value')}
      },
    },`;
  }
  return js`{
    get() {
      return ${decodeCode(encoding, `${view}[${index}] ?? gone()`)};
    },
    set(value) {
      var view = ${view}, index = ${index};
      view[index] ?? gone();
      view[index] = ${encodeCode(encoding, 'value')};
    },
  },`;
}

/** Whether a storage lacks the record at an index, or has lost its memory. */
function lacksCode({ planar, views }: Layout, index: string): string {
  const probes = planar ? views.map((_, view) => `values.${viewName(view)}`) : ['probe'];
  return probes.map((probe) => `storage.${probe}[${index}] === undefined`).join(' || ');
}

const refs = (layout: Layout): string => js`
  class Ref {
    constructor(values, at) {
      this.values = values;
      this.at = at;
    }
  }

  function repoint(ref, values, at) {
    if (!(ref instanceof Ref)) throw foreignRef(ref);
    ref.values = values;
    ref.at = at;
  }

  // Negative indexes take the short way too: one call of locate() would slow every loop.
  function fromStart(storage, index) {
    var length = storage.length;
    ${layout.movable ? 'if (index < 0) length = storage.open().length;' : ''}
    return typeof index === 'number' ? index + (index < 0 ? length : 0) : -1;
  }

  function positionOf(storage, given, subject) {
    var index = fromStart(storage, given);
    if (${lacksCode(layout, 'index')}) index = locate(storage, given, subject);
    return ${layout.planar ? 'index' : 'index * storage.stride'};
  }`;

const iterator = (layout: Layout): string => js`
  class Step {
    constructor(ref, done) {
      this.ref = ref;
      this.done = done;
    }

    get value() {
      return this.done ? undefined : this.ref;
    }
  }

  class RefIterator {
    constructor(storage) {
      this.storage = storage;
      this.values = storage.values;
      this.stride = storage.stride;
      this.at = 0;
      this.end = storage.length * storage.stride;
    }

    next() {
      var at = this.at;
      check(this.storage);
      this.at = at + this.stride;
      return new Step(new Ref(this.values, at), at >= this.end);
    }

    return(value) {
      this.end = 0;
      return { value, done: true };
    }
  }
  Object.setPrototypeOf(RefIterator.prototype, ITERATOR_PROTOTYPE);

  function check(storage) {
    if (${lacksCode(layout, '0')}) storage.open();
  }`;

/** Declares `value0`, `value1` and so on. What is not plainly right is left to `readItem`. */
function itemValues({ leaves }: Layout, subject: string): string {
  const values = leaves.map((_, leaf) => `value${leaf}`);
  const byPosition = values.map((value, leaf) => `${value} = item[${leaf}];`);
  const byName = leaves.map(({ path }, leaf) => `value${leaf} = item[${literal(path[0]!)}];`);
  const mistyped = leaves.map(
    ({ encoding }, leaf) =>
      `typeof value${leaf} !== '${holdsBigInts(encoding.dtype) ? 'bigint' : 'number'}'`,
  );
  return js`
    let ${values.join()};
    if (Array.isArray(item)) {
      if (item.length === ${leaves.length}) {${byPosition}}
    } else if (ArrayBuffer.isView(item) && item[TYPE] === undefined) {
      if (item.length === ${leaves.length}) {${byPosition}}
    } else if (typeof item === 'object' && item !== null) {
      if (!ArrayBuffer.isView(item) || item.length === ${leaves.length}) {${byName}}
    }
    if (${mistyped.join(' || ')}) {
      var checked = readItem(item, ${subject});
      ${values.map((value, leaf) => `${value} = checked[${leaf}];`)}
    }`;
}

const unrolledSwap = (layout: Layout): string => js`
  var a = positionOf(storage, first, 'swap: a'), b = positionOf(storage, second, 'swap: b');
  ${swapCode(layout)}`;

const WIDE_SWAP =
  "swapWide(storage, locate(storage, first, 'swap: a'), locate(storage, second, 'swap: b'));";

export const compiledPaths: PathMaker = (layout, readItem) => {
  const { name, leaves } = layout;
  const keys = leaves.map(({ path }) => literal(path[0]!));
  const writes = leaves.map((_, leaf) =>
    writeCode(layout, leaf, viewCode(layout, leaf, 'values'), 'at', `value${leaf}`),
  );
  const gone = (): never => {
    throw memoryGone(name);
  };
  const swapWide = !layout.unrolled && closureSwap(layout);
  const helpers = { readItem, locate, foreignRef, swapWide, gone };
  return compile(
    `${name} array`,
    { ...leafScope(layout), ...helpers, STORAGE, TYPE, ITERATOR_PROTOTYPE },
    js`
      ${refs(layout)}
      ${iterator(layout)}

      return {
        Ref,
        accessors: [${leaves.map((_, leaf) => accessor(layout, leaf))}],
        members: {
          get length() {
            return this[STORAGE]${layout.movable ? '.open()' : ''}.length;
          },

          at(index, ref) {
            var storage = this[STORAGE], at = positionOf(storage, index, 'at: index');
            if (ref !== undefined) {
              repoint(ref, storage.values, at);
              return ref;
            }
            return new Ref(storage.values, at);
          },

          set(index, item) {
            ${itemValues(layout, "'set: item'")}
            var storage = this[STORAGE], at = positionOf(storage, index, 'set: index');
            var values = storage.values;
            ${writes}
          },

          swap(first, second) {
            var storage = this[STORAGE];
            ${layout.unrolled ? unrolledSwap(layout) : WIDE_SWAP}
            return this;
          },

          [Symbol.iterator]() {
            return new RefIterator(this[STORAGE].open());
          },
        },

        writeAll(storage, first, items) {
          var values = storage.values, stride = storage.stride, count = items.length;
          for (var i = 0, at = first * stride; i < count; i++, at += stride) {
            var item = items[i];
            ${itemValues(layout, 'first + i')}
            ${writes}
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
