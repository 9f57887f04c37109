import { remembered } from '../support/cache.ts';
import type { Engine } from './engine.ts';
import type { Stream } from './loop.ts';
import type { Place } from './places.ts';
import { viewOf } from './places.ts';
import { fillWindow } from './windows.ts';

// Copying a block of each stream to an engine's scratch area, and back. What runs for each row of a
// grid has no `for…of`, which takes Firefox longer than the rest of it.

/** Some engines have no longer views. */
const MAX_VIEW_BYTES = 2 ** 30;

/** One view serves all the blocks and rows that are given back to a buffer. */
function copyTo({ views, buffer }: Place, start: number, bytes: Uint8Array): void {
  let view = views.get(buffer);
  let at = view ? start - view.byteOffset : -1;
  if (at < 0 || at + bytes.length > view!.length) {
    at = start % (MAX_VIEW_BYTES / 2);
    view = new Uint8Array(
      buffer,
      start - at,
      Math.min(buffer.byteLength - start + at, MAX_VIEW_BYTES),
    );
    views.set(buffer, view);
  }
  view!.set(bytes, at);
}

function moveWords(
  source: DataView,
  from: number,
  fromStep: number,
  target: DataView,
  to: number,
  toStep: number,
  count: number,
): void {
  for (let at = 0; at < count; at++)
    target.setInt32(to + at * toStep, source.getInt32(from + at * fromStep, true), true);
}

function moveBytes(
  source: DataView,
  from: number,
  fromStep: number,
  target: DataView,
  to: number,
  toStep: number,
  count: number,
): void {
  for (let at = 0; at < count; at++)
    target.setUint8(to + at * toStep, source.getUint8(from + at * fromStep));
}

const dataViewOf = /* @__PURE__ */ remembered((buffer: ArrayBufferLike) => new DataView(buffer));

/** Copies so many records of a place between where they are and side by side in an engine. */
function pick(
  place: Place,
  { buffer }: Engine,
  first: number,
  count: number,
  isBack: boolean,
): void {
  const { start, stride, low, high, address } = place;
  const own = dataViewOf(place.buffer);
  const packed = dataViewOf(buffer);
  for (let byte = low; byte < high; byte += high - byte < 4 ? 1 : 4) {
    const move = high - byte < 4 ? moveBytes : moveWords;
    const there = start + first * stride + byte;
    if (isBack) move(packed, address + byte, high - low, own, there, stride, count);
    else move(own, there, stride, packed, address + byte, high - low, count);
  }
}

export const isBrought = ({ isRead, replaced }: Stream): boolean => isRead || !replaced;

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
  +isBrought(stream) + +(stream.written.length > 0);

/** Brings the records of a block, and says where they are. The call has `all` records. */
export function bring(
  places: readonly Place[],
  engine: Engine,
  first: number,
  count: number,
  all: number,
): void {
  const { bytes, addresses } = engine;
  for (let number = 0; number < places.length; number++) {
    const place = places[number]!;
    const { holder, start, stride, way } = place;
    if (holder === place && way === 'whole' && first === 0)
      place.address = fillWindow(place, engine, all);
    const skipped = !holder || way === 'whole' ? first * stride : 0;
    addresses[2 * number] = skipped + (holder ? holder.address + start - holder.start : start);
    addresses[2 * number + 1] = holder && way === 'picked' ? place.high - place.low : stride;
    if (holder !== place || way === 'whole' || !isBrought(place.stream)) continue;
    const { buffer, address } = place;
    if (way === 'picked') pick(place, engine, first, count, false);
    else {
      const low = place.lowOf(count);
      const span = place.spanOf(count);
      bytes.set(viewOf(place, buffer, start + first * stride + low, span), address + low);
      if (place.saved)
        bytes.copyWithin(address + low + place.saved, address + low, address + low + span);
    }
  }
}

export function giveBack(
  places: readonly Place[],
  engine: Engine,
  first: number,
  count: number,
): void {
  for (let number = 0; number < places.length; number++) {
    const place = places[number]!;
    if (place.holder !== place) continue;
    const low = place.lowOf(count);
    const start = place.start + first * place.stride + low;
    const address = place.address + low;
    if (place.way === 'picked') pick(place, engine, first, count, true);
    else if (place.scatter)
      place.scatter(place.buffer, start, engine.buffer, address, address + place.saved, count);
    else copyTo(place, start, viewOf(place, engine.buffer, address, place.spanOf(count)));
  }
}
