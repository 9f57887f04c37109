import { Damage } from './damage.ts';

// flechette believes every count and offset in the metadata, so a damaged one can have it allocate
// gigabytes. This walks the same FlatBuffers tables first, and only checks that they are in bounds.
// The numbers are the places of members in Arrow's Schema.fbs, Message.fbs and File.fbs.

const MAX_DEPTH = 64;
/** Tables may share strings, but a walk that costs this many times their bytes goes in circles. */
const MAX_REUSE = 16;
const TIMESTAMP = 10;
const UNION = 14;
const OLDEST_VERSION = 3;

export const SCHEMA = 1;
export const DICTIONARY = 2;
const RECORD_BATCH = 3;

/** Where a member of one table is, or 0 if it is absent. */
type Members = (member: number) => number;

class Walk {
  readonly view: DataView;
  fieldCount = 0;
  #budget: number;

  constructor(bytes: Uint8Array) {
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    this.#budget = MAX_REUSE * bytes.length;
  }

  #check(start: number, byteLength: number): number {
    this.#budget -= byteLength;
    if (
      start >= 0 &&
      byteLength >= 0 &&
      start + byteLength <= this.view.byteLength &&
      this.#budget >= 0
    ) {
      return start;
    }
    throw new Damage('its metadata points outside itself');
  }

  #target(at: number): number {
    return this.#check(at + this.view.getInt32(this.#check(at, 4), true), 4);
  }

  integer(at: number, size: 1 | 2 | 8): number {
    if (at === 0) return 0;
    this.#check(at, size);
    if (size === 8) return Number(this.view.getBigInt64(at, true));
    return size === 1 ? this.view.getUint8(at) : this.view.getInt16(at, true);
  }

  table(at: number): Members {
    const start = this.#target(at);
    const index = this.#check(start - this.view.getInt32(start, true), 2);
    const size = this.view.getInt16(index, true);
    return (member) => {
      const slot = 4 + 2 * member;
      const offset = slot < size ? this.view.getInt16(this.#check(index + slot, 2), true) : 0;
      return offset && this.#check(start + offset, 1);
    };
  }

  /** Where the count of a vector or a string is, and what it is. */
  vector(at: number, itemSize: number): [start: number, count: number] {
    if (at === 0) return [0, 0];
    const start = this.#target(at);
    const count = this.view.getInt32(start, true);
    this.#check(start + 4, count * itemSize);
    return [start, count];
  }

  items(at: number, itemSize: number): number[] {
    const [start, count] = this.vector(at, itemSize);
    return Array.from({ length: count }, (_, index) => start + 4 + index * itemSize);
  }

  metadata(at: number): void {
    for (const item of this.items(at, 4)) {
      const pair = this.table(item);
      for (const member of [0, 1]) this.vector(pair(member), 1);
    }
  }

  fields(at: number, depth: number): void {
    for (const item of this.items(at, 4)) {
      if (depth > MAX_DEPTH) throw new Damage(`its fields nest over ${MAX_DEPTH} deep`);
      this.fieldCount++;
      const field = this.table(item);
      const type = this.integer(field(2), 1);
      this.vector(field(0), 1);
      if (type === TIMESTAMP || type === UNION) {
        this.vector(this.table(field(3))(1), type === UNION ? 4 : 1);
      }
      this.fields(field(5), depth + 1);
      this.metadata(field(6));
    }
  }

  schema(at: number): void {
    if (at === 0) throw new Damage('it has no schema');
    const schema = this.table(at);
    if (this.integer(schema(0), 2) !== 0) throw new Damage('it says that it is big-endian');
    this.fields(schema(1), 1);
    this.metadata(schema(2));
  }

  /** Gives where its lengths and offsets are. */
  batch(at: number, bodyLength: number): number[] {
    if (at === 0) throw new Damage('a message has no batch');
    const batch = this.table(at);
    const [nodes, buffers] = [this.items(batch(1), 16), this.items(batch(2), 16)];
    let total = 0;
    for (const buffer of buffers) {
      const [offset, length] = [this.integer(buffer, 8), this.integer(buffer + 8, 8)];
      total += length;
      if (offset < 0 || length < 0 || Math.max(offset + length, total) > bodyLength) {
        throw new Damage('a buffer lies outside its batch');
      }
    }
    if (this.items(batch(4), 8).some((count) => this.integer(count, 8) > buffers.length)) {
      throw new Damage('a column has more buffers than its batch');
    }
    return [...nodes, ...buffers].flatMap((pair) => [pair, pair + 8]);
  }
}

export interface Head {
  readonly kind: number;
  readonly bodyLength: number;
  /** Of a schema, nested ones included. */
  readonly fieldCount: number;
  readonly dictionaryId: number;
  /** Where the 64-bit lengths and offsets are, which say how much data follows. */
  readonly sizes: readonly number[];
}

/** Checks the metadata of one message. */
export function checkHead(bytes: Uint8Array): Head {
  const walk = new Walk(bytes);
  const message = walk.table(0);
  const [kind, bodyLength] = [walk.integer(message(1), 1), walk.integer(message(3), 8)];
  if (walk.integer(message(0), 2) < OLDEST_VERSION) {
    throw new Damage('its format is older than Arrow 0.8');
  }
  if (bodyLength < 0 || message(2) === 0 || kind < SCHEMA || kind > RECORD_BATCH) {
    throw new Damage('a message is no schema and no batch');
  }
  walk.metadata(message(4));
  if (kind === SCHEMA) walk.schema(message(2));
  const dictionary = kind === DICTIONARY ? walk.table(message(2)) : undefined;
  const sizes = kind === SCHEMA ? [] : walk.batch(dictionary?.(1) ?? message(2), bodyLength);
  return {
    kind,
    bodyLength,
    fieldCount: walk.fieldCount,
    dictionaryId: walk.integer(dictionary?.(0) ?? 0, 8),
    sizes: message(3) ? [...sizes, message(3)] : sizes,
  };
}

/** Checks the footer of a file. Gives where the file's messages are, and where it counts them. */
export function checkFooter(bytes: Uint8Array): { offsets: number[]; counts: number[] } {
  const walk = new Walk(bytes);
  const footer = walk.table(0);
  walk.schema(footer(1));
  walk.metadata(footer(4));
  const lists = [footer(2), footer(3)].filter(Boolean);
  return {
    offsets: lists.flatMap((list) => walk.items(list, 24).map((block) => walk.integer(block, 8))),
    counts: lists.map((list) => walk.vector(list, 24)[0]),
  };
}
