import { mayBeSame } from '../memory/overlap.ts';
import type { Engine } from './engine.ts';
import { engineOf } from './engine.ts';
import type { Bytes, Stream } from './loop.ts';

const NO_BUFFER = /* @__PURE__ */ new ArrayBuffer(0);

/** V8 copies shared memory byte by byte, unless both ends lie alike within a word of this size. */
export const WORD_BYTES = 8;

/** Writes the values of so many records from a block at `address` to a buffer from `start` on. */
export type Scatter = (
  buffer: ArrayBufferLike,
  start: number,
  memory: ArrayBufferLike,
  address: number,
  saved: number,
  count: number,
) => void;

/** A copy of the bytes from `from` up to `to` of a buffer, which may serve later calls too. */
export interface Window {
  buffer: ArrayBufferLike | undefined;
  from: number;
  to: number;
  /** The `windows` of the engine when it was given its room. With none, that is only for one call. */
  owner: object | undefined;
  address: number;
  room: number;
}

/** A stream in one call. */
export class Place {
  readonly stream: Stream;
  readonly isWritten: boolean;
  buffer: ArrayBufferLike = NO_BUFFER;
  isShared = false;
  /** That of its buffer, if this is an arena's. */
  home: Engine | undefined;
  /** The first round reaches the bytes from `start + low` up to `start + high`. */
  start = 0;
  low = 0;
  high = 0;
  stride: number;
  /** Whether an inner loop goes over those bytes. */
  isWide = false;
  /** Whether they stay as they are until the next call. */
  isSteady = false;
  /** The bytes of all rounds. */
  from = 0;
  to = 0;

  /** As it was last planned: the first place in its buffer, and how far from that it began. */
  peer: Place = this;
  gap = 0;

  /** How it is copied: all at once, in blocks, or record by record without what lies between. */
  way: 'whole' | 'blocks' | 'picked' = 'blocks';
  /** What is copied for it: its own, or another stream near it. It has none if it is worked on in place. */
  holder: Place | undefined;
  /** Of a holder: `low` and `high` for all its streams, and where the copy has its `start`. */
  heldLow = 0;
  heldHigh = 0;
  address = 0;
  /** Where it is shared: what gives just the stored values back, and how far on their old ones are kept. */
  scatter: Scatter | undefined;
  saved = 0;
  readonly window: Window = {
    buffer: undefined,
    from: 0,
    to: 0,
    owner: undefined,
    address: 0,
    room: 0,
  };
  /** The latest view of each buffer, so that a call like the one before leaves no garbage. */
  readonly views = new WeakMap<ArrayBufferLike, Uint8Array>();

  constructor(stream: Stream) {
    this.stream = stream;
    this.isWritten = stream.written.length > 0;
    this.stride = stream.byteStride || 0;
  }

  moveTo(buffer: ArrayBufferLike): void {
    if (buffer === this.buffer) return;
    this.buffer = buffer;
    this.home = engineOf(buffer);
    this.isShared = !(buffer instanceof ArrayBuffer);
  }

  /** Other than by its distance from its peer, a plan only depends on where in a word a shared one begins. */
  get currentGap(): number {
    return this.peer !== this
      ? this.start - this.peer.start
      : this.isShared
        ? this.start % WORD_BYTES
        : 0;
  }

  /** Lets go of the user's memory. */
  forget(): void {
    this.buffer = NO_BUFFER;
    this.home = this.window.buffer = undefined;
  }

  /** Of a holder: how far from the first of so many records their bytes begin. */
  lowOf(count: number): number {
    return this.heldLow + Math.min((count - 1) * this.stride, 0);
  }

  spanOf(count: number): number {
    return (count - 1) * Math.abs(this.stride) + this.heldHigh - this.heldLow;
  }
}

export function viewOf(
  { views }: Place,
  buffer: ArrayBufferLike,
  start: number,
  span: number,
): Uint8Array {
  let view = views.get(buffer);
  if (view?.byteOffset !== start || view.length !== span) {
    view = new Uint8Array(buffer, start, span);
    views.set(buffer, view);
  }
  return view;
}

/** How far into a word the copy of a byte must be. */
export const skewOf = ({ isShared }: Place, byte: number): number =>
  isShared ? byte % WORD_BYTES : 0;

export const meet = (a: Place, b: Place): boolean =>
  a.from < b.to && b.from < a.to && mayBeSame(a.buffer, b.buffer);

/** Whether two lists of bytes meet in some record, if the second's records begin `gap` bytes later. */
function fieldsMeet(
  a: readonly Bytes[],
  b: readonly Bytes[],
  gap: number,
  stride: number,
): boolean {
  for (const [start, end] of a) {
    for (const [otherStart, otherEnd] of b) {
      const distance = (((otherStart + gap - start) % stride) + stride) % stride;
      if (distance < end - start || distance + otherEnd - otherStart > stride) return true;
    }
  }
  return false;
}

/** Whether two streams store to the same bytes, as they do for small fields of one word. */
export function storesMeet(place: Place, other: Place): boolean {
  // In shared memory, a store has just the bytes of its field.
  if (place.buffer !== other.buffer || place.isShared) return false;
  if (other.stride !== place.stride) return true;
  const gap = other.start - place.start;
  return fieldsMeet(place.stream.written, other.stream.written, gap, Math.abs(place.stride));
}
