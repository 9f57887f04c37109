import { classOf, invalid, outOfRange } from '../support/errors.ts';
import { checkAttached, checkRange, isBuffer, type Properties } from '../support/validate.ts';
import { dtypeOf } from '../typed/dtypes.ts';
import { MAX_BYTES } from './allocate.ts';
import { countThatFit, type Window } from './storage.ts';
import type { GrowingMemory, StoredDType } from './types.ts';

/** Bytes of one dtype read as another are nonsense, so only raw bytes may be any of them. */
export function holdsOther(source: unknown, dtypes: readonly StoredDType[]): boolean {
  const dtype = dtypeOf(source) ?? 'uint8';
  return dtype !== 'uint8' && !dtypes.includes(dtype);
}

/**
 * Where the records of `width` bytes lie in a source, by the `view` options. `whole` says that the
 * rest of each stride is padding, not someone else's data.
 */
export function checkWindow(
  source: unknown,
  options: Properties,
  width: number,
  whole = false,
): Window & { readonly end: number } {
  const growing = classOf(source) === 'WebAssembly.Memory';
  const isView = ArrayBuffer.isView(source);
  if (!growing && !isView && !isBuffer(source)) {
    throw invalid('view: source', 'a buffer, a view of one or a WebAssembly.Memory', source);
  }
  const buffer = isBuffer(source) ? source : (source as GrowingMemory).buffer;
  checkAttached(buffer, 'view: source');
  const { byteLength } = isView ? source : buffer;
  const {
    byteOffset: givenOffset = 0,
    byteStride: givenStride = width,
    length: givenLength,
  } = options;
  const byteOffset = checkRange(givenOffset, 'view: byteOffset', 0, byteLength);
  const byteStride = checkRange(givenStride, 'view: byteStride', width, MAX_BYTES);
  const available = byteLength - byteOffset;
  const fit = countThatFit(available, byteStride, width);
  const length = givenLength === undefined ? fit : checkRange(givenLength, 'view: length', 0, fit);
  // A memory comes in pages, so its end means nothing.
  const fillsSource = givenLength === undefined && (whole || byteStride === width) && !growing;
  if (fillsSource && available > length * byteStride) {
    throw outOfRange(
      "view: the source's bytes",
      `a multiple of ${byteStride}, or length given`,
      available,
    );
  }
  const start = isView ? source.byteOffset : 0;
  return {
    source: growing ? (source as GrowingMemory) : buffer,
    byteOffset: start + byteOffset,
    byteStride,
    width,
    length,
    reach: growing && givenLength === undefined ? width : undefined,
    end: growing ? Number.POSITIVE_INFINITY : start + byteLength,
  };
}
