import { copyLiterals, copyMatch } from '../frames.ts';
import { ALPHABETS } from './alphabets.ts';
import { type Block, bitsAt, check, highestBit } from './block.ts';
import { baseOf, bitCountOf, readStates, type States, statesOfOne, symbolOf } from './fse.ts';

// The second section of a compressed block (RFC 8878, sections 3.1.1.3.2 to 3.1.1.5). Each sequence
// copies some literals, and then a match from earlier in the output.

const PREDEFINED = 0;
const ONE_SYMBOL = 1;
const DESCRIBED = 2;
/** Offsets up to this stand for recent distances. */
const MAX_RECENT = 3;

function readCount(block: Block): number {
  const first = block.byte();
  if (first < 128) return first;
  if (first < 255) return 256 * (first - 128) + block.byte();
  return 0x7f00 + block.byte() + 256 * block.byte();
}

/** As `bitsAt`, for up to 31 bits. */
const manyBitsAt = (view: DataView, position: number, count: number): number =>
  count <= 25
    ? bitsAt(view, position, count)
    : bitsAt(view, position, 16) | (bitsAt(view, position + 16, count - 16) << 16);

/** Carries out the sequences of each block of one frame. */
export class Sequences {
  /** A block may use the tables of an earlier one, and goes on from its last three distances. */
  #tables: readonly States[] = [];
  #recent: readonly [number, number, number] = [1, 4, 8];

  /** Writes the block's bytes from `start` on, and gives where they end. */
  expand(block: Block, literals: Uint8Array, output: Uint8Array, start: number): number {
    const count = readCount(block);
    if (count > 0) this.#readTables(block);
    else check(block.at === block.end);
    const [used, next] = count > 0 ? this.#run(block, count, literals, output, start) : [0, start];
    const rest = literals.length - used;
    check(next + rest <= output.length);
    copyLiterals(literals, used, output, next, rest);
    return next + rest;
  }

  #readTables(block: Block): void {
    const modes = block.byte();
    check((modes & 3) === 0);
    this.#tables = ALPHABETS.map(({ predefined, maxAccuracy, bases }, at) => {
      const mode = (modes >> (6 - 2 * at)) & 3;
      if (mode === PREDEFINED) return predefined;
      if (mode === DESCRIBED) return readStates(block, maxAccuracy, bases.length - 1);
      const states = mode === ONE_SYMBOL ? statesOfOne(block.byte()) : this.#tables[at];
      check(states !== undefined && symbolOf(states[0]!) < bases.length);
      return states;
    });
  }

  /** One long loop, so that all its state stays in local variables. */
  #run(
    block: Block,
    count: number,
    literals: Uint8Array,
    output: Uint8Array,
    start: number,
  ): [literalsUsed: number, end: number] {
    const { view } = block;
    const [literalStates, offsetStates, matchStates] = this.#tables as [States, States, States];
    const { extraBits: literalBits, bases: literalBases } = ALPHABETS[0];
    const { bases: offsetBases } = ALPHABETS[1];
    const { extraBits: matchBits, bases: matchBases } = ALPHABETS[2];
    const bottom = 8 * block.at;
    let position = block.topOfStream(block.at, block.end);
    let [latest, second, third] = this.#recent;
    let [used, next] = [0, start];

    position -= highestBit(literalStates.length);
    let literal = literalStates[bitsAt(view, position, highestBit(literalStates.length))]!;
    position -= highestBit(offsetStates.length);
    let offset = offsetStates[bitsAt(view, position, highestBit(offsetStates.length))]!;
    position -= highestBit(matchStates.length);
    let match = matchStates[bitsAt(view, position, highestBit(matchStates.length))]!;

    for (let left = count; left > 0; left--) {
      let bits = symbolOf(offset);
      position -= bits;
      const offsetValue = offsetBases[bits]! + manyBitsAt(view, position, bits);
      bits = matchBits[symbolOf(match)]!;
      position -= bits;
      const matchLength = matchBases[symbolOf(match)]! + bitsAt(view, position, bits);
      bits = literalBits[symbolOf(literal)]!;
      position -= bits;
      const literalLength = literalBases[symbolOf(literal)]! + bitsAt(view, position, bits);

      // With no literals, the latest distance would only lengthen the last match, so all move up.
      const choice = offsetValue > MAX_RECENT || literalLength > 0 ? offsetValue : offsetValue + 1;
      if (choice > 1) {
        let distance = offsetValue - MAX_RECENT;
        if (distance <= 0) distance = choice === 2 ? second : choice === 3 ? third : latest - 1;
        if (choice > 2) third = second;
        second = latest;
        latest = distance;
      }

      const matchStart = next + literalLength;
      check(
        position >= bottom &&
          used + literalLength <= literals.length &&
          matchStart + matchLength <= output.length &&
          latest > 0 &&
          latest <= matchStart,
      );
      copyLiterals(literals, used, output, next, literalLength);
      copyMatch(output, matchStart, latest, matchLength);
      used += literalLength;
      next = matchStart + matchLength;

      if (left === 1) break;
      position -= bitCountOf(literal);
      literal = literalStates[baseOf(literal) + bitsAt(view, position, bitCountOf(literal))]!;
      position -= bitCountOf(match);
      match = matchStates[baseOf(match) + bitsAt(view, position, bitCountOf(match))]!;
      position -= bitCountOf(offset);
      offset = offsetStates[baseOf(offset) + bitsAt(view, position, bitCountOf(offset))]!;
    }
    check(position === bottom);
    this.#recent = [latest, second, third];
    return [used, next];
  }
}
