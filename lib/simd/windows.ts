import type { Engine } from './engine.ts';
import type { Place } from './places.ts';
import { skewOf, viewOf } from './places.ts';

// A loop that is called for each row of a grid reads much the same bytes each time. Their copy is kept
// from call to call, and runs ahead of the rows.

/** Each copy is aligned, and has room for loads that reach past it. */
const PADDING = 64;

export const padded = (bytes: number): number => Math.ceil(bytes / PADDING + 2) * PADDING;

/** More would leave the processor's second cache before it is read. */
const MAX_AHEAD = 131_072;
const CALLS_AHEAD = 15;

/** The room that a holder's copy of so many bytes takes. */
export const roomFor = ({ isSteady }: Place, span: number): number =>
  padded(span + (isSteady ? Math.min(CALLS_AHEAD * span, MAX_AHEAD) : 0));

export const hasRoom = ({ window }: Place, { windows }: Engine, room: number): boolean =>
  window.owner === windows && window.room >= room;

export function moveWindow(
  { window }: Place,
  owner: object | undefined,
  address: number,
  room: number,
): void {
  window.owner = owner;
  window.address = address;
  window.room = room;
  window.buffer = undefined;
}

/** Makes sure that a holder's window has all that so many rounds read, and gives the address of its `start`. */
export function fillWindow(place: Place, { bytes }: Engine, count: number): number {
  const { buffer, start, isSteady, window } = place;
  const span = place.spanOf(count);
  let from = start + place.lowOf(count);
  let to = from + span;
  const isKnown = isSteady && buffer === window.buffer;
  if (!isKnown || from < window.from || to > window.to) {
    const ahead = Math.min(CALLS_AHEAD * span, window.room - span - 2 * PADDING);
    if (isKnown && from <= window.to + span && to >= window.from - span) {
      if (from < window.from) from = Math.max(from - ahead, 0);
      else to = Math.min(to + ahead, buffer.byteLength);
    }
    bytes.set(viewOf(place, buffer, from, to - from), window.address + skewOf(place, from));
    window.buffer = isSteady && window.owner ? buffer : undefined;
    window.from = from;
    window.to = to;
  }
  return window.address + skewOf(place, window.from) + start - window.from;
}
