import { remembered } from '../support/cache.ts';
import type { Engine } from './engine.ts';
import type { Stream } from './loop.ts';
import type { Place } from './overlap.ts';

// Copying a block of each stream to an engine's scratch area, and back.

/** Writes the values of so many records from a block at `address` to a buffer from `start` on. */
export type Scatter = (
  buffer: ArrayBufferLike,
  start: number,
  memory: ArrayBufferLike,
  address: number,
  saved: number,
  count: number,
) => void;

export interface Copy extends Place {
  /** What is copied for it: its own, or another written stream that it lies between. */
  holder: Copy | undefined;
  /** Of a holder: the bytes of one record of all its streams, from its own start. */
  low: number;
  high: number;
  address: number;
  /** Where it is shared: what gives just the stored values back, and where their old ones are kept. */
  scatter: Scatter | undefined;
  saved: number;
  /** The latest view of each buffer, so that a call like the one before leaves no garbage. */
  readonly views: WeakMap<ArrayBufferLike, Uint8Array>;
}

function viewOf({ views }: Copy, buffer: ArrayBufferLike, start: number, span: number): Uint8Array {
  let view = views.get(buffer);
  if (view?.byteOffset !== start || view.length !== span) {
    view = new Uint8Array(buffer, start, span);
    views.set(buffer, view);
  }
  return view;
}

const spanOf = ({ stream, low, high }: Copy, count: number): number =>
  (count - 1) * stream.byteStride + high - low;

/** V8 copies shared memory byte by byte, unless both ends lie alike within a word of this size. */
export const WORD_BYTES = 8;

/** How far into a word the copy of a place begins. */
export const skewOf = ({ buffer, start }: Place): number =>
  buffer instanceof ArrayBuffer ? 0 : start % WORD_BYTES;

export const isBrought = ({ read, replaced }: Stream): boolean => read.length > 0 || !replaced;

export const keepsOld = ({ stored }: Stream): boolean => stored.some(({ old }) => old);

/** The integers in which a stream's stored values go back to shared memory. */
export const unitsOf: (stream: Stream) => { offset: number; size: number; isSure: boolean }[] =
  /* @__PURE__ */ remembered(({ stored, aligned }: Stream) =>
    stored.flatMap(({ offset, encoding, old }) => {
      const size = aligned ? Math.min(encoding.size, 4) : 1;
      return Array.from({ length: encoding.size / size }, (_, unit) => ({
        offset: offset + unit * size,
        size,
        isSure: !old,
      }));
    }),
  );

/** How often each block of a stream is copied. */
export const copiesOf = (stream: Stream): number =>
  stream.use === 'whole' ? 0 : +isBrought(stream) + +(stream.written.length > 0);

/** Brings the records of a block, and says where they are. */
export function bring(
  places: readonly Copy[],
  { bytes, addresses }: Engine,
  first: number,
  count: number,
): void {
  for (const place of places) {
    const { stream, holder, buffer, start, address, low } = place;
    const isWhole = stream.use === 'whole';
    const skipped = isWhole ? 0 : first * stream.byteStride;
    addresses[stream.number] = holder ? holder.address + start - holder.start : start + skipped;
    if (holder !== place) continue;
    if (isWhole) {
      if (first === 0) bytes.set(viewOf(place, buffer, start, place.end - start), address);
    } else if (isBrought(stream)) {
      const span = spanOf(place, count);
      bytes.set(viewOf(place, buffer, start + skipped + low, span), address + low);
      if (place.saved) bytes.copyWithin(place.saved, address, address + span);
    }
  }
}

export function giveBack(
  places: readonly Copy[],
  { buffer }: Engine,
  first: number,
  count: number,
): void {
  for (const place of places) {
    const { stream, holder, address, low, scatter } = place;
    if (holder !== place || stream.written.length === 0) continue;
    const span = spanOf(place, count);
    const at = place.start + first * stream.byteStride;
    if (scatter) scatter(place.buffer, at, buffer, address, place.saved, count);
    else
      viewOf(place, place.buffer, at + low, span).set(viewOf(place, buffer, address + low, span));
  }
}
