import { namedtypedtuple } from 'named-typed-tuple';
import { arena } from 'named-typed-tuple/bulk';
import { list, struct } from 'named-typed-tuple/struct';
import { chooser } from './random.js';

// Random arguments for the loops of simd-functions.js.

const integers = ['int8', 'uint8', 'uint8c', 'int16', 'uint16', 'int32', 'uint32'];
export const ENCODINGS = [
  ...['float32', 'float32', 'float32', 'float64', 'float64', ...integers].map((type) => ({ type })),
  ...['int8', 'uint8', 'int16', 'uint16', 'int32'].flatMap((type) => [
    { type, normalized: true },
    { type, normalized: 'pcm' },
  ]),
];

const ODD = [0, -0, Number.NaN, Infinity, -Infinity, 0.5, -0.5, 2.5, 1e-40, 2 ** 31, 1 - 2 ** 32];
const LARGE = [255.5, -32768.5, 2 ** 24 + 1, 2 ** 31 - 1, -(2 ** 31), 1e10, -3e38, 2 ** 60];

/** Records with the fields p, q, r, s, flag and w[3]. */
export function randomType({ pick, chance }, encodings = ENCODINGS) {
  const same = chance(0.4) && pick(encodings);
  const scalar = () => same || pick(encodings);
  const fields = { p: scalar(), q: scalar(), r: scalar(), s: scalar() };
  const rest = { w: { ...scalar(), length: 3 }, flag: 'bool' };
  return struct({ ...fields, ...rest }, chance(0.25) ? { layout: 'packed' } : {});
}

const Pair = namedtypedtuple(['x', 'y'], { dtype: 'float32' });

// Each arena reserves address space, so all runs share these: one for the function, one for the kernel,
// and the same in shared memory.
const MEMORIES = [false, false, true, true].map((shared) =>
  arena(2 ** 20, { shared }).array(Pair, 2 ** 17),
);

export function numberOf({ pick, chance, fraction, below }, isTame) {
  if (isTame) return below(33) - 16;
  if (chance(0.04)) return pick(chance(0.5) ? ODD : LARGE);
  return chance(0.3) ? below(600) - 300 : fraction() * 4 - 2;
}

/**
 * The arguments for one seed, in memory number `side`; from 2 on, all memory is shared. `values` gives all that a run may change.
 * Tame numbers are small integers.
 */
export function simdData(seed, types, length, side, isTame = false) {
  const random = chooser(seed);
  const { pick, chance, below, times } = random;
  const number = () => numberOf(random, isTame);
  const { data } = MEMORIES[side];
  const where = pick(['arena', 'arena', 'arena', 'ordinary', 'mixed', 'shared']);
  const shared = side >= 2;
  const areas = [];
  let free = data.byteOffset;
  const take = (byteLength) => {
    const inArena = where === 'arena' || (where === 'mixed' && chance(0.5));
    const size = 8 * Math.ceil(byteLength / 8) + 16;
    const Buffer = shared || where === 'shared' ? SharedArrayBuffer : ArrayBuffer;
    const area = inArena
      ? new Uint8Array(data.buffer, free, size)
      : new Uint8Array(new Buffer(size));
    free += size;
    areas.push(area.fill(0x5a));
    return [area.buffer, area.byteOffset + 8];
  };
  const item = () => ({
    p: number(),
    q: number(),
    r: number(),
    s: number(),
    w: times(3, number),
    flag: chance(0.5),
  });
  const viewOf = (type, count) => {
    const byteStride = type.byteLength + pick([0, 0, 0, 8, 3]);
    const [buffer, start] = take(count * byteStride);
    return type.view(buffer, { byteOffset: start + pick([0, 0, 0, 1]), byteStride, length: count });
  };
  const planarOf = (type, count) => {
    const records = type.array(count, { planar: true });
    const moved = (channel) => new channel.constructor(...take(channel.byteLength), channel.length);
    records.rebind(Object.values(records.channels).map(moved));
    return records;
  };
  const listOf = (type, count) => {
    const records = list(type, { planar: chance(0.5), shared });
    for (let index = 0; index < count; index++) records.push(type());
    return records;
  };
  const recordsOf = (type, count) => {
    const records = pick([viewOf, viewOf, viewOf, planarOf, planarOf, listOf])(type, count);
    for (let index = 0; index < count; index++) records.set(index, item());
    return records;
  };

  const a = recordsOf(types[0], length);
  const other = () => recordsOf(types[1], Math.max(length + pick([0, 0, 0, 5, -6]), 0));
  const b = chance(0.15) ? a.subarray(below(3)) : other();
  const c = chance(0.15) ? a.subarray(0, 24) : recordsOf(types[1], 1 + below(24));
  const Typed = pick([Float32Array, Float64Array, Uint8ClampedArray, Int16Array]);
  const out = new Typed(...take(8 * length + 64), length + 8);
  const weights = chance(0.1) ? out : new Typed(...take(8 * length + 512), length + 64);
  for (const index of weights.keys()) weights[index] = number();
  const options = { gain: number(), isOn: chance(0.5), shift: pick([0, 1, 2, 2, 3, -1, 0.5]) };
  return {
    args: [a, b, c, out, weights, number(), options],
    values: () => [a, b, c].map((records) => records.toJSON()).concat([[...out], [...weights]]),
    /** The bytes around and between the values. */
    gaps() {
      for (const records of [a, b, c]) records.fill(types[0]().toJSON());
      for (const view of [out, weights]) view.fill(0);
      return areas.map((area) => Buffer.from(area).toString('latin1'));
    },
  };
}
