import { Damage, unsupported } from '../errors.ts';

// What LZ4 and ZSTD have in common: a series of frames, which hold literals and matches.

/** The last four bits may be anything. */
const SKIPPABLE_MAGIC = 0x184d2a50;
/** Up to here a loop is quicker than a native copy. */
const MAX_LOOPED_BYTES = 32;

/** Compressed bytes, read forwards. Nothing can be taken past their end. */
export class Input {
  at = 0;
  readonly bytes: Uint8Array;
  readonly #codec: string;

  constructor(bytes: Uint8Array, codec: string) {
    this.bytes = bytes;
    this.#codec = codec;
  }

  take(count: number): Uint8Array {
    if (count > this.bytes.length - this.at) throw broken(this.#codec);
    this.at += count;
    return this.bytes.subarray(this.at - count, this.at);
  }

  /** Unsigned and little-endian. */
  integer(size: number): number {
    return this.take(size).reduceRight((sum, byte) => sum * 256 + byte, 0);
  }

  checksum(size: number, computed: number): void {
    if (this.integer(size) !== computed) {
      throw new Damage(`a buffer does not match its ${this.#codec} checksum`);
    }
  }
}

export interface Codec {
  readonly name: string;
  readonly magic: number;
  /** The most that one byte can stand for. */
  readonly maxRatio: number;
  /** Takes the frame that follows a magic number, and gives how much of the output it filled. */
  expandFrame(input: Input, output: Uint8Array): number;
}

export function broken(codec: string): Damage {
  return new Damage(`a buffer's ${codec} frame is broken`);
}

export function needsDictionary(codec: string): RangeError {
  return unsupported(
    'compressed without a preset dictionary, as Arrow has no place for one',
    `${codec} with a dictionary`,
    'Write it again without one',
  );
}

/** Fills the output exactly, or throws. */
export function expandFrames(codec: Codec, bytes: Uint8Array, output: Uint8Array): void {
  const input = new Input(bytes, codec.name);
  let filled = 0;
  // Some writers count a buffer's padding in its length.
  while (bytes.subarray(input.at).some(Boolean)) {
    const magic = input.integer(4);
    if (magic === codec.magic) filled += codec.expandFrame(input, output.subarray(filled));
    else if (magic >>> 4 === SKIPPABLE_MAGIC >>> 4) input.take(input.integer(4));
    else throw broken(codec.name);
  }
  if (filled !== output.length) throw broken(codec.name);
}

export function copyLiterals(
  source: Uint8Array,
  from: number,
  output: Uint8Array,
  to: number,
  count: number,
): void {
  if (count > MAX_LOOPED_BYTES) output.set(source.subarray(from, from + count), to);
  else for (let i = 0; i < count; i++) output[to + i] = source[from + i]!;
}

/** A match may overlap what it writes, which repeats it. */
export function copyMatch(output: Uint8Array, to: number, distance: number, count: number): void {
  const from = to - distance;
  if (count <= MAX_LOOPED_BYTES) {
    for (let i = 0; i < count; i++) output[to + i] = output[from + i]!;
    return;
  }
  for (let done = 0; done < count; done += distance + done) {
    output.copyWithin(to + done, from, from + Math.min(distance + done, count - done));
  }
}
