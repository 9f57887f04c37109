import { outOfRange } from '../../support/errors.ts';
import { Damage } from '../errors.ts';
import { type Codec, expandFrames } from './frames.ts';

const LENGTH_BYTES = 8;
/** In place of the length, where compression would have gained nothing. */
const NOT_COMPRESSED = -1;

/** Expands the buffers of compressed batches, each of which is its true length and then frames. */
export class Expander {
  readonly #maxBytes: number;
  #total = 0;

  constructor(maxBytes: number) {
    this.#maxBytes = maxBytes;
  }

  /** Counts towards `maxBytes` from 0 again. */
  reset(): void {
    this.#total = 0;
  }

  expand(buffer: Uint8Array, codec: Codec): Uint8Array {
    if (buffer.length === 0) return buffer;
    if (buffer.length < LENGTH_BYTES) throw new Damage('a compressed buffer has no length');
    const length = Number(new DataView(buffer.buffer, buffer.byteOffset).getBigInt64(0, true));
    const frames = buffer.subarray(LENGTH_BYTES);
    if (length === NOT_COMPRESSED) return frames;
    if (length < 0 || length > codec.maxRatio * frames.length) {
      throw new Damage('a compressed buffer has an impossible length');
    }
    this.#total += length;
    if (this.#total > this.#maxBytes) {
      throw outOfRange(
        'the decompressed bytes',
        `at most ${this.#maxBytes} (maxBytes)`,
        this.#total,
      );
    }
    const output = new Uint8Array(length);
    expandFrames(codec, frames, output);
    return output;
  }
}
