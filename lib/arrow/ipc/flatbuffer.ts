import { Damage } from '../errors.ts';

// Arrow's metadata is FlatBuffers: tables of numbered members. Each count and offset in it is checked
// before it is believed.

/** Tables may share strings, but reading this many times their bytes goes in circles. */
const MAX_REUSE = 16;

class Bounds {
  readonly bytes: Uint8Array;
  readonly view: DataView;
  #budget: number;

  constructor(bytes: Uint8Array) {
    this.bytes = bytes;
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    this.#budget = MAX_REUSE * bytes.length;
  }

  check(start: number, byteLength: number): number {
    this.#budget -= byteLength;
    const isInside = start >= 0 && byteLength >= 0 && start + byteLength <= this.bytes.length;
    if (isInside && this.#budget >= 0) return start;
    throw new Damage('its metadata points outside itself');
  }

  integer(at: number, size: 1 | 2 | 4 | 8): number {
    const { view } = this;
    this.check(at, size);
    if (size === 8) return view.getUint32(at, true) + view.getInt32(at + 4, true) * 2 ** 32;
    if (size === 4) return view.getInt32(at, true);
    return size === 2 ? view.getUint16(at, true) : view.getUint8(at);
  }

  /** Where the offset that is stored here leads. */
  follow(at: number): number {
    return at + this.integer(at, 4);
  }
}

let decoder: InstanceType<typeof TextDecoder> | undefined;

export class FlatTable {
  readonly #bounds: Bounds;
  readonly #start: number;
  /** Where the list of its members' offsets is, and how many it has. */
  readonly #index: number;
  readonly #memberCount: number;

  static rootOf(bytes: Uint8Array): FlatTable {
    return new FlatTable(new Bounds(bytes), 0);
  }

  private constructor(bounds: Bounds, pointer: number) {
    this.#bounds = bounds;
    this.#start = bounds.follow(pointer);
    const header = this.#start - bounds.integer(this.#start, 4);
    this.#index = header + 4;
    this.#memberCount = (bounds.integer(header, 2) - 4) / 2;
  }

  /** 0 if the member is absent. */
  #find(member: number): number {
    const offset = member < this.#memberCount && this.#bounds.integer(this.#index + 2 * member, 2);
    return offset ? this.#start + offset : 0;
  }

  #vector(member: number, itemSize: number): [start: number, count: number] {
    const at = this.#find(member);
    if (at === 0) return [0, 0];
    const start = this.#bounds.follow(at);
    const count = this.#bounds.integer(start, 4);
    return [this.#bounds.check(start + 4, count * itemSize), count];
  }

  integer(member: number, size: 1 | 2 | 4 | 8, fallback = 0): number {
    const at = this.#find(member);
    return at === 0 ? fallback : this.#bounds.integer(at, size);
  }

  text(member: number): string {
    const [start, count] = this.#vector(member, 1);
    decoder ??= new TextDecoder('utf-8', { ignoreBOM: true });
    // A copy, as browsers decode no shared memory.
    return decoder.decode(new Uint8Array(this.#bounds.bytes.subarray(start, start + count)));
  }

  table(member: number): FlatTable | undefined {
    const at = this.#find(member);
    return at === 0 ? undefined : new FlatTable(this.#bounds, at);
  }

  tables(member: number): FlatTable[] {
    const [start, count] = this.#vector(member, 4);
    const tables: FlatTable[] = [];
    for (let at = 0; at < count; at++) tables.push(new FlatTable(this.#bounds, start + 4 * at));
    return tables;
  }

  /** A vector of structs, as the 64-bit integers of each in turn. */
  longs(member: number, perStruct: number): number[] {
    const [start, count] = this.#vector(member, 8 * perStruct);
    const longs: number[] = [];
    for (let at = 0; at < count * perStruct; at++) {
      longs.push(this.#bounds.integer(start + 8 * at, 8));
    }
    return longs;
  }
}
