import { classOf, invalid, outOfRange } from '../support/errors.ts';
import {
  checkAttached,
  checkLive,
  checkRange,
  isBuffer,
  type Properties,
} from '../support/validate.ts';
import { MAX_BYTES } from './allocate.ts';
import type { GrowingMemory } from './region.ts';
import { countThatFit, Region } from './region.ts';

/** Where interleaved records are. */
export interface Placement {
  readonly region: Region;
  readonly length: number;
  /** As in a storage. */
  readonly reach: number;
}

/**
 * Where the records of `width` bytes lie in a source, by the `view` options. `whole` says that the
 * rest of each stride is padding, not someone else's data.
 */
export function checkPlacement(
  source: unknown,
  options: Properties,
  width: number,
  whole = false,
  method = 'view',
): Placement {
  const subject = `${method}: source`;
  const isView = ArrayBuffer.isView(source);
  const growing = !isView && !isBuffer(source);
  if (growing && classOf(source) !== 'WebAssembly.Memory') {
    throw invalid(subject, 'a buffer, a view of one or a WebAssembly.Memory', source);
  }
  const buffer = isView || growing ? (source as GrowingMemory).buffer : (source as ArrayBuffer);
  checkAttached(buffer, subject);
  if (isView) checkLive(source, subject);
  const { byteLength } = isView ? source : buffer;
  const {
    byteOffset: givenOffset = 0,
    byteStride: givenStride = width,
    length: givenLength,
  } = options;
  const byteOffset = checkRange(givenOffset, `${method}: byteOffset`, 0, byteLength);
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
  const region = growing
    ? new Region(source as GrowingMemory, byteOffset, byteStride)
    : new Region(buffer, start + byteOffset, byteStride, start + byteLength);
  return { region, length, reach: growing && givenLength === undefined ? width : 0 };
}
