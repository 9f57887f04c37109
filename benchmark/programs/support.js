// A program has `setUp`, which gives its arguments, `named`, which is written as a user would, and
// its hand-indexed twins `interleaved` and `planar`, which get typed arrays in place of each array.

/** Evenly spread numbers from 0 up to 1, the same in every engine. */
export function randomNumbers(seed = 1) {
  let state = seed;
  return () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return (state >>> 8) / 2 ** 24;
  };
}

export const times = (count, create) => Array.from({ length: count }, (_, i) => create(i));
