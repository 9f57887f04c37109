import { CONTAINER_COST, spend, TYPED_ARRAY_COST } from '../budget.ts';
import { copyBytes, dateOf } from '../bytes.ts';
import { damaged } from '../errors.ts';
import { MAX_NESTING } from '../field.ts';
import { decodeUtf8 } from '../utf8.ts';

/** A count of microseconds as a Date, which reaches a little less far. */
export function dateOfMicros(micros: bigint, position: number): Date {
  const date = dateOf(micros, 1000n);
  if (Number.isNaN(date.getTime())) {
    throw damaged('OutOfRange', `${micros} microseconds is beyond a Date`, position);
  }
  return date;
}

/** MessagePack, strictly: text must be UTF-8, and nothing is reserved for a length that is only claimed. */
class JsonReader {
  readonly #bytes: Uint8Array;
  readonly #view: DataView;
  readonly #end: number;
  at: number;

  constructor(bytes: Uint8Array, start: number, end: number) {
    this.#bytes = bytes;
    this.#view = new DataView(bytes.buffer, bytes.byteOffset, end);
    this.#end = end;
    this.at = start;
  }

  /** Steps over `count` bytes, and gives where they began. */
  #take(count: number): number {
    if (this.at + count > this.#end) {
      throw damaged('CorruptCell', 'the MessagePack value is cut off', this.at);
    }
    this.at += count;
    return this.at - count;
  }

  /** A big-endian integer of 1, 2, 4 or 8 bytes. */
  #integer(tag: number, signed: boolean): number | bigint {
    const [view, at] = [this.#view, this.#take(1 << tag)];
    if (tag === 0) return signed ? view.getInt8(at) : view.getUint8(at);
    if (tag === 1) return signed ? view.getInt16(at) : view.getUint16(at);
    if (tag === 2) return signed ? view.getInt32(at) : view.getUint32(at);
    const big = signed ? view.getBigInt64(at) : view.getBigUint64(at);
    return Number.isSafeInteger(Number(big)) ? Number(big) : big;
  }

  #length(tag: number): number {
    return this.#integer(tag, false) as number;
  }

  #string(length: number): string {
    return decodeUtf8(this.#bytes, this.#take(length), this.at);
  }

  #items(count: number, depth: number, read: () => unknown): unknown[] {
    if (depth === MAX_NESTING) {
      throw damaged('NestingTooDeep', `JSON is nested deeper than ${MAX_NESTING}`, this.at);
    }
    // Each item takes a byte at least.
    if (count > this.#end - this.at) this.#take(count);
    spend(CONTAINER_COST + count, this.at);
    const items = new Array<unknown>(count);
    for (let index = 0; index < count; index++) items[index] = read();
    return items;
  }

  #array(count: number, depth: number): unknown[] {
    return this.#items(count, depth, () => this.value(depth + 1));
  }

  #map(count: number, depth: number): object {
    const entries = this.#items(count, depth, () => {
      const position = this.at;
      const key = this.value(depth + 1);
      if (typeof key !== 'string') throw damaged('CorruptCell', 'a key is no string', position);
      return [key, this.value(depth + 1)];
    });
    return Object.fromEntries(entries as [string, unknown][]);
  }

  value(depth: number): unknown {
    const position = this.#take(1);
    const marker = this.#bytes[position]!;
    if (marker < 0x80 || marker >= 0xe0) return (marker << 24) >> 24;
    if (marker < 0x90) return this.#map(marker & 15, depth);
    if (marker < 0xa0) return this.#array(marker & 15, depth);
    if (marker < 0xc0) return this.#string(marker & 31);
    if (marker === 0xc0) return null;
    if (marker === 0xc2 || marker === 0xc3) return marker === 0xc3;
    if (marker >= 0xc4 && marker <= 0xc6) {
      spend(TYPED_ARRAY_COST, position);
      return copyBytes(this.#bytes, this.#take(this.#length(marker - 0xc4)), this.at);
    }
    if (marker === 0xca) return this.#view.getFloat32(this.#take(4));
    if (marker === 0xcb) return this.#view.getFloat64(this.#take(8));
    if (marker >= 0xcc && marker <= 0xd3) return this.#integer(marker & 3, marker >= 0xd0);
    if (marker >= 0xde) return this.#map(this.#length(marker - 0xdd), depth);
    if (marker >= 0xdc) return this.#array(this.#length(marker - 0xdb), depth);
    if (marker >= 0xd9) return this.#string(this.#length(marker - 0xd9));
    // Extension types 1 and 2 are dates with and without a zone.
    if (marker === 0xd7 && [1, 2].includes(this.#bytes[this.#take(1)]!)) {
      return dateOfMicros(this.#view.getBigInt64(this.#take(8)), position);
    }
    throw damaged(
      'CorruptCell',
      `MessagePack marker 0x${marker.toString(16)} begins no JSON value or date`,
      position,
    );
  }
}

export function readJson(bytes: Uint8Array, start: number, end: number): unknown {
  const reader = new JsonReader(bytes, start, end);
  const value = reader.value(0);
  if (reader.at < end) {
    throw damaged('CorruptCell', 'more bytes follow the MessagePack value', reader.at);
  }
  return value;
}
