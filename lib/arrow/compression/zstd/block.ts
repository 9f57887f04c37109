import { broken } from '../frames.ts';

export const MAX_BLOCK_BYTES = 131_072;
/** More than one step of any loop can read past its stream, before the loop notices. */
const MARGIN_BYTES = 16;

export function check(isSound: boolean): asserts isSound {
  if (!isSound) throw broken('ZSTD');
}

export const highestBit = (value: number): number => 31 - Math.clz32(value);

/** The `count` bits from a position upwards. One load holds 25 of them at least. */
export const bitsAt = (view: DataView, position: number, count: number): number =>
  (view.getInt32(position >> 3, true) >> (position & 7)) & ((1 << count) - 1);

/** A copy of one compressed block. Its margins let whole words be read at the ends of bit streams. */
export class Block {
  readonly bytes: Uint8Array;
  readonly view: DataView;
  /** The next byte to be read, and the one after the last. */
  at = 0;
  end = 0;

  constructor(capacity: number) {
    this.bytes = new Uint8Array(capacity + 2 * MARGIN_BYTES);
    this.view = new DataView(this.bytes.buffer);
  }

  load(bytes: Uint8Array): void {
    this.bytes.set(bytes, MARGIN_BYTES);
    this.at = MARGIN_BYTES;
    this.end = MARGIN_BYTES + bytes.length;
  }

  /** Gives where the skipped bytes begin. */
  skip(count: number): number {
    check(count >= 0 && this.at + count <= this.end);
    this.at += count;
    return this.at - count;
  }

  byte(): number {
    return this.bytes[this.skip(1)]!;
  }

  /** A stream is read backwards, from below the highest 1 of its last byte. Gives that position. */
  topOfStream(start: number, end: number): number {
    check(end > start && this.bytes[end - 1] !== 0);
    return 8 * (end - 1) + highestBit(this.bytes[end - 1]!);
  }
}
