// Bytes for compressors, made from seeds. Between them they bring out each kind of block and table.

function randomWords(seed) {
  let state = seed;
  return () => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return state >>> 0;
  };
}

const WORDS = 'the of a tuple array field name column batch row is has with and reads'.split(' ');

/** Each gives `length` numbers. */
const MAKERS = {
  text: (length, next) =>
    Buffer.from(Array.from({ length }, () => WORDS[next() % WORDS.length]).join(' ')),
  prices: (length, next) => Float64Array.from({ length }, () => (next() % 1000) / 100),
  counts: (length) => Int32Array.from({ length }, (_, at) => at),
  skewed: (length, next) => Uint8Array.from({ length }, () => Math.clz32(next())),
  noise: (length, next) => Uint8Array.from({ length }, next),
  sparse: (length, next) => Uint8Array.from({ length }, () => (next() % 300 ? 0 : next())),
  species: (length, next) => Int32Array.from({ length }, () => (next() % 5) * 0x01234567),
};

export const KINDS = Object.keys(MAKERS);

export function contentOf(kind, length, seed = 1) {
  const { buffer, byteOffset } = MAKERS[kind](length, randomWords(seed));
  return new Uint8Array(buffer, byteOffset, length);
}

/** 270 MB of zeros, but for noise at the start whose pieces come again at distances up to 2 ** 28. */
export function farRepeats() {
  const [bytes, next, piece] = [new Uint8Array(270e6), randomWords(1), 128];
  bytes.set(contentOf('noise', 48 * piece));
  for (const [group, start] of [110e6, 220e6, 269e6].entries()) {
    // Backwards and unevenly spaced, so that each has a distance of its own.
    for (let at = 0, to = start; at < 16; at++, to += piece + (next() % 40)) {
      const from = (16 * group + 15 - at) * piece;
      bytes.copyWithin(to, from, from + piece);
    }
  }
  return bytes;
}
