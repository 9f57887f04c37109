import {
  broken,
  type Codec,
  copyLiterals,
  copyMatch,
  type Input,
  needsDictionary,
} from './frames.ts';
import { xxh32 } from './xxh32.ts';

// The LZ4 frame format. The packages that read it check no bounds, and damage can hang them.

const VERSION = 1;
const HAS_DICTIONARY = 1;
const HAS_CONTENT_CHECKSUM = 4;
const HAS_CONTENT_SIZE = 8;
const HAS_BLOCK_CHECKSUMS = 16;
const IS_UNCOMPRESSED = 2 ** 31;
const MIN_MATCH = 4;

/** Gives where the output now ends. A match may reach back into earlier blocks. */
function expandBlock(block: Uint8Array, output: Uint8Array, start: number): number {
  let [at, next] = [0, start];
  const extended = (length: number): number => {
    for (let more = length === 15; more && at < block.length; more = block[at++] === 255) {
      length += block[at]!;
    }
    return length;
  };
  while (at < block.length) {
    const token = block[at++]!;
    const literals = extended(token >> 4);
    if (at + literals > block.length || next + literals > output.length) throw broken('LZ4');
    copyLiterals(block, at, output, next, literals);
    at += literals;
    next += literals;
    if (at === block.length) break;
    const distance = block[at]! | (block[at + 1]! << 8);
    at += 2;
    const count = extended(token & 15) + MIN_MATCH;
    if (at > block.length || distance === 0 || distance > next || next + count > output.length) {
      throw broken('LZ4');
    }
    copyMatch(output, next, distance, count);
    next += count;
  }
  return next;
}

function readHeader(input: Input): { flags: number; size: number | undefined } {
  const start = input.at;
  // The second byte bounds a block's size, for decoders that do not have the whole output.
  const flags = input.take(2)[0]!;
  if (flags >> 6 !== VERSION) throw broken('LZ4');
  const size = flags & HAS_CONTENT_SIZE ? input.integer(8) : undefined;
  if (flags & HAS_DICTIONARY) input.take(4);
  input.checksum(1, (xxh32(input.bytes.subarray(start, input.at)) >>> 8) & 255);
  if (flags & HAS_DICTIONARY) throw needsDictionary('LZ4');
  return { flags, size };
}

function expandFrame(input: Input, output: Uint8Array): number {
  const { flags, size } = readHeader(input);
  let next = 0;
  for (let word = input.integer(4); word !== 0; word = input.integer(4)) {
    const block = input.take(word % IS_UNCOMPRESSED);
    if (flags & HAS_BLOCK_CHECKSUMS) input.checksum(4, xxh32(block));
    if (word < IS_UNCOMPRESSED) {
      next = expandBlock(block, output, next);
    } else {
      if (next + block.length > output.length) throw broken('LZ4');
      output.set(block, next);
      next += block.length;
    }
  }
  if (size !== undefined && size !== next) throw broken('LZ4');
  if (flags & HAS_CONTENT_CHECKSUM) input.checksum(4, xxh32(output.subarray(0, next)));
  return next;
}

export const LZ4: Codec = { name: 'LZ4', magic: 0x184d2204, maxRatio: 255, expandFrame };
