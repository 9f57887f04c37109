import { ELEMENT_CODECS } from '../access/codecs.ts';
import { readWhole } from '../access/items.ts';
import { closureRefs } from '../access/ref-closures.ts';
import type { Ref } from '../access/refs.ts';
import { UNLOCKED } from '../access/refs.ts';
import { valueAccess } from '../access/value-closures.ts';
import { store } from '../access/write-closures.ts';
import type { Layout } from '../layout/layout.ts';
import { hasLoneView, needsGuard } from '../layout/layout.ts';
import type { Storage } from '../memory/storage.ts';
import { iterate } from '../support/iterator.ts';
import type { Elements } from '../typed/dtypes.ts';
import type { DType } from '../typed/types.ts';
import type { Members } from './array-layout.ts';
import { locate, positionOf, repoint } from './array-layout.ts';
import { swapper } from './moves/copy.ts';

// The twin of member-code.ts: for where code may not be generated, and for what that leaves.

/**
 * Closures are shared by all layouts, and an engine then optimises a named property but no symbol.
 * So here an array has its storage under this name as well.
 */
interface Holder {
  readonly storage: Storage;
  at(index: unknown): Ref;
}

export function setItem(storage: Storage, index: unknown, item: unknown): void {
  const { layout } = storage;
  const checked = readWhole(layout.record, item, 'set: item');
  const at = locate(storage, index, 'set: index') * storage.stride;
  store(layout, layout.root, storage.values, at, checked);
}

export function writeNewItem(storage: Storage, index: number, item: unknown): void {
  const { layout, values, stride } = storage;
  store(layout, layout.root, values, index * stride, readWhole(layout.record, item, index));
}

const nothing = (() => undefined) as () => never;

/** Tells whether a storage lacks the record at an index, or has lost its memory. */
function lackTest(layout: Layout): (storage: Storage, index: number) => boolean {
  const { planar, growing, record, leaves } = layout;
  if (needsGuard(layout) && !growing) return (storage, index) => storage.guard[index] === undefined;
  if (growing || (!hasLoneView(layout) && !(planar && record.tuple))) {
    const { get } = valueAccess(layout)[0]!;
    const { scale } = leaves[0]!;
    // Reading throws if the memory is gone.
    return ({ values, length, stride }, index) =>
      index < 0 || index >= length || get(values, index * stride * scale) === undefined;
  }
  // From here on, all views have one dtype.
  const [load] = ELEMENT_CODECS[leaves[0]!.encoding.dtype as DType];
  if (!planar) {
    return ({ values, stride }, index) =>
      load(values as Elements, index * stride, nothing) === undefined;
  }
  const last = leaves.length - 1;
  if (last < 2) {
    return ({ values }, index) =>
      load((values as Elements[])[0]!, index, nothing) === undefined ||
      load((values as Elements[])[last]!, index, nothing) === undefined;
  }
  return ({ values }, index) => {
    for (let view = 0; view <= last; view++) {
      if (load((values as Elements[])[view]!, index, nothing) === undefined) return true;
    }
    return false;
  };
}

export function closureMembers(layout: Layout): Members {
  const { valuesKey, atKey, growing, movable } = layout;
  const refs = closureRefs(layout);
  const { Ref } = refs[0]!;
  const lacks = lackTest(layout);
  const swapRecords = swapper(layout);
  const lengthOf: (storage: Storage) => number = movable
    ? (storage) => storage.currentLength()
    : (storage) => storage.length;
  // It reads no value: an interpreter would allocate a float.
  const reuse = (ref: Ref, storage: Storage, index: unknown): Ref => {
    const at = positionOf(storage, index, 'at: index');
    if (ref?.[UNLOCKED] === Ref) {
      ref[valuesKey] = storage.values;
      ref[atKey] = at;
    } else {
      repoint(ref, storage, at / storage.stride);
    }
    return ref;
  };

  return {
    refs,
    members: {
      get length(): number {
        return lengthOf((this as unknown as Holder).storage);
      },

      at(this: Holder, given: number, ref?: Ref): Ref {
        const { storage } = this;
        if (ref !== undefined) return reuse(ref, storage, given);
        const length = lengthOf(storage);
        let index = Number.isInteger(given) ? given + (given < 0 ? length : 0) : -1;
        if (lacks(storage, index)) index = locate(storage, given, 'at: index');
        return new Ref(storage.values, index * storage.stride);
      },

      set(this: Holder, index: unknown, item: unknown): void {
        setItem(this.storage, index, item);
      },

      swap(this: Holder, a: unknown, b: unknown): Holder {
        const { storage } = this;
        swapRecords(storage, locate(storage, a, 'swap: a'), locate(storage, b, 'swap: b'));
        if (growing || movable) storage.noteMove();
        return this;
      },

      [Symbol.iterator](this: Holder): IterableIterator<Ref> {
        const { storage } = this;
        const { length } = storage.open();
        const live = (): number => Math.min(length, storage.length);
        return iterate(growing ? live : length, (index) => this.at(index));
      },
    },

    writeAll(storage, first, items) {
      for (let i = 0, count = items.length; i < count; i++) {
        writeNewItem(storage, first + i, items[i]);
      }
    },

    bindPlain: () => false,
  };
}
