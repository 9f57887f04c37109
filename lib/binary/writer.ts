import { utf8Length, writeUtf8 } from '../support/utf8.ts';
import { isWellFormed } from '../support/validate.ts';
import { misfit, surface, wrongKind } from './errors.ts';
import { MAX_POOLED_BYTES } from './pool.ts';

/** The largest frame or row that can be written. */
export const MAX_ENCODED_BYTES: number = 2 ** 30;
const MAX_CONTAINERS = 2 ** 24;
const INITIAL_BYTES = 4096;
const MAX_KEPT_BYTES = 2 ** 20;
const MAX_SHORT_TEXT = 64;

/** A growing scratch buffer. `bytes` and `view` are replaced by any call that adds to it. */
export class Writer {
  bytes: Uint8Array<ArrayBuffer> = new Uint8Array(INITIAL_BYTES);
  view: DataView = new DataView(this.bytes.buffer);
  /** The start of the same bytes. */
  words: Int32Array = new Int32Array(this.bytes.buffer);
  length = 0;
  /** Field offsets of the wire tuples being written, innermost last. */
  readonly offsets: number[] = [];
  offsetCount = 0;
  containerCount = 0;

  /** A small value that holds one part many times over would take minutes to fill the buffer. */
  countContainer(): void {
    if (++this.containerCount <= MAX_CONTAINERS) return;
    throw misfit(
      `made of at most ${MAX_CONTAINERS} nested tuples, objects and arrays`,
      this.containerCount,
    );
  }

  /** Adds `count` bytes, whose contents are arbitrary, and gives where they begin. */
  claim(count: number): number {
    const at = this.length;
    if (at + count > this.bytes.length) this.grow(at + count);
    this.length = at + count;
    return at;
  }

  private grow(needed: number): void {
    if (needed > MAX_ENCODED_BYTES) {
      throw misfit(`at most ${MAX_ENCODED_BYTES} bytes when encoded`, needed);
    }
    const bytes = new Uint8Array(
      Math.min(Math.max(needed, this.bytes.length * 2), MAX_ENCODED_BYTES),
    );
    bytes.set(this.bytes);
    this.bytes = bytes;
    this.view = new DataView(bytes.buffer);
    this.words = new Int32Array(bytes.buffer, 0, MAX_POOLED_BYTES / 4);
  }

  /** Opens a gap of `count` bytes at `at`. */
  insert(at: number, count: number): void {
    const end = this.claim(count);
    this.bytes.copyWithin(at + count, at, end);
  }

  byte(value: number): void {
    const at = this.claim(1);
    this.bytes[at] = value;
  }

  append(source: Uint8Array): void {
    const at = this.claim(source.length);
    this.bytes.set(source, at);
  }

  text(text: string): void {
    const { length } = text;
    const start = this.claim(length);
    const { bytes } = this;
    let at = 0;
    if (length <= MAX_SHORT_TEXT) {
      for (; at < length; at++) {
        const code = text.charCodeAt(at);
        if (code > 0x7f) break;
        bytes[start + at] = code;
      }
    }
    if (at === length) return;
    if (!isWellFormed(text)) throw wrongKind('free of lone surrogates', text);
    this.length = start;
    this.claim(utf8Length(text));
    writeUtf8(text, this.bytes, start);
  }

  /** One NaN for all, so that equal values give equal bytes. */
  setFloat32(at: number, value: number): void {
    if (Number.isNaN(value)) this.view.setUint32(at, 0x7fc00000, true);
    else this.view.setFloat32(at, value, true);
  }

  setFloat64(at: number, value: number): void {
    if (Number.isNaN(value)) this.view.setBigUint64(at, 0x7ff8000000000000n, true);
    else this.view.setFloat64(at, value, true);
  }
}

let idle: Writer | undefined;

/** What becomes of the bytes that a writer holds. `encodeInto` also says where they go. */
export type Deliver<Result> = (writer: Writer, target: Uint8Array, byteOffset: number) => Result;

/** Delivers the bytes that `write` gives for a value. */
export function encodeWith<Result>(
  write: (writer: Writer, value: unknown) => void,
  value: unknown,
  deliver: Deliver<Result>,
  target?: Uint8Array,
  byteOffset = 0,
): Result {
  // Taken out while in use: a getter among the values may encode something itself.
  const writer = idle ?? new Writer();
  idle = undefined;
  try {
    write(writer, value);
    return deliver(writer, target!, byteOffset);
  } catch (error) {
    throw surface(error);
  } finally {
    writer.length = 0;
    writer.offsetCount = 0;
    writer.containerCount = 0;
    if (writer.bytes.length <= MAX_KEPT_BYTES) idle = writer;
  }
}
