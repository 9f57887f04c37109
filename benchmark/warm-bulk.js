import { stepping } from './particles.js';
import { loadCore, OTHER_DTYPES } from './support.js';

/** A quarter turn and a step. Like factors of two, it gives every contender the very same values. */
export const TURN = Float32Array.of(0, 1, 0, 0, -1, 0, 0, 0, 0, 0, 1, 0, 2, 1, 0, 1);

export const ramp = (Class, length) => Class.from({ length }, (_, i) => ((i * 7919) % 1009) - 500);

/** The bulk functions and the core, after a dozen other types have been through them. */
export async function warmBulk() {
  const { namedtypedtuple } = await loadCore();
  const bulk = await import('../dist/bulk.js');
  OTHER_DTYPES.forEach((dtype, index) => {
    const Other = namedtypedtuple(['x', 'y', `other${index}`], { dtype });
    for (const length of [20, 1000]) {
      const [a, b] = [Other.array(length), Other.array(length, { planar: true })];
      for (let pass = 0; pass < 5; pass++) {
        bulk.clamp(bulk.addScaled(bulk.scale(bulk.add(a, 1), 2), b, 0.5), 0, 9);
        bulk.normalize(bulk.transform(bulk.multiply(bulk.convert(b, a), a), TURN));
        for (const reduce of [bulk.bounds, bulk.peak, bulk.sum, bulk.rms]) reduce(a);
        bulk.sortBy(a, 'x');
      }
    }
  });
  return { ...bulk, namedtypedtuple };
}

export const checksum = (values) =>
  values.reduce((sum, value, i) => sum + value * ((i % 13) + 1), 0);

/** Times `step(factor)`. The check is of its first result, or else of what `values` gives. */
export function timing(step, values) {
  let result;
  let check;
  const run = stepping((_, factor) => {
    result = step(factor);
  });
  return (count) => {
    run(count);
    check ??= checksum(values?.(result) ?? result);
    return check;
  };
}
