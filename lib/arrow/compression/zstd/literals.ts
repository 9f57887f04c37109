import { type Block, bitsAt, check } from './block.ts';
import { type Codes, decodeStream, readCodes } from './huffman.ts';

// The first section of a compressed block (RFC 8878, section 3.1.1.3.1).

const RAW = 0;
const REPEATED = 1;
const WITH_NEW_CODES = 2;

/** By the header's format: its bytes, and the bits of each size in it. */
const PLAIN_HEADERS = [
  [1, 5],
  [2, 12],
  [1, 5],
  [3, 20],
] as const;
const CODED_HEADERS = [
  [3, 10],
  [3, 10],
  [4, 14],
  [5, 18],
] as const;

/** Reads the literals of each block of one frame. */
export class Literals {
  readonly #buffer: Uint8Array;
  /** A block may use the codes of an earlier one. */
  #codes: Codes | undefined;

  constructor(capacity: number) {
    this.#buffer = new Uint8Array(capacity);
  }

  /** What it gives is good until the next block. */
  read(block: Block): Uint8Array {
    const first = block.bytes[block.at]!;
    const [kind, format] = [first & 3, (first >> 2) & 3];
    const isCoded = kind >= WITH_NEW_CODES;
    const [headerBytes, sizeBits] = (isCoded ? CODED_HEADERS : PLAIN_HEADERS)[format]!;
    block.skip(headerBytes);
    // The sizes end the header.
    const lastSize = bitsAt(block.view, 8 * block.at - sizeBits, sizeBits);
    const count = isCoded ? bitsAt(block.view, 8 * block.at - 2 * sizeBits, sizeBits) : lastSize;
    check(count <= this.#buffer.length);
    if (kind === RAW) return block.bytes.subarray(block.skip(count), block.at);
    const literals = this.#buffer.subarray(0, count);
    if (kind === REPEATED) return literals.fill(block.byte());

    const end = block.at + lastSize;
    if (kind === WITH_NEW_CODES) this.#codes = readCodes(block);
    check(this.#codes !== undefined);
    // The one or four streams have their sizes before them, except for the last.
    const sizes = format === 0 ? [] : [0, 1, 2].map(() => block.byte() + 256 * block.byte());
    const share = Math.ceil(count / (sizes.length + 1));
    check(share * sizes.length <= count);
    for (let stream = 0; stream <= sizes.length; stream++) {
      const part = literals.subarray(stream * share, (stream + 1) * share);
      decodeStream(block, sizes[stream] ?? end - block.at, this.#codes, part);
    }
    return literals;
  }
}
