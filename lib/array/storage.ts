import type { Properties } from '../support/validate.ts';
import type { Elements } from '../typed/dtypes.ts';
import { memoryGone } from '../typed/model.ts';
import { blankNamedViews, viewName } from './compiled/named-views.ts';
import { countThatFit, type Lane } from './lane.ts';
import { hasLoneView, type Layout, needsProbe } from './layout.ts';

export type View = Elements | DataView;

const NO_PROBE = /* @__PURE__ */ new Uint8Array(0);

const CURRENT_VIEWS: PropertyDescriptor = {
  enumerable: true,
  get(this: Storage): unknown {
    return this.open().views;
  },
};

/**
 * The memory of one array: a lane or several, and the views that its layout asks for. Views have
 * a fixed length, so they read as empty once their buffer is detached or shrunk.
 *
 * Deep equality compares the enumerable properties, and a test's diff shows them. They are the
 * ones that say what the records are; all else is private.
 */
export class Storage<Of extends Layout = Layout> {
  /** The fields and how each is stored. */
  declare readonly fields: string;
  declare length: number;
  /** From the position of one record to the next. */
  declare readonly stride: number;
  /** What refs hold: the lone view, all views, or this storage if they must be checked first. */
  declare readonly values: unknown;
  readonly #layout: Of;
  readonly #lanes: readonly Lane[];
  readonly #factory: unknown;
  readonly #reach: number;
  readonly #views: View[];
  readonly #named: Properties | undefined;
  #probe: Uint8Array = NO_PROBE;
  #words: (Int32Array | DataView)[] | undefined;

  /** `reach` makes the length follow a growing memory: it is the bytes that a last record needs. */
  constructor(layout: Of, lanes: readonly Lane[], length: number, factory: unknown, reach = 0) {
    const lone = hasLoneView(layout);
    this.#layout = layout;
    this.#lanes = lanes;
    this.#factory = factory;
    this.#reach = reach;
    this.#views = [];
    this.#named = layout.compiled && !lone ? blankNamedViews(layout) : undefined;
    this.fields = layout.signature;
    this.length = length;
    this.stride = layout.planar ? 1 : lanes[0]!.byteStride / layout.unit;
    this.attach();
    this.values = lone ? this.#views[0] : layout.movable ? this : (this.#named ?? this.#views);
    if (layout.movable) Object.defineProperty(this, 'data', CURRENT_VIEWS);
  }

  static isWhole(value: object): value is Storage {
    return #layout in value;
  }

  get layout(): Of {
    return this.#layout;
  }

  get lanes(): readonly Lane[] {
    return this.#lanes;
  }

  /** The factory, or the user's subclass of it, that the array was made by. */
  get factory(): unknown {
    return this.#factory;
  }

  get views(): readonly View[] {
    return this.#views;
  }

  /** The same views for generated code, unless there is a lone one. */
  get named(): Properties | undefined {
    return this.#named;
  }

  /** The last `length` bytes of the lane: reading one checks an index and the buffer at once. */
  get probe(): Uint8Array {
    return this.#probe;
  }

  /** Asks Vue not to wrap a storage in a proxy, through which no private field can be read. */
  get __v_skip(): boolean {
    return true;
  }

  /** Catches up with a memory that has grown; throws if the bytes are gone. */
  open(): this {
    if (this.#layout.movable) this.follow();
    else if (this.length > 0 && this.#isGone()) throw memoryGone(this.#layout.name);
    return this;
  }

  /** The length, which may have grown. It does not throw. */
  currentLength(): number {
    return (this.#reach ? this.open() : this).length;
  }

  /** `open` for a movable layout, at the cost of one bounds check while the views are good. */
  current(): this {
    return this.#probe[0] === undefined ? this.open() : this;
  }

  /** Some leaves of every record, over the same memory. They begin `shift` bytes into it. */
  part<Part extends Layout>(
    layout: Part,
    lanes: Lane[],
    factory: unknown,
    shift: number,
  ): Storage<Part> {
    return new Storage(layout, lanes, this.length, factory, this.#reach && this.#reach - shift);
  }

  /** The records from `first` up to `end`, over the same memory. */
  range(first: number, end: number): Storage<Of> {
    const lanes = this.#lanes.map((lane) => lane.shifted(first * lane.byteStride));
    return new Storage(this.#layout, lanes, end - first, this.#factory);
  }

  /** The bytes from the first record to the end of the last. */
  spanOf(lane: number): number {
    const { length } = this;
    return length && (length - 1) * this.#lanes[lane]!.byteStride + this.#layout.widths[lane]!;
  }

  bytesOf(lane: number): Uint8Array {
    return new Uint8Array(this.#lanes[lane]!.buffer, this.#startOf(lane), this.spanOf(lane));
  }

  /** The view through which the records of a lane move. */
  wordsOf(lane: number): Int32Array | DataView {
    this.#words ??= this.#lanes.map(({ buffer }, number) =>
      this.#layout.wordAligned
        ? new Int32Array(buffer, this.#startOf(number), this.spanOf(number) / 4)
        : new DataView(buffer, this.#startOf(number), this.spanOf(number)),
    );
    return this.#words[lane]!;
  }

  dataViewOf(lane: number): DataView {
    const words = this.wordsOf(lane);
    return words instanceof DataView
      ? words
      : new DataView(words.buffer, words.byteOffset, words.byteLength);
  }

  /** Makes a planar lane lie over a typed array, which is at `byteOffset` of `buffer`. */
  moveLane(lane: number, channel: Elements, buffer: ArrayBufferLike, byteOffset: number): void {
    this.#lanes[lane]!.source = buffer;
    this.#lanes[lane]!.byteOffset = byteOffset;
    this.#views[lane] = channel;
    this.#words = undefined;
  }

  /** An empty array may begin past the end, after a last record that has no padding. */
  #startOf(lane: number): number {
    return this.length === 0 ? 0 : this.#lanes[lane]!.byteOffset;
  }

  /** Makes the views, for the lanes and the length as they are now. */
  protected attach(): void {
    const { length } = this;
    const layout = this.#layout;
    this.#words = undefined;
    for (let number = 0; number < layout.views.length; number++) {
      const { lane, Base, size } = layout.views[number]!;
      const { buffer } = this.#lanes[lane]!;
      const start = this.#startOf(lane);
      const span = this.spanOf(lane);
      const view = Base
        ? new Base(buffer, start, Math.floor(span / size))
        : new DataView(buffer, start, span);
      this.#views[number] = view;
      if (this.#named) this.#named[viewName(number)] = view;
      if (number === 0 && needsProbe(layout)) {
        this.#probe = new Uint8Array(buffer, start + span - length, length);
      }
    }
  }

  #isGone(): boolean {
    if (!this.#layout.aligned) return this.#probe[0] === undefined;
    for (let view = 0; view < this.#views.length; view++) {
      if ((this.#views[view] as Elements).length === 0) return true;
    }
    return false;
  }

  /** A memory that grows replaces its buffer or, after `toResizableBuffer()`, resizes it. */
  protected follow(): void {
    const { buffer, byteOffset, byteStride } = this.#lanes[0]!;
    const length = this.#reach
      ? countThatFit(buffer.byteLength - byteOffset, byteStride, this.#reach)
      : this.length;
    if (buffer === this.#probe.buffer && length === this.length) return;
    this.length = length;
    this.attach();
  }
}
