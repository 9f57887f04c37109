import { ALWAYS_SIMD, libraryWith } from './library.js';

// What the library expects of each program, as sums of its costs.

/** What a run's calls of loops are expected to take, in SIMD and in JavaScript. */
async function estimatesWith(costs) {
  const { names, prepare, Runner, COSTS, isJavaScriptCore } = await libraryWith({
    ...costs,
    ...ALWAYS_SIMD,
  });
  const { breakEven, run } = Runner.prototype;
  const plans = new Map();
  let estimate;
  Runner.prototype.breakEven = function (...args) {
    plans.set(this, args);
    return breakEven.apply(this, args);
  };
  Runner.prototype.run = function (count) {
    const [scalarCost, startCost, movingCost] = plans.get(this);
    const start = this.callCost + startCost;
    estimate.simd += start + count * (this.costIn(false) * this.weight + movingCost);
    estimate.scalar +=
      count * scalarCost * this.weight * (isJavaScriptCore() ? COSTS.shareInJavaScriptCore : 1);
    return run.call(this, count);
  };
  return names.flatMap((name) =>
    [false, true].map((fastMath) => {
      estimate = { name, fastMath, simd: 0, scalar: 0 };
      prepare(name, fastMath).run();
      return estimate;
    }),
  );
}

/** All but the unit, and what is no cost. */
export const fittedKeys = (costs) =>
  Object.keys(costs).filter((key) => key !== 'simple' && key !== 'margin');

const NUDGE = 1e-3;

/** For each program that lanes can do, with and without `fastMath`: what each of these costs adds to its estimates. */
export async function estimatesOf() {
  const { COSTS: costs } = await libraryWith({});
  const all = await estimatesWith({});
  for (const estimate of all) estimate.parts = [];
  for (const key of fittedKeys(costs)) {
    const nudged = await estimatesWith({ [key]: costs[key] * (1 + NUDGE) });
    for (const [at, { simd, scalar, parts }] of all.entries())
      parts.push({
        simd: (nudged[at].simd - simd) / NUDGE,
        scalar: (nudged[at].scalar - scalar) / NUDGE,
      });
  }
  return all.filter(({ scalar }) => scalar > 0);
}
