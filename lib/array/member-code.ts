import { refScope, refsCode } from '../access/ref-code.ts';
import { UNLOCKED } from '../access/refs.ts';
import { lacksCode, viewsLackCode } from '../access/value-code.ts';
import { writerCode } from '../access/write-code.ts';
import type { Layout } from '../layout/layout.ts';
import { AT, hasLoneView, needsGuard, VALUES } from '../layout/layout.ts';
import { viewName } from '../memory/named-views.ts';
import { compile, js, literal } from '../support/codegen.ts';
import { ITERATOR_PROTOTYPE } from '../support/iterator.ts';
import type { Members } from './array-layout.ts';
import { locate, repoint, STORAGE } from './array-layout.ts';
import { setItem, writeNewItem } from './member-closures.ts';
import { swapCode } from './moves/code.ts';
import { swapper } from './moves/copy.ts';

// The source of an array's members, under the rules at the top of access/ref-code.ts.

const ownValues = (ref: string): string => `${ref}[${literal(VALUES)}]`;

/** Whether the storage's guard tells which records are there; else its views do. */
const byGuard = (layout: Layout): boolean => needsGuard(layout) && !layout.growing;

/** A struct has many channels, of which a loop uses a few. So only its first one is asked. */
function recordLacksCode(layout: Layout, values: string, at: string): string {
  const { root, record, leaves } = layout;
  return lacksCode(layout, root, values, at, record.tuple ? leaves.length : 1);
}

/** Whether a storage has no record at an index, whose position is `at`. */
export function lacksIndexCode(
  layout: Layout,
  storage: string,
  values: string,
  index: string,
  at: string,
): string {
  return byGuard(layout)
    ? `${storage}.guard[${index}] === undefined`
    : recordLacksCode(layout, values, at);
}

function positionCode(layout: Layout): string {
  if (byGuard(layout)) {
    return js`
      var index = fromStart(storage, given);
      if (storage.guard[index] === undefined) index = locate(storage, given, subject);
      return index * storage.stride;`;
  }
  return js`
    var at = fromStart(storage, given)${layout.planar ? '' : ' * storage.stride'};
    if (${recordLacksCode(layout, 'storage.values', 'at')}) at = locateAt(storage, given, subject);
    return at;`;
}

/** Whether a storage's views have emptied, as they do when their memory is gone. */
function emptiedCode(layout: Layout): string {
  if (needsGuard(layout)) return 'storage.guard.length === 0';
  if (hasLoneView(layout)) return 'values.length === 0';
  return layout.views.map((_, view) => `values.${viewName(view)}.length === 0`).join(' || ');
}

const positions = (layout: Layout): string => js`
  // Negative indexes take the short way too: one call of locate() would slow every loop.
  function fromStart(storage, index) {
    var length = storage.length;
    ${layout.movable ? 'if (index < 0) length = storage.currentLength();' : ''}
    return Number.isInteger(index) ? index + (index < 0 ? length : 0) : -1;
  }

  function locateAt(storage, given, subject) {
    return locate(storage, given, subject) * storage.stride;
  }

  function positionOf(storage, given, subject) {${positionCode(layout)}}

  // It reads no value: an interpreter would allocate a float.
  function reuse(ref, storage, given) {
    var index = fromStart(storage, given), values = storage.values;
    if (index < 0 || index >= storage.length || ${emptiedCode(layout)}) {
      index = locate(storage, given, 'at: index');
    }
    if (ref?.[UNLOCKED] !== Ref) return repoint(ref, storage, index);
    ${ownValues('ref')} = values;
    ref[${literal(AT)}] = index * storage.stride;
  }`;

/** Whether an iterator's memory is gone, or had no record to begin with. */
function lostCode(layout: Layout): string {
  if (layout.movable || layout.growing) return 'false';
  if (byGuard(layout)) return 'this.storage.guard[0] === undefined';
  return recordLacksCode(layout, 'this.values', '0');
}

const iterator = (layout: Layout): string => js`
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
      if ((${lostCode(layout)}) && at < this.end) gone();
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

/** `put` writes at an index that it checks, and `putNew` at a position that is known to be good. */
function writers(layout: Layout): string {
  const { root, record, planar, leaves } = layout;
  const others = planar && !record.tuple ? viewsLackCode(layout, root, leaves, 'values', 'at') : [];
  const find = js`
    var at = positionOf(storage, index, 'set: index'), values = storage.values;
    ${others.length > 0 ? `if (${others.join(' || ')}) gone();` : ''}`;
  return js`
    ${writerCode(layout, root, 'put', { parameters: 'storage, index', find })}
    ${writerCode(layout, root, 'putNew', { parameters: 'values, at', find: '' })}`;
}

function bindPlain({ planar, record }: Layout): string {
  if (!planar || !record.tuple) return '() => false';
  const { fields } = record;
  const each = (code: (channel: string, slot: number) => string): string[] =>
    fields.map((_, slot) => code(`channel${slot}`, slot));
  const isPlain = (channel: string, slot: number): string => js`
    (${channel} === storage.named.${viewName(slot)} ||
      (${channel}?.constructor === views[${slot}].Base && ${channel}.buffer.resizable === false)) &&
    ${channel}.length === channel0.length`;
  const bind = (channel: string, slot: number): string => js`
    if (${channel} !== storage.named.${viewName(slot)}) {
      storage.named.${viewName(slot)} = ${channel};
      storage.moveRegion(${slot}, ${channel}, ${channel}.buffer, ${channel}.byteOffset);
    }`;
  return js`function bindPlain(storage, source) {
    const listed = Array.isArray(source);
    if (listed && source.length !== ${fields.length}) return false;
    ${each((channel, slot) => `const ${channel} = listed ? source[${slot}] : source?.[${literal(fields[slot]!)}];`)}
    if (!(${each(isPlain).join(' && ')} && channel0.length > 0)) return false;
    ${each(bind)}
    storage.length = channel0.length;
    return true;
  }`;
}

export function compiledMembers(layout: Layout): Members {
  const { name, growing, movable, views } = layout;
  const constants = { STORAGE, UNLOCKED, ITERATOR_PROTOTYPE, views };
  const swapBytes = swapper(layout);
  return compile(
    `${name} ${growing ? 'list' : 'array'}`,
    { ...refScope(layout), ...constants, locate, repoint, setItem, writeNewItem, swapBytes },
    js`
      ${refsCode(layout)}
      ${positions(layout)}
      ${iterator(layout)}
      ${writers(layout)}

      return {
        refs,
        members: {
          get length() {
            return this[STORAGE].${movable ? 'currentLength()' : 'length'};
          },

          at(index, ref) {
            var storage = this[STORAGE];
            if (ref !== undefined) {
              reuse(ref, storage, index);
              return ref;
            }
            index = positionOf(storage, index, 'at: index');
            return new Ref(storage.values, index);
          },

          set(index, item) {
            if (!put(this[STORAGE], index, item)) setItem(this[STORAGE], index, item);
          },

          swap(first, second) {
            var storage = this[STORAGE];
            ${swapCode(layout)}
            ${growing || movable ? 'storage.noteMove();' : ''}
            return this;
          },

          [Symbol.iterator]() {
            return new RefIterator(this[STORAGE].open());
          },
        },

        writeAll(storage, first, items) {
          var values = storage.values, stride = storage.stride;
          for (let i = 0, at = first * stride, count = items.length; i < count; i++, at += stride) {
            const item = items[i];
            if (!putNew(values, at, item)) writeNewItem(storage, first + i, item);
          }
        },

        bindPlain: ${bindPlain(layout)},
      };`,
  );
}
