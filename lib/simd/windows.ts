import { skewOf, viewOf } from './blocks.ts';
import type { Engine } from './engine.ts';
import type { Place } from './places.ts';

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

/** The copy of the bytes from `from` up to `to` of a buffer. */
export class Window {
  #buffer: ArrayBufferLike | undefined;
  #from = 0;
  #to = 0;
  /** The `windows` of the engine, when it was given its room. */
  #owner: object | undefined;
  #address = 0;
  #room = 0;

  hasRoom({ windows }: Engine, room: number): boolean {
    return this.#owner === windows && this.#room >= room;
  }

  /** Without an `owner`, the room is only for this call. */
  moveTo(owner: object | undefined, address: number, room: number): void {
    this.#owner = owner;
    this.#address = address;
    this.#room = room;
    this.forget();
  }

  forget(): void {
    this.#buffer = undefined;
  }

  /** Makes sure that it has all that so many rounds read of a holder, and gives the address of its `start`. */
  fill(place: Place, { bytes }: Engine, count: number): number {
    const { buffer, start, isSteady } = place;
    const span = place.spanOf(count);
    let from = start + place.lowOf(count);
    let to = from + span;
    const isKnown = isSteady && buffer === this.#buffer;
    if (!isKnown || from < this.#from || to > this.#to) {
      const ahead = Math.min(CALLS_AHEAD * span, this.#room - span - 2 * PADDING);
      if (isKnown && from <= this.#to + span && to >= this.#from - span) {
        if (from < this.#from) from = Math.max(from - ahead, 0);
        else to = Math.min(to + ahead, buffer.byteLength);
      }
      bytes.set(viewOf(place, buffer, from, to - from), this.#address + skewOf(place, from));
      this.#buffer = isSteady && this.#owner ? buffer : undefined;
      this.#from = from;
      this.#to = to;
    }
    return this.#address + skewOf(place, this.#from) + start - this.#from;
  }
}
