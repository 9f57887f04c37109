// Single tuples, for the suites `tuples` and `engines`.
import { loadCore, OTHER_DTYPES } from './support.js';

/** A factory of three float64 fields, after a dozen other types have been used. */
export async function warmPoint() {
  const { namedtypedtuple } = await loadCore();
  for (const [index, dtype] of OTHER_DTYPES.entries()) {
    const Other = namedtypedtuple(['x', 'y', 'z', `other${index}`], { dtype });
    for (let i = 0; i < 100; i++) Other.of(1, 2, 3, i).x += 1;
  }
  return namedtypedtuple(['x', 'y', 'z']);
}

export function bareOf(x, y, z) {
  const array = new Float64Array(3);
  array[0] = x;
  array[1] = y;
  array[2] = z;
  return array;
}

export const poolOf = (create) =>
  Array.from({ length: 64 }, (_, i) => create(i + 0.5, i + 1.5, i + 2.5));

export const rotateByName = (pool) => (count) => {
  let sum = 0;
  for (let i = 0; i < count; i++) {
    const p = pool[i & 63];
    const { x, y, z } = p;
    p.x = y;
    p.y = z;
    p.z = x;
    sum += x;
  }
  return sum;
};

export const rotateByIndex = (pool) => (count) => {
  let sum = 0;
  for (let i = 0; i < count; i++) {
    const p = pool[i & 63];
    const x = p[0];
    const y = p[1];
    const z = p[2];
    p[0] = y;
    p[1] = z;
    p[2] = x;
    sum += x;
  }
  return sum;
};

/** Keeps what it makes for a while, so that no allocation is optimised away. */
export function creating(create) {
  const kept = new Array(64).fill(null);
  return (count) => {
    for (let i = 0; i < count; i++) kept[i & 63] = create(i);
    return kept.reduce((sum, p) => sum + (p?.[1] ?? p?.y ?? 0), 0);
  };
}
