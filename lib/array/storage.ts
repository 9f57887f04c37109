import { constructorOf, type Elements, NATIVE_LITTLE_ENDIAN } from '../typed/dtypes.ts';
import { memoryGone } from '../typed/model.ts';
import type { DType } from '../typed/types.ts';
import type { Encoding } from './encoding.ts';
import type { GrowingMemory } from './types.ts';

/** Evenly spaced runs of bytes: whole records, or one field of each for a planar array. */
export interface Window {
  readonly source: ArrayBufferLike | GrowingMemory;
  /** Counted from the start of the buffer. */
  readonly byteOffset: number;
  readonly byteStride: number;
  readonly width: number;
  readonly length: number;
  /** Set when the length follows a growing memory: the bytes that a last record needs. */
  readonly reach?: number | undefined;
}

export function bufferOf({ source }: Pick<Window, 'source'>): ArrayBufferLike {
  return 'buffer' in source ? source.buffer : source;
}

export function countThatFit(available: number, byteStride: number, reach: number): number {
  return Math.max(Math.floor((available - reach) / byteStride) + 1, 0);
}

function spanOf(
  length: number,
  { byteStride, width }: Pick<Window, 'byteStride' | 'width'>,
): number {
  return length && (length - 1) * byteStride + width;
}

/**
 * The memory of a tuple array, as one *lane* for each window. All views of it have a fixed length,
 * so they read as empty once their buffer is detached or shrunk.
 */
export class Storage {
  declare readonly name: string;
  declare readonly encoding: Encoding;
  declare readonly windows: readonly Window[];
  declare readonly planar: boolean;
  /** Whether typed arrays can read the values where they lie. */
  declare readonly aligned: boolean;
  /** Whether the source is a WebAssembly.Memory, whose buffer is replaced when it grows. */
  declare readonly inMemory: boolean;
  /** Whether the length follows that growth. */
  declare readonly growing: boolean;
  declare readonly byteStride: number;
  /** The stride in elements, if aligned. */
  declare readonly stride: number;
  declare length: number;
  lanes!: Uint8Array[];
  /** The last `length` bytes of each lane: reading one checks an index and the buffer at once. */
  probes!: Uint8Array[];
  views!: DataView[];
  /** Each lane in its dtype, if aligned. */
  elements!: Elements[];
  // For hot paths: engines hoist a named property out of a loop, but not an array element.
  probe!: Uint8Array;
  lastProbe!: Uint8Array;
  view!: DataView;
  /** The first of `elements`; if planar, all of them as `lane0`, `lane1` and so on. */
  data: unknown;
  #buffer: ArrayBufferLike | undefined;

  constructor(name: string, encoding: Encoding, windows: readonly Window[], planar: boolean) {
    const { byteOffset, byteStride, length, reach } = windows[0]!;
    const { dtype, size, littleEndian } = encoding;
    this.name = name;
    this.encoding = encoding;
    this.windows = windows;
    this.planar = planar;
    this.aligned =
      dtype !== 'int24' &&
      (size === 1 || littleEndian === NATIVE_LITTLE_ENDIAN) &&
      byteOffset % size === 0 &&
      byteStride % size === 0;
    this.inMemory = 'buffer' in windows[0]!.source;
    this.growing = reach !== undefined;
    this.byteStride = byteStride;
    this.stride = Math.floor(byteStride / size);
    this.length = length;
    this.#attach();
  }

  #attach(): void {
    const { dtype, size } = this.encoding;
    this.lanes = this.windows.map((window) => {
      const buffer = bufferOf(window);
      const span = spanOf(this.length, window);
      // An empty array may begin past the end, after a last record that has no padding.
      return new Uint8Array(buffer, span ? window.byteOffset : 0, span);
    });
    this.probes = this.lanes.map((lane) => lane.subarray(lane.length - this.length));
    this.#buffer = this.lanes[0]!.buffer;
    this.views = this.lanes.map((lane) => new DataView(lane.buffer, lane.byteOffset, lane.length));
    const Base = this.aligned && constructorOf(dtype as DType);
    this.elements = Base
      ? this.lanes.map((lane) => new Base(lane.buffer, lane.byteOffset, lane.length / size))
      : [];
    this.probe = this.probes[0]!;
    this.lastProbe = this.probes.at(-1)!;
    this.view = this.views[0]!;
    this.data = this.planar
      ? Object.fromEntries(this.elements.map((elements, lane) => [`lane${lane}`, elements]))
      : this.elements[0];
  }

  /** Catches up with a memory that has grown; throws if the bytes are gone. */
  open(): this {
    const window = this.windows[0]!;
    if (this.inMemory) {
      const buffer = bufferOf(window);
      const { byteOffset, byteStride, reach } = window;
      if (buffer !== this.#buffer) {
        if (reach) this.length = countThatFit(buffer.byteLength - byteOffset, byteStride, reach);
        this.#attach();
      }
    } else if (this.length > 0 && !this.has(0)) {
      throw memoryGone(this.name);
    }
    return this;
  }

  /** Whether every lane has a record at this index. */
  has(index: number): boolean {
    const { probes } = this;
    for (let lane = 0; lane < probes.length; lane++) {
      if (probes[lane]![index] === undefined) return false;
    }
    return true;
  }

  /** `open`, at the cost of one bounds check while the views are still good. */
  current(): this {
    return this.probe[0] === undefined ? this.open() : this;
  }
}
