import { checkRange } from '../../support/validate.ts';
import { readUint32 } from '../bytes.ts';
import { damaged, surface } from '../errors.ts';
import { MAX_POOLED_BYTES, Pool } from '../pool.ts';
import { extentsOf } from './extents.ts';
import { DecodedFrame } from './frame.ts';
import { checkTupleHeader, PROTOCOL_VERSION } from './plan.ts';
import { lookUp, type Table } from './registry.ts';
import { readSized } from './widths.ts';

/**
 * What the first byte of a frame says: how many bytes its length takes, and its protocol version.
 *
 * @example
 * parseProtocolHeader(0x41); // => { lengthBytes: 2, version: 1 }
 */
export function parseProtocolHeader(byte: number): { lengthBytes: number; version: number } {
  checkRange(byte, 'parseProtocolHeader: byte', 0, 0xff);
  return { lengthBytes: 1 << (byte >> 6), version: byte & 0x3f };
}

/** Frames read their values later, when the input may have been reused, so each has a copy. */
const privateCopies = /* @__PURE__ */ new Pool();
/** Those of pooled codecs, whose frames show the slab. */
const sharedCopies = /* @__PURE__ */ new Pool();

/** In every method, `base` is the position in the whole input of `bytes[0]`. */
export class Decoder {
  readonly #table: Table;
  readonly #maxSize: number;
  readonly #maxDepth: number;
  readonly #maxValues: number | undefined;
  readonly #pooled: boolean;

  constructor(
    table: Table,
    maxSize: number,
    maxDepth: number,
    maxValues: number | undefined,
    pooled: boolean,
  ) {
    this.#pooled = pooled;
    this.#maxValues = maxValues;
    this.#table = table;
    this.#maxSize = maxSize;
    this.#maxDepth = maxDepth;
  }

  /** Where the frame at `start` ends, which may be past `limit`; Infinity if its length is cut off. */
  frameEnd(bytes: Uint8Array, start: number, limit: number, base: number): number {
    if (start >= limit) return Number.POSITIVE_INFINITY;
    const first = bytes[start]!;
    if ((first & 0x3f) !== PROTOCOL_VERSION) {
      throw surface(
        damaged(
          'InvalidFormatVersion',
          `the protocol version must be ${PROTOCOL_VERSION}; got ${first & 0x3f}`,
          start,
        ),
        base,
      );
    }
    const tuple = start + 1 + (1 << (first >> 6));
    if (tuple > limit) return Number.POSITIVE_INFINITY;
    const length = readSized(bytes, start + 1, first >> 6);
    if (length > this.#maxSize) {
      throw surface(
        damaged(
          'FrameTooLarge',
          `the tuple must be at most ${this.#maxSize} bytes (maxSize); got ${length}`,
          start + 1,
        ),
        base,
      );
    }
    return tuple + length;
  }

  /** The end of a frame that must be whole. */
  wholeFrameEnd(bytes: Uint8Array, start: number, limit: number, base: number): number {
    const end = this.frameEnd(bytes, start, limit, base);
    if (end > limit) {
      throw surface(damaged('TruncatedFrame', 'the input ends inside a frame', limit), base);
    }
    return end;
  }

  read(bytes: Uint8Array, start: number, end: number, base: number): DecodedFrame {
    const size = end - start;
    const copies = this.#pooled ? sharedCopies : privateCopies;
    const isShort = size <= MAX_POOLED_BYTES;
    const at = isShort ? copies.take(size) : 0;
    const copy = isShort ? copies.bytes : new Uint8Array(size);
    copy.set(size === bytes.length ? bytes : bytes.subarray(start, end), at);

    const shift = base + start - at;
    const tuple = at + 1 + (1 << (copy[at]! >> 6));
    try {
      checkTupleHeader(tuple, at + size);
      const namespaceHash = readUint32(copy, tuple + 1);
      const hash = readUint32(copy, tuple + 5);
      const registered = lookUp(this.#table, namespaceHash, hash);
      if (!registered) {
        throw damaged(
          'UnknownType',
          `no schema is registered with the hashes ${namespaceHash} and ${hash}`,
          tuple + 1,
        );
      }
      const extents = extentsOf(registered.plan.fields, copy, tuple, at + size, this.#maxDepth - 1);
      const { schema, plan } = registered;
      const located = {
        plan,
        bytes: copy,
        start: tuple,
        end: at + size,
        extents,
        shift,
        maxValues: this.#maxValues,
      };
      return new DecodedFrame(schema, located, this.#pooled);
    } catch (error) {
      throw surface(error, shift);
    }
  }
}
