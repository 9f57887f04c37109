import { layoutFor } from '../array/owned-layout.ts';
import { arrayOver } from '../array/record-array.ts';
import type { OwnBuffer } from '../array/tuple-types.ts';
import { roundUp } from '../layout/alignment.ts';
import type { Layout } from '../layout/layout.ts';
import { allocateBytes, checkShared, recordBytesOf } from '../memory/allocate.ts';
import { Region } from '../memory/region.ts';
import { Storage } from '../memory/storage.ts';
import { createEngine, RESERVED_BYTES } from '../simd/engine.ts';
import { listLayout } from '../struct/list.ts';
import { ListStorage, wordSizeFor } from '../struct/list-storage.ts';
import { outOfRange } from '../support/errors.ts';
import { checkOptions, checkRange } from '../support/validate.ts';
import type { Arena } from './types.ts';

/** With the reserved bytes and the spare ones, every address stays below 2 ** 31. */
const MAX_BYTES = 2 ** 31 - 2 ** 17;
/** A shared arena also has an area for each thread. */
const MAX_SHARED_BYTES = 2 ** 31 - 2 ** 23;

/** Regions begin at a cache line, so that no vector straddles two. */
const ALIGNMENT = 64;
const LARGEST_VALUE_BYTES = 8;
/** The padding comes out of these first, so that arrays whose sizes add up to the arena's fit. */
const SPARE_BYTES = 32_768;

/**
 * WebAssembly memory for arrays that bulk functions and kernels work on in place, with no copy. It is freed as
 * a whole, once neither it nor any of its arrays is in use. With `shared`, threads can work on it too.
 *
 * @example
 * const points = arena(1200).array(Vec3, 100);
 * add(points, 1).at(99).z; // => 1
 */
export function arena<Shared extends boolean = false>(
  byteLength: number,
  options?: { readonly shared?: Shared | undefined },
): Arena<NoInfer<OwnBuffer<Shared>>>;
/** As a callback, such as that of `sizes.map(arena)`, it ignores the index. */
export function arena(
  byteLength: number,
  optionsOrIndex?: { readonly shared?: boolean | undefined } | number,
): Readonly<Arena>;
export function arena(byteLength: number, optionsOrIndex?: unknown): unknown {
  const options = typeof optionsOrIndex === 'number' ? undefined : optionsOrIndex;
  const shared = checkShared(checkOptions(options, 'arena', ['shared']).shared ?? false, 'arena');
  const size = checkRange(
    byteLength,
    'arena: byteLength',
    0,
    shared ? MAX_SHARED_BYTES : MAX_BYTES,
  );
  const end = RESERVED_BYTES + size + SPARE_BYTES;
  const buffer = createEngine(size + SPARE_BYTES, shared)?.buffer ?? allocateBytes(end, shared);
  let next = RESERVED_BYTES;
  let used = 0;

  /** Where a region would begin after `at`, when `held` bytes of records come before it. */
  const startAfter = (at: number, held: number, valueBytes: number): number => {
    const padding = at - RESERVED_BYTES - held;
    return roundUp(at, padding < SPARE_BYTES / 2 ? ALIGNMENT : valueBytes);
  };
  const bytesLeft = (): number =>
    Math.max(Math.min(size - used, end - roundUp(next, LARGEST_VALUE_BYTES)), 0);

  const take = (layout: Layout, length: number, method: string): Region[] => {
    let [at, held] = [next, used];
    const regions = layout.strides.map((width) => {
      // A list moves its records as words.
      const start = startAfter(
        at,
        held,
        Math.max(layout.unit, layout.growing ? wordSizeFor(width) : 1),
      );
      at = start + length * width;
      held += length * width;
      return new Region(buffer, start, width);
    });
    if (held > size || at > end) {
      throw outOfRange(
        `${method}: the bytes of ${length} records`,
        `at most the ${bytesLeft()} left in the arena`,
        length * recordBytesOf(layout),
      );
    }
    [next, used] = [at, held];
    return regions;
  };

  return Object.freeze({
    byteLength: size,

    get bytesLeft(): number {
      return bytesLeft();
    },

    array(factory: unknown, givenLength: unknown, options?: unknown): unknown {
      const layout = layoutFor(factory, options, 'array: factory');
      const length = checkRange(givenLength, 'array: length', 0, Number.MAX_SAFE_INTEGER);
      return arrayOver(new Storage(layout, take(layout, length, 'array'), length, factory));
    },

    list(type: unknown, givenCapacity: unknown, options?: unknown): unknown {
      const layout = listLayout(type, checkOptions(options, 'list', ['planar', 'byteStride']));
      const capacity = checkRange(givenCapacity, 'list: capacity', 0, Number.MAX_SAFE_INTEGER);
      return arrayOver(
        new ListStorage(layout, type, capacity, shared, take(layout, capacity, 'list')),
      );
    },
  });
}
