import { misfit, surface, wrongKind } from './errors.ts';
import { MAX_POOLED_BYTES, Pool } from './pool.ts';
import { encodeUtf8, isWellFormed } from './utf8.ts';

/** The largest frame or row that can be written. */
export const MAX_ENCODED_BYTES: number = 2 ** 30;
const INITIAL_BYTES = 4096;
const MAX_KEPT_BYTES = 2 ** 20;
const MAX_SHORT_TEXT = 64;

const results = /* @__PURE__ */ new Pool();

/** A growing scratch buffer. `bytes` and `view` are replaced by any call that adds to it. */
export class Writer {
  bytes: Uint8Array<ArrayBuffer> = new Uint8Array(INITIAL_BYTES);
  view: DataView = new DataView(this.bytes.buffer);
  private words = new Int32Array(this.bytes.buffer);
  length = 0;
  /** Field offsets of the wire tuples being written, innermost last. */
  readonly offsets: number[] = [];
  offsetCount = 0;

  /** Adds `count` bytes, whose contents are arbitrary, and gives where they begin. */
  claim(count: number): number {
    const at = this.length;
    if (at + count > this.bytes.length) this.grow(at + count);
    this.length = at + count;
    return at;
  }

  private grow(needed: number): void {
    if (needed > MAX_ENCODED_BYTES)
      throw misfit(`at most ${MAX_ENCODED_BYTES} bytes when encoded`, needed);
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
    this.append(encodeUtf8(text));
  }

  /** A copy of what has been written. */
  result(): Uint8Array<ArrayBuffer> {
    const { length, bytes, words } = this;
    if (length > MAX_POOLED_BYTES) return bytes.slice(0, length);
    const at = results.take(length);
    const target = results.words;
    const whole = length >> 2;
    for (let word = 0; word < whole; word++) target[(at >> 2) + word] = words[word]!;
    for (let byte = whole << 2; byte < length; byte++) results.bytes[at + byte] = bytes[byte]!;
    return new Uint8Array(results.buffer, at, length);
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

/** The bytes that `write` gives for a value. */
export function encodeWith(
  write: (writer: Writer, value: unknown) => void,
  value?: unknown,
): Uint8Array<ArrayBuffer> {
  // Taken out while in use: a getter among the values may encode something itself.
  const writer = idle ?? new Writer();
  idle = undefined;
  try {
    write(writer, value);
    return writer.result();
  } catch (error) {
    throw surface(error);
  } finally {
    writer.length = 0;
    writer.offsetCount = 0;
    if (writer.bytes.length <= MAX_KEPT_BYTES) idle = writer;
  }
}
