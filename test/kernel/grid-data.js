import { namedtypedtuple } from 'named-typed-tuple';
import { arena } from 'named-typed-tuple/bulk';
import { struct } from 'named-typed-tuple/struct';
import { chooser } from './random.js';
import { numberOf } from './simd-data.js';

// Random arguments for the loops of grid-functions.js.

const TYPED = [
  Float32Array,
  Float32Array,
  Float64Array,
  Uint8Array,
  Uint8ClampedArray,
  Int16Array,
  Uint16Array,
  Int32Array,
];
const KINDS = ['air', 'sand', 'rock'];
const CELLS = [
  ['float32', 'uint8', 'float32'],
  ['int16', 'float64', 'uint8'],
].map(([p, q, s]) => struct({ p, q, s, id: 'uint16', kind: { type: 'uint8', enum: KINDS } }));
const Quad = namedtypedtuple(['a', 'b', 'c', 'd'], { dtype: 'float32' });
const Byte = struct({ value: 'uint8' });
const BYTES = 2 ** 19;

/** Each arena reserves address space, so there is one for each side, and the same in shared memory. */
const ARENAS = [false, false, true, true].map(
  (shared) => arena(BYTES, { shared }).array(Byte, BYTES).bytes,
);

/** `side` tells apart the copies that are in use at once. `state` gives all that a run may change. */
export function gridData(seed, side, { isTame = false, isShared = false } = {}) {
  const random = chooser(seed + 2 ** 21);
  const { pick, chance, below, times } = random;
  const isWhole = isTame || chance(0.4);
  const number = () => numberOf(random, isWhole);
  const [w, h] = [pick([3, 32, 64, 128, 40 + below(120), 40 + below(120)]), 3 + below(6)];
  const n = chance(0.9) ? w * h : below(12);
  const length = pick([w * h, w * h, w * h + 3, 2 * w * h + 9, 2 * w * h + 9, w * h - 5]);
  const where = pick(['arena', 'arena', 'ordinary', 'ordinary', 'mixed', 'shared']);
  const home = ARENAS[side + 2 * isShared];
  let free = home.byteOffset;
  const areas = [];
  const take = (bytes) => {
    const size = 8 * Math.ceil(bytes / 8) + 16;
    const own = where === 'mixed' ? pick(['arena', 'ordinary', 'shared']) : where;
    const Buffer = isShared || own === 'shared' ? SharedArrayBuffer : ArrayBuffer;
    const area =
      own === 'arena' ? new Uint8Array(home.buffer, free, size) : new Uint8Array(new Buffer(size));
    free += size;
    areas.push(area.fill(0x5a));
    return [area.buffer, area.byteOffset + 8];
  };
  const arrays = [];
  const numbersOf = (Typed, count, next = number) => {
    const numbers = new Typed(...take(count * Typed.BYTES_PER_ELEMENT), count);
    for (let index = 0; index < count; index++) numbers[index] = next();
    arrays.push(numbers);
    return numbers;
  };
  const anyTyped = () => pick(isTame ? TYPED.filter((one) => one !== Uint16Array) : TYPED);

  const Typed = anyTyped();
  let [src, dst] = [Typed, chance(0.6) ? Typed : anyTyped()].map((own) => numbersOf(own, length));
  if (chance(0.2)) {
    const gap = pick([0, 0, 1, 5, w, length]);
    const both = numbersOf(Typed, length + gap);
    [src, dst] = pick([
      [0, gap],
      [gap, 0],
    ]).map((start) => both.subarray(start, start + length));
  }
  const other = chance(0.1) ? dst : numbersOf(anyTyped(), length);
  const badShare = pick([0, 0, 0.01]);
  const keys = numbersOf(pick([Int32Array, Uint8Array, Float32Array]), length, () =>
    chance(badShare) ? pick([-1, 0.5, Number.NaN, 16, -0, 2 ** 32, 1e5]) : 1 + below(14),
  );
  const table = chance(0.05) ? dst.subarray(0, 16) : numbersOf(anyTyped(), 16);
  const list = times(16, number);
  if (chance(0.1)) list[below(16)] = pick([null, undefined, true]);

  const Cell = pick(CELLS);
  let cells = Cell.array(length, { planar: true });
  const moved = (own) => new own.constructor(...take(own.byteLength), own.length);
  if (chance(0.4)) cells.rebind(Object.values(cells.channels).map(moved));
  else {
    const [buffer, byteOffset] = take(length * Cell.byteLength);
    cells = Cell.view(buffer, { byteOffset, length });
  }
  for (let id = 0; id < length; id++)
    cells.set(id, { p: number(), q: number(), s: 0, id, kind: pick(KINDS) });

  const sizes = {
    w,
    h,
    n,
    r: below(4),
    step: 1 + below(3),
    shift: pick([0, 1, 2, 3, -1, w + 2, isTame ? 5 : 0.5]),
  };
  const k = chance(0.5) ? below(9) : number();
  return {
    args: [src, dst, other, keys, cells, table, list, Quad(times(4, number)), { ...sizes, k }],
    state: () => [
      arrays.map((numbers) => [...numbers]),
      list,
      cells.toJSON().flatMap(Object.values),
      areas.map((area) => [...area.subarray(0, 8), ...area.subarray(-8)].join()),
    ],
  };
}
