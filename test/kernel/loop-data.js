import { chooser } from './random.js';

// Random arguments for the loops of loop-functions.js. Arrays often lie side by side, and may be one.

const FIELDS = {
  p: 'float32',
  mac: { type: 'uint8', length: 6 },
  vlan: { type: 'uint32', bits: 12 },
  tag: { type: 'uint32', bits: 4 },
  q: 'int16',
  u: 'uint16',
  state: { type: 'uint8', enum: ['idle', 'run', 'rest'] },
};
const BYTES = 2 ** 18;

/** Gives the function that makes the arguments of a seed, with these functions of the library. */
export function loopData({ struct, arena, kernel }) {
  const types = [struct(FIELDS), struct(FIELDS), struct(FIELDS, { layout: 'packed' })];
  const Byte = struct({ value: 'uint8' });
  const eases = [undefined, Math.abs, kernel((x) => x + 1)];
  const error = new Error('given');
  /** By their sides, since each arena reserves address space. */
  const arenas = new Map();

  function memoryOf(side, inArena, shared) {
    if (!inArena) return new Uint8Array(new (shared ? SharedArrayBuffer : ArrayBuffer)(BYTES));
    const key = `${side} ${shared}`;
    if (!arenas.has(key)) arenas.set(key, arena(BYTES, { shared }).array(Byte, BYTES).bytes);
    return arenas.get(key).fill(0);
  }

  /** `side` tells apart the copies that are in use at once. */
  return (seed, side, isShared = false) => {
    const { pick, chance, below, times } = chooser(seed + 2 ** 20);
    const [w, h] = [pick([1, 2, 5, 9, 170]), 3 + below(14)];
    const n = pick([below(20), 100 + below(60), 600 + below(9)]);
    const length = Math.max(2 * n + 4, w * (h + 1) + h + 2) - (chance(0.05) ? n + 9 : 0);
    const memory = memoryOf(side, chance(0.6), chance(0.3) || isShared);
    let free = memory.byteOffset;
    const take = (bytes) => {
      free += 4 * Math.ceil(bytes / 4);
      return [memory.buffer, free - 4 * Math.ceil(bytes / 4)];
    };
    const type = pick(types);
    const recordsOf = () => {
      const count = Math.max(length, 2);
      let records = type.array(count, { planar: true });
      const moved = (own) => new own.constructor(...take(own.byteLength), own.length);
      if (chance(0.3)) records.rebind(Object.values(records.channels).map(moved));
      else {
        const [buffer, byteOffset] = take(count * type.byteLength);
        records = type.view(buffer, { byteOffset, length: count });
      }
      records.forEach((_, index) => {
        const [p, vlan, tag, q, u, state, ...mac] = times(12, () => below(16));
        records.set(index, { p, vlan, tag, q: q - 8, u, state: state % 3, mac });
      });
      return records;
    };
    const numbersOf = (count) => {
      const Typed = pick([Float32Array, Int16Array, Float64Array]);
      take(free % Typed.BYTES_PER_ELEMENT);
      const numbers = new Typed(...take(count * Typed.BYTES_PER_ELEMENT), count);
      for (let index = 0; index < count; index++) numbers[index] = below(16);
      return numbers;
    };

    const a = recordsOf();
    const b = chance(0.2) ? a.subarray(below(2)) : recordsOf();
    const dst = numbersOf(Math.max(length, 4));
    const src = chance(0.2) ? dst.subarray(pick([0, 0, 1, w])) : numbersOf(Math.max(length, 4));
    const table = numbersOf(16);
    const links = Int32Array.from({ length: 16 }, (_, at) => below(at + 1) - 1);
    const options = {
      ...{ n, error, seen: 0, step: 1 + below(2), gain: below(9), isOn: chance(0.5) },
      name: pick(['idle', 'rest', 'run', 2, 'walk']),
    };
    const sun = pick([a, b, b]).at(0);
    return {
      args: [
        a,
        b,
        src,
        dst,
        table,
        links,
        n,
        w,
        h,
        pick([0, 0, 1, 2, -1]),
        options,
        sun,
        pick(eases),
        error,
      ],
      state: () => [
        Buffer.from(memory.subarray(0, free - memory.byteOffset)).toString('hex'),
        options.seen,
      ],
    };
  };
}
