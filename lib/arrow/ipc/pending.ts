import { checkBytes } from '../../support/bytes.ts';
import type { Supply } from '../supply.ts';

/** The bytes that have come and are not yet a message. They grow with the input, not with its claims. */
export class Pending {
  bytes: Uint8Array = new Uint8Array(0);
  readonly #chunks: Supply;

  constructor(chunks: Supply) {
    this.#chunks = chunks;
  }

  /** Gives whether there are now so many bytes. */
  async reach(needed: number): Promise<boolean> {
    const pieces = [this.bytes];
    let total = this.bytes.length;
    while (total < needed) {
      const { done, value } = await this.#chunks.next();
      if (done) break;
      // A copy, as a supply may use its buffer again.
      pieces.push(new Uint8Array(checkBytes(value, 'readArrow: a chunk')));
      total += pieces.at(-1)!.length;
    }
    if (pieces.length === 1) return total >= needed;
    this.bytes = new Uint8Array(total);
    let at = 0;
    for (const piece of pieces) {
      this.bytes.set(piece, at);
      at += piece.length;
    }
    return total >= needed;
  }

  /** Reads on to the end, or past `most` bytes, and keeps only the last few. Gives how many there were. */
  async drain(kept: number, most: number): Promise<number> {
    let dropped = 0;
    do {
      const count = Math.max(this.bytes.length - kept, 0);
      this.skip(count);
      dropped += count;
    } while (dropped <= most && (await this.reach(this.bytes.length + 1)));
    return dropped + this.bytes.length;
  }

  skip(count: number): void {
    this.bytes = this.bytes.subarray(count);
  }
}
