import type { Layout } from '../layout/layout.ts';
import { hasLoneView, needsGuard } from '../layout/layout.ts';
import type { Properties } from '../support/validate.ts';
import type { Elements } from '../typed/dtypes.ts';
import { memoryGone } from '../typed/model.ts';
import { blankNamedViews, viewName } from './named-views.ts';
import { countThatFit, type Region } from './region.ts';

export type View = Elements | DataView;

const NO_GUARD = /* @__PURE__ */ new Uint8Array(0);

const MAX_SMALL_INTEGER = 2 ** 30 - 1;

const CURRENT_VIEWS: PropertyDescriptor = {
  enumerable: true,
  get(this: Storage): unknown {
    return this.open().views;
  },
};

/**
 * The memory of one array: a region or several, and the views that its layout asks for. Views have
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
  readonly #regions: readonly Region[];
  readonly #factory: unknown;
  readonly #reach: number;
  readonly #views: View[];
  readonly #named: Properties | undefined;
  #guard: Uint8Array = NO_GUARD;
  #words: (Int32Array | DataView)[] | undefined;
  #moves = 0;
  #isAttribute = false;

  /** `reach` makes the length follow a growing memory: it is the bytes that a last record needs. */
  constructor(layout: Of, regions: readonly Region[], length: number, factory: unknown, reach = 0) {
    const lone = hasLoneView(layout);
    this.#layout = layout;
    this.#regions = regions;
    this.#factory = factory;
    this.#reach = reach;
    this.#views = [];
    this.#named = layout.compiled && !lone ? blankNamedViews(layout) : undefined;
    this.fields = layout.signature;
    this.length = length;
    this.stride = layout.planar ? 1 : regions[0]!.byteStride / layout.unit;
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

  get regions(): readonly Region[] {
    return this.#regions;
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

  /** The last `length` bytes of the region: reading one checks an index and the buffer at once. */
  get guard(): Uint8Array {
    return this.#guard;
  }

  /** Changes when records get other indexes, which a member that calls back must look out for. */
  get moves(): number {
    return this.#moves;
  }

  get isAttribute(): boolean {
    return this.#isAttribute;
  }

  /** Asks Vue not to wrap a storage in a proxy, through which no private field can be read. */
  get __v_skip(): boolean {
    return true;
  }

  noteMove(): void {
    this.#moves = (this.#moves + 1) & MAX_SMALL_INTEGER;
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
    return this.#guard[0] === undefined ? this.open() : this;
  }

  /** Some leaves of every record, over the same memory. They begin `shift` bytes into it. */
  attribute<Inner extends Layout>(
    layout: Inner,
    regions: Region[],
    factory: unknown,
    shift: number,
  ): Storage<Inner> {
    const reach = this.#reach && this.#reach - shift;
    const attribute = new Storage(layout, regions, this.length, factory, reach);
    attribute.#isAttribute = true;
    return attribute;
  }

  /** The records from `first` up to `end`, over the same memory. */
  range(first: number, end: number): Storage<Of> {
    const regions = this.#regions.map((region) => region.shifted(first * region.byteStride));
    return new Storage(this.#layout, regions, end - first, this.#factory);
  }

  /** The bytes from the first record to the end of the last. */
  spanOf(region: number): number {
    const { length } = this;
    return (
      length && (length - 1) * this.#regions[region]!.byteStride + this.#layout.widths[region]!
    );
  }

  bytesOf(region: number): Uint8Array {
    return new Uint8Array(
      this.#regions[region]!.buffer,
      this.#startOf(region),
      this.spanOf(region),
    );
  }

  /** The view through which the records of a region move. */
  wordsOf(region: number): Int32Array | DataView {
    this.#words ??= this.#regions.map(({ buffer }, number) =>
      this.#layout.wordAligned
        ? new Int32Array(buffer, this.#startOf(number), this.spanOf(number) / 4)
        : new DataView(buffer, this.#startOf(number), this.spanOf(number)),
    );
    return this.#words[region]!;
  }

  dataViewOf(region: number): DataView {
    const words = this.wordsOf(region);
    return words instanceof DataView
      ? words
      : new DataView(words.buffer, words.byteOffset, words.byteLength);
  }

  /** Makes a planar region lie over a typed array, which is at `byteOffset` of `buffer`. */
  moveRegion(region: number, channel: Elements, buffer: ArrayBufferLike, byteOffset: number): void {
    this.#regions[region]!.source = buffer;
    this.#regions[region]!.byteOffset = byteOffset;
    this.#views[region] = channel;
    this.noteMove();
    this.#words = undefined;
  }

  /** An empty array may begin past the end, after a last record that has no padding. */
  #startOf(region: number): number {
    return this.length === 0 ? 0 : this.#regions[region]!.byteOffset;
  }

  /** Makes the views, for the regions and the length as they are now. */
  protected attach(): void {
    const { length } = this;
    const layout = this.#layout;
    this.#words = undefined;
    for (let number = 0; number < layout.views.length; number++) {
      const { region, Base, size } = layout.views[number]!;
      const { buffer } = this.#regions[region]!;
      const start = this.#startOf(region);
      const span = this.spanOf(region);
      const view = Base
        ? new Base(buffer, start, Math.floor(span / size))
        : new DataView(buffer, start, span);
      this.#views[number] = view;
      if (this.#named) this.#named[viewName(number)] = view;
      if (number === 0 && needsGuard(layout)) {
        this.#guard = new Uint8Array(buffer, start + span - length, length);
      }
    }
  }

  #isGone(): boolean {
    if (!this.#layout.aligned) return this.#guard[0] === undefined;
    for (let view = 0; view < this.#views.length; view++) {
      if ((this.#views[view] as Elements).length === 0) return true;
    }
    return false;
  }

  /** A memory that grows replaces its buffer or, after `toResizableBuffer()`, resizes it. */
  protected follow(): void {
    const { buffer, byteOffset, byteStride } = this.#regions[0]!;
    const length = this.#reach
      ? countThatFit(buffer.byteLength - byteOffset, byteStride, this.#reach)
      : this.length;
    if (buffer === this.#guard.buffer && length === this.length) return;
    this.length = length;
    this.attach();
  }
}
