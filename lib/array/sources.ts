import { classOf, invalid, outOfRange } from '../errors.ts';
import { checkAttached, checkRange, isBuffer, type Properties } from '../validate.ts';
import { MAX_BYTES } from './allocate.ts';
import { countThatFit, spanOf, type Window } from './storage.ts';
import type { GrowingMemory } from './types.ts';

/** Where the records of `width` bytes lie in a source, by the `view` options. */
export function checkWindow(
  source: unknown,
  options: Properties,
  width: number,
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
  const packed = givenLength === undefined && byteStride === width && !growing;
  if (packed && available !== spanOf(length, { byteStride, width })) {
    throw outOfRange(
      "view: the source's bytes",
      `a multiple of ${width}, or length given`,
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
