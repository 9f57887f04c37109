import { type States, statesOf } from './fse.ts';

// The three kinds of symbol in a sequence (RFC 8878, sections 3.1.1.3.2.1.1 and 3.1.1.3.2.2).

export interface Alphabet {
  /** By symbol: how many bits follow it, and what they are added to. */
  readonly extraBits: Uint8Array;
  readonly bases: Uint32Array;
  readonly maxAccuracy: number;
  readonly predefined: States;
}

const times = (count: number, value: number): number[] => Array<number>(count).fill(value);

/** Each symbol's range of values begins where the one before ends. */
function alphabet(least: number, extraBits: number[], maxAccuracy: number, predefined: States) {
  const bases = new Uint32Array(extraBits.length).fill(least);
  for (let at = 1; at < bases.length; at++) bases[at] = bases[at - 1]! + 2 ** extraBits[at - 1]!;
  return { extraBits: Uint8Array.from(extraBits), bases, maxAccuracy, predefined };
}

function createAlphabets(): readonly [Alphabet, Alphabet, Alphabet] {
  const literalLengths = alphabet(
    0,
    [...times(16, 0), 1, 1, 1, 1, 2, 2, 3, 3, 4, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16],
    9,
    statesOf(
      [4, 3, ...times(11, 2), 1, 1, 1, ...times(9, 2), 3, 2, ...times(5, 1), ...times(4, -1)],
      6,
    ),
  );
  const offsets = alphabet(
    1,
    [...times(32, 0).keys()],
    8,
    statesOf([...times(6, 1), 2, 2, 2, ...times(15, 1), ...times(5, -1)], 5),
  );
  const matchLengths = alphabet(
    3,
    [...times(32, 0), 1, 1, 1, 1, 2, 2, 3, 3, 4, 4, 5, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16],
    9,
    statesOf([1, 4, 3, ...times(6, 2), ...times(37, 1), ...times(7, -1)], 6),
  );
  return [literalLengths, offsets, matchLengths];
}

/** Literal lengths, offsets and match lengths: the order of their tables in a block. */
export const ALPHABETS = /* @__PURE__ */ createAlphabets();
