import type { Elements } from '../typed/dtypes.ts';
import { memoryGone } from '../typed/model.ts';
import { hasLoneView, type Layout } from './layout.ts';
import { blankNamedViews, viewName } from './named-views.ts';
import type { GrowingMemory } from './types.ts';

/** Evenly spaced places in one buffer: of whole records, or of one leaf of each if planar. */
export class Lane {
  declare source: ArrayBufferLike | GrowingMemory;
  /** Counted from the start of the buffer. */
  declare byteOffset: number;
  declare readonly byteStride: number;

  constructor(source: ArrayBufferLike | GrowingMemory, byteOffset: number, byteStride: number) {
    this.source = source;
    this.byteOffset = byteOffset;
    this.byteStride = byteStride;
  }

  get movable(): boolean {
    return 'buffer' in this.source;
  }

  get buffer(): ArrayBufferLike {
    const { source } = this;
    return 'buffer' in source ? source.buffer : source;
  }

  /** The same places, moved on by so many bytes. */
  shifted(bytes: number): Lane {
    return new Lane(this.source, this.byteOffset + bytes, this.byteStride);
  }
}

export type View = Elements | DataView;

const NO_PROBE = /* @__PURE__ */ new Uint8Array(0);

export function countThatFit(available: number, byteStride: number, width: number): number {
  return Math.max(Math.floor((available - width) / byteStride) + 1, 0);
}

/**
 * The memory of one array: a lane or several, and the views that its layout asks for. Views have
 * a fixed length, so they read as empty once their buffer is detached or shrunk.
 */
export class Storage<Of extends Layout = Layout> {
  declare readonly layout: Of;
  declare readonly lanes: readonly Lane[];
  declare length: number;
  /** From the position of one record to the next. */
  declare readonly stride: number;
  /** The factory, or the user's subclass of it, that the array was made by. */
  declare readonly factory: unknown;
  /** If the length follows a growing memory, the bytes that a last record needs; else 0. */
  declare readonly reach: number;
  declare readonly views: View[];
  /** The same views for generated code, unless there is a lone one. */
  declare readonly named: Record<string, unknown> | undefined;
  /** What refs hold: the lone view, all views, or this storage if they must be checked first. */
  declare values: unknown;
  /** The last `length` bytes of a lone lane: reading one checks an index and the buffer at once. */
  declare probe: Uint8Array;
  /** For each lane, the view through which records move; made when first needed. */
  declare words: (Int32Array | DataView)[] | undefined;
  /** Where `rebind` holds channels while it checks them. */
  declare offered: unknown[] | undefined;

  constructor(layout: Of, lanes: readonly Lane[], length: number, factory: unknown, reach = 0) {
    this.layout = layout;
    this.lanes = lanes;
    this.length = length;
    this.stride = layout.planar ? 1 : lanes[0]!.byteStride / layout.unit;
    this.factory = factory;
    this.reach = reach;
    this.views = new Array(layout.views.length);
    const lone = hasLoneView(layout);
    this.named = layout.compiled && !lone ? blankNamedViews(layout) : undefined;
    this.words = undefined;
    this.offered = undefined;
    this.probe = this.attach();
    this.values = lone ? this.views[0] : layout.movable ? this : (this.named ?? this.views);
  }

  /** Makes the views, and gives the probe. */
  private attach(): Uint8Array {
    const { layout, length } = this;
    let probe: Uint8Array = NO_PROBE;
    for (let view = 0; view < layout.views.length; view++) {
      const { lane, Base } = layout.views[view]!;
      const { buffer } = this.lanes[lane]!;
      const start = this.startOf(lane);
      const span = this.spanOf(lane);
      this.setView(
        view,
        Base
          ? new Base(buffer, start, Math.floor(span / Base.BYTES_PER_ELEMENT))
          : new DataView(buffer, start, span),
      );
      if (view === 0 && !layout.planar)
        probe = new Uint8Array(buffer, start + span - length, length);
    }
    return probe;
  }

  /** Makes a lane of a planar storage lie over a typed array of the storage's length. */
  setChannel(number: number, channel: Elements): void {
    const lane = this.lanes[number]!;
    lane.source = channel.buffer;
    lane.byteOffset = channel.byteOffset;
    this.words = undefined;
    this.setView(number, channel);
  }

  private setView(number: number, view: View): void {
    this.views[number] = view;
    if (this.named) this.named[viewName(number)] = view;
  }

  /** An empty array may begin past the end, after a last record that has no padding. */
  startOf(lane: number): number {
    return this.length === 0 ? 0 : this.lanes[lane]!.byteOffset;
  }

  /** The bytes from the first record to the end of the last. */
  spanOf(lane: number): number {
    const { length } = this;
    return length && (length - 1) * this.lanes[lane]!.byteStride + this.layout.widths[lane]!;
  }

  bytesOf(lane: number): Uint8Array {
    return new Uint8Array(this.lanes[lane]!.buffer, this.startOf(lane), this.spanOf(lane));
  }

  makeWords(): (Int32Array | DataView)[] {
    this.words = this.lanes.map(({ buffer }, lane) =>
      this.layout.wordAligned
        ? new Int32Array(buffer, this.startOf(lane), this.spanOf(lane) / 4)
        : new DataView(buffer, this.startOf(lane), this.spanOf(lane)),
    );
    return this.words;
  }

  dataViewOf(lane: number): DataView {
    const words = (this.words ?? this.makeWords())[lane]!;
    return words instanceof DataView
      ? words
      : new DataView(words.buffer, words.byteOffset, words.byteLength);
  }

  /** Catches up with a memory that has grown; throws if the bytes are gone. */
  open(): this {
    const { layout, length } = this;
    if (layout.movable) this.follow();
    else if (layout.planar ? !this.hasChannels() : length > 0 && this.probe[0] === undefined) {
      throw memoryGone(layout.name);
    }
    return this;
  }

  /** `open`, at the cost of one bounds check while the views are still good. */
  current(): this {
    return this.probe[0] === undefined ? this.open() : this;
  }

  /** The records from `first` up to `end`, over the same memory. */
  range(first: number, end: number): Storage<Of> {
    const lanes = this.lanes.map((lane) => lane.shifted(first * lane.byteStride));
    return new Storage(this.layout, lanes, end - first, this.factory);
  }

  hasChannels(): boolean {
    const { views, length } = this;
    for (let view = 0; view < views.length; view++) {
      if ((views[view] as Elements).length < length) return false;
    }
    return true;
  }

  /** A memory that grows replaces its buffer or, after `toResizableBuffer()`, resizes it. */
  private follow(): void {
    const { buffer, byteOffset, byteStride } = this.lanes[0]!;
    const length = this.reach
      ? countThatFit(buffer.byteLength - byteOffset, byteStride, this.reach)
      : this.length;
    if (buffer === this.probe.buffer && length === this.length) return;
    this.length = length;
    this.words = undefined;
    this.probe = this.attach();
  }
}
