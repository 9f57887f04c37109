import { checkLength, MAX_BYTES, recordBytesOf } from '../array/allocate.ts';
import { Lane } from '../array/lane.ts';
import type { Layout } from '../array/layout.ts';
import { copyRecords } from '../array/moves.ts';
import { layoutOver } from '../array/nested/layouts.ts';
import type { ListValues } from '../array/nested/plan.ts';
import type { NestedLayout } from '../array/nested/struct-array.ts';
import { Storage } from '../array/storage.ts';
import { memoryGone } from '../typed/model.ts';

const MIN_CAPACITY = 8;

/** The lanes of a list, and of all its windows, find their buffer here. */
interface Holder {
  buffer: ArrayBuffer;
}

export function wordSizeFor(byteStride: number): 4 | 2 | 1 {
  return byteStride % 4 === 0 ? 4 : byteStride % 2 === 0 ? 2 : 1;
}

function wordsOver({ buffer, byteStride }: Lane): ArrayBufferView {
  const size = wordSizeFor(byteStride);
  return size === 4
    ? new Int32Array(buffer)
    : size === 2
      ? new Int16Array(buffer)
      : new Int8Array(buffer);
}

/**
 * The memory of a list. Refs hold `values`, whose views cover the whole capacity and are replaced
 * as it grows. The views of the storage itself cover the live records, once it has been opened.
 */
export class ListStorage extends Storage<NestedLayout> {
  declare values: ListValues & { words: readonly ArrayBufferView[] };
  /** The same memory, up to the capacity. */
  #room: Storage;
  #viewedLength = 0;

  constructor(layout: NestedLayout, factory: unknown, capacity: number) {
    const lanes = layout.strides.map(
      (stride) => new Lane({ buffer: new ArrayBuffer(0) }, 0, stride),
    );
    super(layout, lanes, 0, factory);
    this.#room = new Storage(layout, lanes, 0, undefined);
    this.values = Object.assign(this.#room.values as object, { end: 0, words: [] });
    this.reserve(capacity);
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

  override range(first: number, end: number): Storage<NestedLayout> {
    const { root, planar } = this.layout;
    const lanes = shiftedBy(this, first);
    return new Window(layoutOver(root, lanes[0]!, planar), lanes, this.factory, {
      list: this,
      first,
      end,
    });
  }

  override part<Part extends Layout>(layout: Part, lanes: Lane[], factory: unknown): Storage<Part> {
    return new Window(layout, lanes, factory, { list: this, first: 0, end: Infinity });
  }

  checkAttached(): void {
    if (this.capacity > 0 && this.lanes.some(({ buffer }) => buffer.byteLength === 0)) {
      throw memoryGone(this.layout.name);
    }
  }

  resize(length: number): void {
    this.length = length;
    this.values.end = length * this.stride;
  }

  /** Moves the last record to an index, and drops its old place. */
  removeAt(index: number): void {
    copyRecords(this.#room.open(), index, this.#room, this.length - 1, 1);
    this.resize(this.length - 1);
  }

  /** Makes room for so many records in all, doubling so that the cost is amortised. */
  grow(length: number): void {
    this.checkAttached();
    if (length <= this.capacity) return;
    const most = Math.floor(MAX_BYTES / recordBytesOf(this.layout));
    this.reserve(
      Math.max(length, Math.min(Math.max(2 * this.capacity, MIN_CAPACITY), most)),
      'push: the length',
    );
  }

  reserve(capacity: number, subject = 'list: capacity'): void {
    checkLength(capacity, recordBytesOf(this.layout), subject);
    this.checkAttached();
    if (capacity <= this.capacity) return;
    // All is allocated before anything changes, as allocating may fail.
    const copies = this.lanes.map(({ buffer, byteStride }) => {
      const bytes = new Uint8Array(capacity * byteStride);
      bytes.set(new Uint8Array(buffer, 0, this.length * byteStride));
      return bytes.buffer;
    });
    this.lanes.forEach(({ source }, lane) => {
      (source as Holder).buffer = copies[lane]!;
    });
    this.#room = new Storage(this.layout, this.lanes, capacity, undefined);
    Object.assign(this.values, this.#room.values);
    this.values.words = this.lanes.map(wordsOver);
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

  constructor(layout: Of, lanes: Lane[], factory: unknown, span: Span) {
    super(layout, lanes, lengthOf(span), factory);
    this.#span = span;
    this.#seenCapacity = span.list.capacity;
    this.#seenLength = span.list.length;
  }

  override get probe(): Uint8Array {
    this.current();
    return super.probe;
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

  override part<Part extends Layout>(layout: Part, lanes: Lane[], factory: unknown): Storage<Part> {
    return new Window(layout, lanes, factory, this.#span);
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

function shiftedBy({ lanes }: Storage, records: number): Lane[] {
  return lanes.map((lane) => lane.shifted(records * lane.byteStride));
}
