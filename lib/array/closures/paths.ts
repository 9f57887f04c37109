import { iterate } from '../../support/iterator.ts';
import type { Elements, Scalar } from '../../typed/dtypes.ts';
import type { DType } from '../../typed/types.ts';
import { ELEMENT_CODECS } from '../codecs.ts';
import { type Accessor, foreignRef, locate, type PathMaker, type Ref } from '../hot-paths.ts';
import { hasLoneView, type Layout, needsProbe } from '../layout.ts';
import type { Storage } from '../storage.ts';
import { leafCodec } from './leaves.ts';
import { closureSwap } from './moves.ts';

/**
 * Closures are shared by all layouts, and an engine then optimises a named property but no symbol.
 * So here an array has its storage under this name as well.
 */
interface Holder {
  readonly storage: Storage;
  at(index: unknown): Ref;
}

/** The common cases are spelled out: an engine inlines only so much into one loop. */
function accessorOf(layout: Layout, leaf: number): Accessor {
  const { view, step, index } = layout.addresses[leaf]!;
  const [load, save, hint] = leafCodec(layout, leaf);
  if (hasLoneView(layout)) {
    return {
      get() {
        return load(this.values, this.at + index, hint);
      },
      set(value) {
        save(this.values, this.at + index, value, hint);
      },
    };
  }
  if (!layout.movable && step === 1 && index === 0) {
    return {
      get() {
        return load((this.values as unknown[])[view], this.at, hint);
      },
      set(value) {
        save((this.values as unknown[])[view], this.at, value, hint);
      },
    };
  }
  const viewsOf = ({ values }: Ref): readonly unknown[] =>
    layout.movable ? (values as Storage).current().views : (values as unknown[]);
  return {
    get() {
      return load(viewsOf(this)[view], this.at * step + index, hint);
    },
    set(value) {
      save(viewsOf(this)[view], this.at * step + index, value, hint);
    },
  };
}

const nothing = (() => undefined) as () => never;

/**
 * Tells whether a storage lacks the record at an index, or has lost its memory. The channels of a
 * planar layout all have one dtype.
 */
function lackTest(layout: Layout): (storage: Storage, index: number) => boolean {
  const { planar, leaves } = layout;
  if (needsProbe(layout)) return (storage, index) => storage.probe[index] === undefined;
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

/** The twin of `compiledPaths`, for where code may not be generated. */
export const closurePaths: PathMaker = (layout, readItem) => {
  const accessors = layout.leaves.map((_, leaf) => accessorOf(layout, leaf));
  const lacks = lackTest(layout);
  const swapRecords = closureSwap(layout);
  const lengthOf: (storage: Storage) => number = layout.movable
    ? (storage) => storage.currentLength()
    : (storage) => storage.length;
  const Ref = class {
    declare values: unknown;
    declare at: number;
    [field: string]: unknown;
    constructor(values: unknown, at: number) {
      this.values = values;
      this.at = at;
    }
  };
  // It reads no value: an interpreter would allocate a float.
  const repoint = (ref: Ref, storage: Storage, index: unknown): Ref => {
    const at = locate(storage, index, 'at: index') * storage.stride;
    if (!(ref instanceof Ref)) throw foreignRef(ref);
    ref.values = storage.values;
    ref.at = at;
    return ref;
  };
  const write = (storage: Storage, index: number, values: unknown[]): void => {
    const ref = new Ref(storage.values, index * storage.stride);
    for (let leaf = 0; leaf < values.length; leaf++) {
      accessors[leaf]!.set.call(ref, values[leaf] as Scalar);
    }
  };

  return {
    Ref,
    accessors,
    members: {
      get length(): number {
        return lengthOf((this as unknown as Holder).storage);
      },

      at(this: Holder, given: number, ref?: Ref): Ref {
        const { storage } = this;
        if (ref !== undefined) return repoint(ref, storage, given);
        const length = lengthOf(storage);
        let index = Number.isInteger(given) ? given + (given < 0 ? length : 0) : -1;
        if (lacks(storage, index)) index = locate(storage, given, 'at: index');
        return new Ref(storage.values, index * storage.stride);
      },

      set(this: Holder, index: unknown, item: unknown): void {
        const values = readItem(item, 'set: item');
        write(this.storage, locate(this.storage, index, 'set: index'), values);
      },

      swap(this: Holder, a: unknown, b: unknown): Holder {
        const { storage } = this;
        swapRecords(storage, locate(storage, a, 'swap: a'), locate(storage, b, 'swap: b'));
        return this;
      },

      [Symbol.iterator](this: Holder): IterableIterator<Ref> {
        return iterate(this.storage.open().length, (index) => this.at(index));
      },
    },

    writeAll(storage, first, items) {
      for (let i = 0, count = items.length; i < count; i++) {
        write(storage, first + i, readItem(items[i], first + i));
      }
    },

    bindPlain: () => false,

    copyOut(ref, list) {
      for (let leaf = 0; leaf < accessors.length; leaf++) {
        list[leaf] = accessors[leaf]!.get.call(ref);
      }
      return list;
    },

    toObject: (ref) =>
      Object.fromEntries(layout.leaves.map(({ path }) => [path[0], ref[path[0]!]])),
  };
};
