import { kernel } from 'named-typed-tuple/kernel';

/** From 1, where two channels are the same sound, to -1, where they cancel. Silence gives 0. */
export const correlationOf = kernel(
  (frames) => {
    let [both, lefts, rights] = [0, 0, 0];
    for (const { left, right } of frames) {
      both += left * right;
      lefts += left * left;
      rights += right * right;
    }
    return both === 0 ? 0 : both / Math.sqrt(lefts * rights);
  },
  { fastMath: true },
);
