import { js } from '../../support/codegen.ts';
import { hasLoneView, type Layout, needsProbe } from '../layout.ts';
import { decodeCode, encodeCode, indexCode, loadCode, readCode, writeCode } from './leaves.ts';
import { viewName } from './named-views.ts';

// What keeps a loop over refs as quick as hand indexing. Measure any change with `npm run bench`.
// - Functions are tiny. V8 inlines only so much into one loop, and Firefox nothing of over 130
//   bytes of bytecode; `var` takes fewer of those than `const`.
// - Every guard is a typed array read compared with `undefined`, which compiles to a bounds check.
//   Any other branch to an error stops V8 from hoisting loads out of the caller's loop.
// - A new ref never meets another value in a conditional, or it would have to be allocated.

/** Turns any test into such a guard: index 0 passes, and 1 fails. */
export const GUARD = /* @__PURE__ */ new Uint8Array(1);

/** The view that holds a leaf, from a storage's `values`. */
export function viewCode(layout: Layout, leaf: number, values: string): string {
  if (hasLoneView(layout)) return values;
  const views = layout.movable ? `${values}.current().named` : values;
  return `${views}.${viewName(layout.addresses[leaf]!.view)}`;
}

export function accessor(layout: Layout, leaf: number): string {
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

/** Whether a storage with no probe lacks the record at a position, or has lost its memory. */
export function lacksCode(layout: Layout, values: string, at: string): string {
  // The first leaf of each view will do.
  const firsts = new Map(layout.addresses.map(({ view }, leaf) => [view, leaf] as const).reverse());
  return [...firsts.values()]
    .map((leaf) => `${loadCode(layout, leaf, viewCode(layout, leaf, values), at)} === undefined`)
    .join(' || ');
}

/** What the refs of nested records do otherwise than those of tuple arrays. */
export interface Dialect {
  /** How a ref's two own properties are reached. */
  readonly values: string;
  readonly at: string;
  /** Whether there is no record at a position, if a probe is not to tell. */
  readonly lacks: ((values: string, at: string) => string) | undefined;
}

export function tupleDialect(layout: Layout): Dialect {
  const lacks: Dialect['lacks'] = (values, at) => lacksCode(layout, values, at);
  return { values: '.values', at: '.at', lacks: needsProbe(layout) ? undefined : lacks };
}

function position(layout: Layout, { lacks }: Dialect): string {
  if (!lacks) {
    return js`
      var index = fromStart(storage, given);
      if (storage.probe[index] === undefined) index = locate(storage, given, subject);
      return index * storage.stride;`;
  }
  return js`
    var at = fromStart(storage, given)${layout.planar ? '' : ' * storage.stride'};
    if (${lacks('storage.values', 'at')}) at = locateAt(storage, given, subject);
    return at;`;
}

/** Whether a storage's views have emptied, as they do when their memory is gone. */
function emptiedCode(layout: Layout): string {
  if (needsProbe(layout)) return 'storage.probe.length === 0';
  if (hasLoneView(layout)) return 'values.length === 0';
  return layout.views.map((_, view) => `values.${viewName(view)}.length === 0`).join(' || ');
}

export const refClass = (name: string, dialect: Dialect): string => js`
  var ${name} = class {
    constructor(values, at) {
      this${dialect.values} = values;
      this${dialect.at} = at;
    }
  };`;

export const refs = (layout: Layout, dialect: Dialect): string => js`
  ${refClass('Ref', dialect)}

  // It reads no value: an interpreter would allocate a float.
  function repoint(ref, storage, given) {
    var index = fromStart(storage, given), values = storage.values;
    if (index < 0 || index >= storage.length || ${emptiedCode(layout)}) {
      index = locate(storage, given, 'at: index');
    }
    if (!(ref instanceof Ref)) throw foreignRef(ref);
    ref${dialect.values} = values;
    ref${dialect.at} = index * storage.stride;
  }

  // Negative indexes take the short way too: one call of locate() would slow every loop.
  function fromStart(storage, index) {
    var length = storage.length;
    ${layout.movable ? 'if (index < 0) length = storage.currentLength();' : ''}
    return Number.isInteger(index) ? index + (index < 0 ? length : 0) : -1;
  }

  function locateAt(storage, given, subject) {
    return locate(storage, given, subject) * storage.stride;
  }

  function positionOf(storage, given, subject) {${position(layout, dialect)}}`;

/** Whether an iterator's memory is gone, or had no record to begin with. */
function lostCode({ movable, growing }: Layout, { lacks }: Dialect): string {
  if (movable || growing) return 'false';
  return lacks?.('this.values', '0') ?? 'this.storage.probe[0] === undefined';
}

export const iterator = (layout: Layout, dialect: Dialect): string => js`
  // The optimiser removes a step made from this, and its ref; a class's instance it would keep.
  var STEP = {
    // A for…of never asks once it is done, so the guard never fails there.
    get value() {
      return GUARD[this.done ? 1 : 0] === undefined ? undefined : this.ref;
    },
  };

  class RefIterator {
    constructor(storage) {
      this.storage = storage;
      this.values = storage.values;
      this.stride = storage.stride;
      this.at = 0;
      this.end = storage.length * storage.stride;
    }

    next() {
      var at = this.at, step = Object.create(STEP);
      if ((${lostCode(layout, dialect)}) && at < this.end) gone();
      this.at = at + this.stride;
      step.ref = new Ref(this.values, at);
      step.done = at >= ${layout.growing ? 'Math.min(this.end, this.values.end)' : 'this.end'};
      return step;
    }

    return(value) {
      this.end = 0;
      return { value, done: true };
    }
  }
  Object.setPrototypeOf(RefIterator.prototype, ITERATOR_PROTOTYPE);`;
