import type { ListValues } from '../access/value-closures.ts';
import type { ArrayLayout } from '../array/array-layout.ts';
import { layoutOver } from '../array/layouts.ts';
import { copyRecords } from '../array/moves/copy.ts';
import { StructArray } from '../array/struct-array.ts';
import type { Layout } from '../layout/layout.ts';
import { allocateBytes, checkLength, MAX_BYTES, recordBytesOf } from '../memory/allocate.ts';
import { Region } from '../memory/region.ts';
import { Storage } from '../memory/storage.ts';
import { outOfRange } from '../support/errors.ts';
import { memoryGone } from '../typed/model.ts';

const MIN_CAPACITY = 8;

/** The regions of a list, and of all its windows, find their buffer here. */
interface Holder {
  buffer: ArrayBufferLike;
}

export function wordSizeFor(byteStride: number): 4 | 2 | 1 {
  return byteStride % 4 === 0 ? 4 : byteStride % 2 === 0 ? 2 : 1;
}

function wordsOver({ buffer, byteOffset, byteStride }: Region, capacity: number): ArrayBufferView {
  const size = wordSizeFor(byteStride);
  const Words = size === 4 ? Int32Array : size === 2 ? Int16Array : Int8Array;
  return new Words(buffer as ArrayBuffer, byteOffset, (capacity * byteStride) / size);
}

/**
 * The memory of a list. Refs hold `values`, whose views cover the whole capacity and are replaced
 * as it grows. The views of the storage itself cover the live records, once it has been opened.
 */
export class ListStorage extends Storage<ArrayLayout> {
  declare values: ListValues & { words: readonly ArrayBufferView[] };
  /** The same memory, up to the capacity. */
  #room: Storage;
  #viewedLength = 0;

  readonly #isFixed: boolean;
  readonly #isShared: boolean;

  /** With `given` regions, which are an arena's, it has just that capacity for good. */
  constructor(
    layout: ArrayLayout,
    factory: unknown,
    capacity: number,
    shared = false,
    given?: readonly Region[],
  ) {
    const regions = layout.strides.map((stride, region) => {
      const { buffer, byteOffset } = given?.[region] ?? {
        buffer: allocateBytes(0, shared),
        byteOffset: 0,
      };
      return new Region({ buffer }, byteOffset, stride);
    });
    super(layout, regions, 0, factory);
    this.#room = new Storage(layout, regions, 0, undefined);
    this.values = Object.assign(this.#room.values as object, { end: 0, words: [] });
    this.#isShared = shared;
    this.#isFixed = given !== undefined;
    if (given) this.#coverRoom(capacity);
    else this.reserve(capacity);
  }

  get capacity(): number {
    return this.#room.length;
  }

  override open(): this {
    if (this.#viewedLength !== this.length) {
      this.checkAttached();
      this.#viewedLength = this.length;
      this.attach();
    }
    return super.open();
  }

  override range(first: number, end: number): Storage<ArrayLayout> {
    const { record, planar } = this.layout;
    const regions = shiftedBy(this, first);
    return new Window(layoutOver(record, regions[0]!, planar, StructArray), regions, this.factory, {
      list: this,
      first,
      end,
    });
  }

  override attribute<Inner extends Layout>(
    layout: Inner,
    regions: Region[],
    factory: unknown,
  ): Storage<Inner> {
    return new Window(layout, regions, factory, { list: this, first: 0, end: Infinity });
  }

  checkAttached(): void {
    if (this.capacity > 0 && this.regions.some(({ buffer }) => buffer.byteLength === 0)) {
      throw memoryGone(this.layout.name);
    }
  }

  resize(length: number): void {
    if (length < this.length) this.noteMove();
    this.length = length;
    this.values.end = length * this.stride;
  }

  /** Moves the last record to an index, and drops its old place. */
  removeAt(index: number): void {
    copyRecords(this.#room.open(), index, this.#room, this.length - 1, 1);
    this.resize(this.length - 1);
  }

  /** Makes room for `push`. */
  grow(length: number): void {
    this.reserve(length, 'push: the length', MIN_CAPACITY);
  }

  /** Makes room for so many records in all. It at least doubles, so that the cost is amortised. */
  reserve(wanted: number, subject = 'list: capacity', least = 0): void {
    const recordBytes = recordBytesOf(this.layout);
    checkLength(wanted, recordBytes, subject);
    this.checkAttached();
    if (wanted <= this.capacity) return;
    if (this.#isFixed) {
      throw outOfRange(
        subject,
        `at most ${this.capacity}, as a list in an arena cannot grow`,
        wanted,
      );
    }
    const most = Math.floor(MAX_BYTES / recordBytes);
    const capacity = Math.max(wanted, Math.min(Math.max(2 * this.capacity, least), most));
    // All is allocated before anything changes, as allocating may fail.
    const copies = this.regions.map(({ buffer, byteStride }) => {
      const bytes = new Uint8Array(allocateBytes(capacity * byteStride, this.#isShared));
      bytes.set(new Uint8Array(buffer, 0, this.length * byteStride));
      return bytes.buffer;
    });
    this.regions.forEach(({ source }, region) => {
      (source as Holder).buffer = copies[region]!;
    });
    this.#coverRoom(capacity);
  }

  #coverRoom(capacity: number): void {
    this.#room = new Storage(this.layout, this.regions, capacity, undefined);
    Object.assign(this.values, this.#room.values);
    this.values.words = this.regions.map((region) => wordsOver(region, capacity));
    this.#viewedLength = this.length;
    this.attach();
  }
}

/** The records of a list from `first` up to `end`, as far as the list reaches. */
interface Span {
  readonly list: ListStorage;
  readonly first: number;
  readonly end: number;
}

const lengthOf = ({ list, first, end }: Span): number =>
  Math.max(Math.min(list.length, end) - first, 0);

/** An attribute or a subarray of a list. It catches up when it is used, so the list need not know it. */
class Window<Of extends Layout> extends Storage<Of> {
  readonly #span: Span;
  #seenCapacity: number;
  #seenLength: number;

  constructor(layout: Of, regions: Region[], factory: unknown, span: Span) {
    super(layout, regions, lengthOf(span), factory);
    this.#span = span;
    this.#seenCapacity = span.list.capacity;
    this.#seenLength = span.list.length;
  }

  override get guard(): Uint8Array {
    this.current();
    return super.guard;
  }

  override get moves(): number {
    return this.#span.list.moves;
  }

  override noteMove(): void {
    this.#span.list.noteMove();
  }

  override current(): this {
    const { list } = this.#span;
    return list.length === this.#seenLength && list.capacity === this.#seenCapacity
      ? this
      : this.open();
  }

  override currentLength(): number {
    return lengthOf(this.#span);
  }

  override range(first: number, end: number): Storage<Of> {
    const { list, first: start } = this.#span;
    return new Window(this.layout, shiftedBy(this, first), this.factory, {
      list,
      first: start + first,
      end: start + end,
    });
  }

  override attribute<Inner extends Layout>(
    layout: Inner,
    regions: Region[],
    factory: unknown,
  ): Storage<Inner> {
    return new Window(layout, regions, factory, this.#span);
  }

  protected override follow(): void {
    const { list } = this.#span;
    list.checkAttached();
    if (list.length === this.#seenLength && list.capacity === this.#seenCapacity) return;
    this.#seenCapacity = list.capacity;
    this.#seenLength = list.length;
    this.length = lengthOf(this.#span);
    this.attach();
  }
}

function shiftedBy({ regions }: Storage, records: number): Region[] {
  return regions.map((region) => region.shifted(records * region.byteStride));
}
