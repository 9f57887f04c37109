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

export function countThatFit(available: number, byteStride: number, width: number): number {
  return Math.max(Math.floor((available - width) / byteStride) + 1, 0);
}
