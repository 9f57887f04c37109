// The checksum of ZSTD frames: the low half of XXH64, with a seed of 0. Bigints are too slow for the
// stripes, so there each 64-bit number is two 32-bit words.

const PRIME_1 = 0x9e3779b185ebca87n;
const PRIME_2 = 0xc2b2ae3d27d4eb4fn;
const PRIME_3 = 0x165667b19e3779f9n;
const PRIME_4 = 0x85ebca77c2b2ae63n;
const PRIME_5 = 0x27d4eb2f165667c5n;
const HIGH_1 = 0x9e3779b1;
const LOW_1 = 0x85ebca87;
const HIGH_2 = 0xc2b2ae3d;
const LOW_2 = 0x27d4eb4f;
const STRIPE_BYTES = 32;

const wrap = (value: bigint): bigint => BigInt.asUintN(64, value);

function rotate(value: bigint, bits: bigint): bigint {
  const word = wrap(value);
  return wrap((word << bits) | (word >> (64n - bits)));
}

const round = (word: bigint): bigint => wrap(rotate(word * PRIME_2, 31n) * PRIME_1);

/**
 * The high word of `word * factor + addend`, whose low word is `low`. The double is off by far less
 * than 2 ** 31, so rounding makes it exact.
 */
const carryOf = (word: number, factor: number, addend: number, low: number): number =>
  (((word >>> 0) * factor + (addend >>> 0) - (low >>> 0)) / 2 ** 32 + 0.5) | 0;

/** Adds the stripes to the lanes, in place. */
function addStripes(view: DataView, end: number, lanes: DataView): void {
  for (let stripe = 0; stripe < end; stripe += STRIPE_BYTES) {
    for (let lane = 0; lane < STRIPE_BYTES; lane += 8) {
      const wordLow = view.getInt32(stripe + lane, true);
      const wordHigh = view.getInt32(stripe + lane + 4, true);
      const laneLow = lanes.getInt32(lane, true);
      // lane + word * PRIME_2
      const sumLow = (laneLow + Math.imul(wordLow, LOW_2)) | 0;
      const sumHigh =
        (lanes.getInt32(lane + 4, true) +
          carryOf(wordLow, LOW_2, laneLow, sumLow) +
          Math.imul(wordLow, HIGH_2) +
          Math.imul(wordHigh, LOW_2)) |
        0;
      // That, rotated by 31 bits, times PRIME_1
      const low = (sumLow << 31) | (sumHigh >>> 1);
      const high = (sumHigh << 31) | (sumLow >>> 1);
      const product = Math.imul(low, LOW_1);
      const carry = carryOf(low, LOW_1, 0, product);
      lanes.setInt32(lane, product, true);
      lanes.setInt32(lane + 4, carry + Math.imul(low, HIGH_1) + Math.imul(high, LOW_1), true);
    }
  }
}

function hashStripes(view: DataView, end: number): bigint {
  const state = new DataView(new ArrayBuffer(STRIPE_BYTES));
  for (const [lane, start] of [PRIME_1 + PRIME_2, PRIME_2, 0n, -PRIME_1].entries()) {
    state.setBigUint64(8 * lane, start, true);
  }
  addStripes(view, end, state);
  const lanes = [0, 8, 16, 24].map((at) => state.getBigUint64(at, true));
  const sum = [1n, 7n, 12n, 18n].reduce((total, bits, at) => total + rotate(lanes[at]!, bits), 0n);
  return lanes.reduce((hash, lane) => wrap((hash ^ round(lane)) * PRIME_1 + PRIME_4), sum);
}

export function xxh64Low({ buffer, byteOffset, length }: Uint8Array): number {
  const view = new DataView(buffer, byteOffset, length);
  let at = length - (length % STRIPE_BYTES);
  let hash = (at > 0 ? hashStripes(view, at) : PRIME_5) + BigInt(length);
  for (; at + 8 <= length; at += 8) {
    hash = rotate(hash ^ round(view.getBigUint64(at, true)), 27n) * PRIME_1 + PRIME_4;
  }
  for (; at + 4 <= length; at += 4) {
    hash = rotate(hash ^ (BigInt(view.getUint32(at, true)) * PRIME_1), 23n) * PRIME_2 + PRIME_3;
  }
  for (; at < length; at++) {
    hash = rotate(hash ^ (BigInt(view.getUint8(at)) * PRIME_5), 11n) * PRIME_1;
  }
  hash = wrap(hash);
  hash = wrap((hash ^ (hash >> 33n)) * PRIME_2);
  hash = wrap((hash ^ (hash >> 29n)) * PRIME_3);
  return Number(BigInt.asUintN(32, hash ^ (hash >> 32n)));
}
