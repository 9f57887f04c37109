import { type Block, bitsAt, check, highestBit } from './block.ts';

// The tables of finite state entropy (RFC 8878, section 4.1).

/**
 * An entry for each state, of which there are a power of 2. It has the state's symbol, and how to find
 * the next state: read so many bits, and add a base.
 */
export type States = Int32Array;

export const symbolOf = (entry: number): number => entry & 255;
export const bitCountOf = (entry: number): number => (entry >> 8) & 255;
export const baseOf = (entry: number): number => entry >> 16;

/** A count that stands for less than one state. */
const RARE = -1;
const MIN_ACCURACY = 5;

/** `counts` says how many of the `2 ** accuracy` states each symbol has. */
export function statesOf(counts: readonly number[], accuracy: number): States {
  const size = 1 << accuracy;
  const states = new Int32Array(size);
  let firstRare = size;
  for (let symbol = 0; symbol < counts.length; symbol++) {
    if (counts[symbol] === RARE) states[--firstRare] = symbol;
  }
  const step = (size >> 1) + (size >> 3) + 3;
  for (let symbol = 0, state = 0; symbol < counts.length; symbol++) {
    for (let left = counts[symbol]!; left > 0; left--) {
      states[state] = symbol;
      do state = (state + step) & (size - 1);
      while (state >= firstRare);
    }
  }
  const ranks = counts.map(Math.abs);
  for (let state = 0; state < size; state++) {
    const symbol = states[state]!;
    const rank = ranks[symbol]!++;
    const bitCount = accuracy - highestBit(rank);
    states[state] = (((rank << bitCount) - size) << 16) | (bitCount << 8) | symbol;
  }
  return states;
}

/** The one state of a table whose every symbol is the same. */
export const statesOfOne = (symbol: number): States => Int32Array.of(symbol);

/** Reads the description of a table. */
export function readStates(block: Block, maxAccuracy: number, maxSymbol: number): States {
  let position = 8 * block.at;
  const take = (count: number): number => {
    check(position + count <= 8 * block.end);
    position += count;
    return bitsAt(block.view, position - count, count);
  };
  const accuracy = MIN_ACCURACY + take(4);
  check(accuracy <= maxAccuracy);
  const counts: number[] = [];
  for (let left = 1 << accuracy; left > 0; ) {
    // The value is from 0 to left + 1. The codes that this leaves spare make small values shorter.
    const width = highestBit(left + 1);
    const spare = (2 << width) - (left + 2);
    let value = take(width);
    if (value >= spare && take(1) === 1) value += (1 << width) - spare;
    const count = value - 1;
    counts.push(count);
    left -= Math.abs(count);
    for (let zeros = count === 0 ? 3 : 0; zeros === 3 && counts.length <= maxSymbol; ) {
      zeros = take(2);
      for (let i = 0; i < zeros; i++) counts.push(0);
    }
    check(counts.length <= maxSymbol + 1);
  }
  block.at = (position + 7) >> 3;
  return statesOf(counts, accuracy);
}
