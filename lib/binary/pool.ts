const SLAB_BYTES = 8192;

/** Longer runs get a buffer of their own. */
export const MAX_POOLED_BYTES = 1024;

/**
 * Hands out short runs of bytes from a shared slab, each just once, as Node does for Buffers: a
 * buffer each would cost several times what encoding or decoding does.
 */
export class Pool {
  /** The slab of the latest run, in three forms. */
  buffer: ArrayBuffer = new ArrayBuffer(0);
  bytes: Uint8Array = new Uint8Array(this.buffer);
  words: Int32Array = new Int32Array(this.buffer);
  private used = 0;

  /** Gives where the run begins. It is padded to a multiple of 8. */
  take(size: number): number {
    // A slab that someone has transferred has length 0.
    if (this.used + size >= this.bytes.length) this.renew();
    const at = this.used;
    this.used += (size + 7) & ~7;
    return at;
  }

  private renew(): void {
    this.buffer = new ArrayBuffer(SLAB_BYTES);
    this.bytes = new Uint8Array(this.buffer);
    this.words = new Int32Array(this.buffer);
    this.used = 0;
  }
}
