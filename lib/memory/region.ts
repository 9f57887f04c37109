/** A `WebAssembly.Memory`, named by its shape so that no DOM types are needed. */
export interface GrowingMemory {
  readonly buffer: ArrayBufferLike;
  grow(delta: never): unknown;
}

/** What has one buffer now and may have another later: a WebAssembly.Memory, or a list's region. */
export interface Holder {
  readonly buffer: ArrayBufferLike;
}

/** Evenly spaced places in one buffer: of whole records, or of one leaf of each if planar. */
export class Region {
  declare source: ArrayBufferLike | Holder;
  /** Counted from the start of the buffer. */
  declare byteOffset: number;
  declare readonly byteStride: number;
  /** Where the view that the user gave ends in the buffer. */
  declare readonly end: number;

  constructor(source: Region['source'], byteOffset: number, byteStride: number, end = Infinity) {
    this.source = source;
    this.byteOffset = byteOffset;
    this.byteStride = byteStride;
    this.end = end;
  }

  get movable(): boolean {
    return 'buffer' in this.source;
  }

  get buffer(): ArrayBufferLike {
    const { source } = this;
    return 'buffer' in source ? source.buffer : source;
  }

  /** The same places, moved on by so many bytes. */
  shifted(bytes: number): Region {
    return new Region(this.source, this.byteOffset + bytes, this.byteStride, this.end);
  }
}

export function countThatFit(available: number, byteStride: number, width: number): number {
  return Math.max(Math.floor((available - width) / byteStride) + 1, 0);
}
