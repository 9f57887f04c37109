import { readInt32 } from '../../support/bytes.ts';
import { Damage } from './damage.ts';

// The LZ4 frame format. The packages that read it check no bounds, and damage can hang them.

const FRAME_MAGIC = 0x184d2204;
const HAS_CONTENT_CHECKSUM = 4;
const HAS_CONTENT_SIZE = 8;
const HAS_BLOCK_CHECKSUMS = 16;
const MIN_MATCH = 4;
/** Up to here a loop is quicker than a native copy. */
const MAX_LOOPED_BYTES = 32;

const broken = (): Damage => new Damage('an LZ4 buffer is broken');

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
    if (at + literals > block.length || next + literals > output.length) throw broken();
    if (literals > MAX_LOOPED_BYTES) output.set(block.subarray(at, at + literals), next);
    else for (let i = 0; i < literals; i++) output[next + i] = block[at + i]!;
    at += literals;
    next += literals;
    if (at === block.length) break;
    const distance = block[at]! | (block[at + 1]! << 8);
    at += 2;
    const end = next + extended(token & 15) + MIN_MATCH;
    if (at > block.length || distance === 0 || distance > next || end > output.length) {
      throw broken();
    }
    // A match may overlap what it writes, which repeats it.
    for (; next < end; next++) output[next] = output[next - distance]!;
  }
  return next;
}

/** Fills the output exactly, or throws. */
export function decompressLz4(input: Uint8Array, output: Uint8Array): void {
  let next = 0;
  for (let at = 0; at < input.length; ) {
    const flags = input[at + 4]!;
    // Version 1, with no dictionary.
    if (readInt32(input, at) !== FRAME_MAGIC || (flags & 0xc1) !== 0x40) throw broken();
    at += flags & HAS_CONTENT_SIZE ? 15 : 7;
    for (;;) {
      const word = readInt32(input, at);
      const end = at + 4 + (word & 0x7fffffff);
      if (end > input.length) throw broken();
      const block = input.subarray(at + 4, end);
      at = end;
      if (word === 0) break;
      if (word > 0) {
        next = expandBlock(block, output, next);
      } else {
        if (next + block.length > output.length) throw broken();
        output.set(block, next);
        next += block.length;
      }
      if (flags & HAS_BLOCK_CHECKSUMS) at += 4;
    }
    if (flags & HAS_CONTENT_CHECKSUM) at += 4;
  }
  if (next !== output.length) throw broken();
}
