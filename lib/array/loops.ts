import type { RefClass } from '../access/refs.ts';
import type { Layout } from '../layout/layout.ts';
import type { Storage } from '../memory/storage.ts';
import { apart, canCompile, compile, js } from '../support/codegen.ts';
import type { Loops } from './array-layout.ts';

/** Below this, finding a callback's own loops costs more than it saves. */
const MIN_RECORDS_FOR_OWN_LOOPS = 32;
const MAX_OWN_LOOPS = 256;

function sharedLoops({ growing }: Layout, Ref: RefClass): Loops {
  // A callback may shorten a list.
  const has = (storage: Storage, index: number): boolean => !growing || index < storage.length;
  return {
    scan(storage, callback, stopAt) {
      const { values, length, stride } = storage;
      for (let i = 0; i < length && has(storage, i); i++) {
        if (!!callback(new Ref(values, i * stride), i) === stopAt) return i;
      }
      return -1;
    },
    fold(storage, reducer, first, result) {
      const { values, length, stride } = storage;
      for (let i = first; i < length && has(storage, i); i++) {
        result = reducer(result, new Ref(values, i * stride), i);
      }
      return result;
    },
    select(storage, callback, indexes) {
      const { values, length, stride } = storage;
      let count = 0;
      for (let i = 0; i < length && has(storage, i); i++) {
        if (callback(new Ref(values, i * stride), i)) indexes[count++] = i;
      }
      return count;
    },
    comparer:
      ({ values, stride }, compare) =>
      (a, b) =>
        Number(compare(new Ref(values, a * stride), new Ref(values, b * stride))),
  };
}

function ownLoops({ name, growing }: Layout, Ref: RefClass, stride: number): Loops {
  const refAt = (index: string): string => `new Ref(values, ${index} * ${stride})`;
  const more = growing ? `i < length && i * ${stride} < values.end` : 'i < length';
  const loops = compile<Loops>(
    `${name} loops`,
    { Ref },
    js`
      return {
        scan({ values, length }, callback, stopAt) {
          if (stopAt === null) {
            for (let i = 0; ${more}; i++) callback(${refAt('i')}, i);
            return -1;
          }
          for (let i = 0; ${more}; i++) {
            if (!callback(${refAt('i')}, i) !== stopAt) return i;
          }
          return -1;
        },
        fold({ values, length }, reducer, first, result) {
          if (first >= length) return result;
          // With one step taken, an engine knows the kind of result, and boxes no number in the loop.
          result = reducer(result, ${refAt('first')}, first);
          for (let i = first + 1; ${more}; i++) result = reducer(result, ${refAt('i')}, i);
          return result;
        },
        select({ values, length }, callback, indexes) {
          let count = 0;
          for (let i = 0; ${more}; i++) {
            if (callback(${refAt('i')}, i)) indexes[count++] = i;
          }
          return count;
        },
        comparer({ values }, compare) {
          return (a, b) => Number(compare(${refAt('a')}, ${refAt('b')}));
        },
      };`,
  );
  // A loop that is inlined into its caller leaves too little depth for what the callback calls.
  const { scan, fold, select, comparer } = loops;
  return { scan: apart(scan), fold: apart(fold), select: apart(select), comparer };
}

/**
 * A loop that has met many callbacks inlines none, and must then allocate each ref. So each
 * callback gets loops of its own. Its source text only tells callbacks apart; it is never run.
 */
export function loopFinder(
  layout: Layout,
  Ref: RefClass,
): (storage: Storage, callback: unknown) => Loops {
  const known = new Map<string, Loops>();
  const shared = sharedLoops(layout, Ref);
  return ({ length, stride }, callback) => {
    if (length < MIN_RECORDS_FOR_OWN_LOOPS || !canCompile()) return shared;
    const key = `${stride} ${Function.prototype.toString.call(callback)}`;
    let loops = known.get(key);
    if (!loops && known.size < MAX_OWN_LOOPS) {
      loops = ownLoops(layout, Ref, stride);
      known.set(key, loops);
    }
    return loops ?? shared;
  };
}
