import { decompress } from 'fzstd';
import { readInt32 } from '../../support/bytes.ts';
import { Damage } from './damage.ts';

// fzstd would write a second frame over the first, and does not tell of an output that stays short.

const FRAME_MAGIC = 0xfd2fb528 | 0;
const HAS_CHECKSUM = 4;
const IS_ONE_SEGMENT = 32;
const REPEATED_BYTE_BLOCK = 1;

/** Whether the input is one whole frame, of this many bytes if it says how many. */
function isOneFrame(input: Uint8Array, length: number): boolean {
  const flags = input[4]!;
  // No dictionary.
  if (readInt32(input, 0) !== FRAME_MAGIC || (flags & 3) !== 0) return false;
  const sizeBytes = [flags & IS_ONE_SEGMENT ? 1 : 0, 2, 4, 8][flags >> 6]!;
  let at = (flags & IS_ONE_SEGMENT ? 5 : 6) + sizeBytes;
  const size = input.subarray(at - sizeBytes, at).reduceRight((sum, byte) => sum * 256 + byte, 0);
  if (sizeBytes > 0 && size + (sizeBytes === 2 ? 256 : 0) !== length) return false;
  for (let isLast = false; !isLast && at < input.length; ) {
    const header = readInt32(input, at) & 0xffffff;
    isLast = (header & 1) === 1;
    at += 3 + (((header >> 1) & 3) === REPEATED_BYTE_BLOCK ? 1 : header >> 3);
  }
  return at + (flags & HAS_CHECKSUM) === input.length;
}

export function decompressZstd(input: Uint8Array, output: Uint8Array): void {
  if (!isOneFrame(input, output.length)) throw new Damage('a ZSTD buffer is broken');
  decompress(input, output);
}
