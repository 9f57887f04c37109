import { type Block, bitsAt, check, highestBit } from './block.ts';
import { baseOf, bitCountOf, readStates, symbolOf } from './fse.ts';

// The prefix codes of literals (RFC 8878, section 4.2).

/** For each run of as many bits as the longest code has: the first code's length, then its byte. */
export type Codes = Uint16Array;

const MAX_CODE_BITS = 11;
const MAX_WEIGHTS = 255;
const MAX_WEIGHT_ACCURACY = 6;
/** A header above this counts weights of four bits. Any other counts compressed bytes. */
const MAX_COMPRESSED_HEADER = 127;

function readPlainWeights(block: Block, count: number): number[] {
  const start = block.skip((count + 1) >> 1);
  return Array.from(
    { length: count },
    (_, at) => (block.bytes[start + (at >> 1)]! >> (at & 1 ? 0 : 4)) & 15,
  );
}

/** Two states take turns, until the stream has too few bits for one of them. */
function readCompressedWeights(block: Block, byteLength: number): number[] {
  const end = block.at + byteLength;
  const states = readStates(block, MAX_WEIGHT_ACCURACY, MAX_CODE_BITS);
  const start = block.skip(end - block.at);
  let position = block.topOfStream(start, end);
  const take = (count: number): number => {
    position -= count;
    return bitsAt(block.view, position, count);
  };
  const accuracy = highestBit(states.length);
  let [entry, other] = [states[take(accuracy)]!, states[take(accuracy)]!];
  check(position >= 8 * start);
  const weights: number[] = [];
  while (position >= 8 * start && weights.length < MAX_WEIGHTS) {
    weights.push(symbolOf(entry));
    const next = states[baseOf(entry) + take(bitCountOf(entry))]!;
    entry = other;
    other = next;
  }
  check(weights.push(symbolOf(entry)) <= MAX_WEIGHTS);
  return weights;
}

/** Reads the description of a tree. */
export function readCodes(block: Block): Codes {
  const header = block.byte();
  const weights =
    header > MAX_COMPRESSED_HEADER
      ? readPlainWeights(block, header - MAX_COMPRESSED_HEADER)
      : readCompressedWeights(block, header);
  const total = weights.reduce((sum, weight) => sum + ((1 << weight) >> 1), 0);
  const width = highestBit(total) + 1;
  // The last weight is left out, as it is what brings the total to a power of 2.
  const rest = (1 << width) - total;
  check(total > 0 && width <= MAX_CODE_BITS && (rest & (rest - 1)) === 0);
  weights.push(highestBit(rest) + 1);

  const codes = new Uint16Array(1 << width);
  for (let weight = 1, at = 0; weight <= width; weight++) {
    for (let byte = weights.indexOf(weight); byte >= 0; byte = weights.indexOf(weight, byte + 1)) {
      const end = at + (1 << (weight - 1));
      while (at < end) codes[at++] = ((width + 1 - weight) << 8) | byte;
    }
  }
  return codes;
}

/** Fills `literals` from the next `byteLength` bytes of the block, which must all be used. */
export function decodeStream(
  block: Block,
  byteLength: number,
  codes: Codes,
  literals: Uint8Array,
): void {
  const { view } = block;
  const [start, count] = [block.skip(byteLength), literals.length];
  const [width, mask] = [highestBit(codes.length), codes.length - 1];
  let position = block.topOfStream(start, block.at);
  let at = 0;
  // One load has the bits of two codes.
  for (; at + 1 < count && position >= 8 * start; at += 2) {
    const bits = bitsAt(view, position - 2 * width, 2 * width);
    const first = codes[bits >> width]!;
    const second = codes[(bits >> (width - (first >> 8))) & mask]!;
    literals[at] = first;
    literals[at + 1] = second;
    position -= (first >> 8) + (second >> 8);
  }
  if (at < count) {
    const last = codes[bitsAt(view, position - width, width)]!;
    literals[at] = last;
    position -= last >> 8;
  }
  check(position === 8 * start);
}
