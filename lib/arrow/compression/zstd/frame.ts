import { type Codec, type Input, needsDictionary } from '../frames.ts';
import { xxh64Low } from '../xxh64.ts';
import { Block, check, MAX_BLOCK_BYTES } from './block.ts';
import { Literals } from './literals.ts';
import { Sequences } from './sequences.ts';

// Zstandard frames (RFC 8878, section 3.1.1). The output is its own window, so a match may reach
// back any distance, and the window's size costs no memory.

const HAS_CHECKSUM = 4;
const RESERVED = 8;
const IS_ONE_SEGMENT = 32;

const RAW = 0;
const REPEATED = 1;
const COMPRESSED = 2;

function readHeader(input: Input): { flags: number; size: number | undefined } {
  const flags = input.integer(1);
  check((flags & RESERVED) === 0);
  // The window's size.
  if (!(flags & IS_ONE_SEGMENT)) input.take(1);
  if (input.integer([0, 1, 2, 4][flags & 3]!) !== 0) throw needsDictionary('ZSTD');
  const sizeBytes = [flags & IS_ONE_SEGMENT ? 1 : 0, 2, 4, 8][flags >> 6]!;
  const size = input.integer(sizeBytes) + (sizeBytes === 2 ? 256 : 0);
  return { flags, size: sizeBytes > 0 ? size : undefined };
}

function expandFrame(input: Input, output: Uint8Array): number {
  const { flags, size } = readHeader(input);
  let block: Block | undefined;
  let literals: Literals | undefined;
  const sequences = new Sequences();
  let next = 0;
  for (let isLast = false; !isLast; ) {
    const header = input.integer(3);
    const [kind, length, start] = [(header >> 1) & 3, header >> 3, next];
    isLast = (header & 1) === 1;
    check(length <= MAX_BLOCK_BYTES);
    if (kind === COMPRESSED) {
      block ??= new Block(Math.min(input.bytes.length, MAX_BLOCK_BYTES));
      literals ??= new Literals(Math.min(output.length, MAX_BLOCK_BYTES));
      block.load(input.take(length));
      next = sequences.expand(block, literals.read(block), output, start);
      check(next - start <= MAX_BLOCK_BYTES);
    } else {
      next += length;
      check((kind === RAW || kind === REPEATED) && next <= output.length);
      if (kind === RAW) output.set(input.take(length), start);
      else output.fill(input.integer(1), start, next);
    }
  }
  check(size === undefined || size === next);
  if (flags & HAS_CHECKSUM) input.checksum(4, xxh64Low(output.subarray(0, next)));
  return next;
}

/** At its densest, four bytes stand for a whole block. */
export const ZSTD: Codec = { name: 'ZSTD', magic: 0xfd2fb528, maxRatio: 32_768, expandFrame };
