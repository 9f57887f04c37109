/** Seeded choices. */
export function chooser(seed) {
  let state = Math.imul(seed + 1, 0x9e3779b1);
  const fraction = () => {
    state = (state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(state ^ (state >>> 15), state | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return ((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32;
  };
  const below = (count) => Math.floor(fraction() * count);
  const pick = (list) => list[below(list.length)];
  return {
    fraction,
    below,
    pick,
    chance: (odds) => fraction() < odds,
    times: (count, create) => Array.from({ length: count }, (_, index) => create(index)),
    /** Runs one of `[weight, action]`. */
    oneOf(...options) {
      let left = fraction() * options.reduce((sum, [weight]) => sum + weight, 0);
      for (const [weight, action] of options) {
        left -= weight;
        if (left < 0) return action();
      }
    },
  };
}

export const SEED = Number(process.env.SEED ?? 0) * 1e6;
export const runsOf = (usual) => Number(process.env.RUNS ?? usual);

/** It does nothing, but looks like enough work to split however few records there are. */
export const BALLAST = 'for (let round = 0; round < 1e9; round++) { if (round >= 0) break; }';
