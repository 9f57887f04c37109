import { namedtypedtuple } from 'named-typed-tuple';
import { kernel } from 'named-typed-tuple/kernel';
import { vectorMath } from 'named-typed-tuple/math';
import { list, struct } from 'named-typed-tuple/struct';
import { detach } from '../support/index.js';
import { chooser } from './random.js';

// Random arguments for the functions of random-functions.js. All records have the same names.

const ENCODINGS = [
  ...['float32', 'float32', 'float64', 'int32', 'uint32', 'int16', 'uint8', 'uint8c'].map(
    (dtype) => ({ dtype }),
  ),
  { dtype: 'int16', normalized: 'pcm' },
  { dtype: 'uint8', normalized: true },
  { dtype: 'int8', normalized: true },
];
const NUMBERS = [0, -0, 1, -1, 0.5, 2, 3, -2.75, 100, 300, 1e-3, 1e10, Number.NaN, Infinity];
const Vec = namedtypedtuple(['x', 'y', 'z'], { dtype: 'float32', name: 'Vec' });
const Wide = namedtypedtuple(['x', 'y', 'z'], { name: 'Wide' });

const TYPES = Array.from({ length: 24 }, (_, seed) => {
  const { pick } = chooser(seed);
  const scalar = ({ dtype, normalized } = pick(ENCODINGS)) => ({ type: dtype, normalized });
  const vector = () => ({ type: Vec, ...pick(ENCODINGS) });
  const fields = {
    mass: scalar(),
    position: vector(),
    alive: 'bool',
    velocity: vector(),
    weights: { ...scalar(), length: 3 },
    joints: { type: struct({ angle: scalar(), tip: vector() }), length: 2 },
    big: 'int64',
  };
  return struct(fields, {
    name: 'Body',
    ...pick([{}, {}, { layout: 'packed' }, { layout: 'packed', littleEndian: false }]),
  });
});

function itemOf({ pick, chance, fraction, below, times }) {
  const number = () => (chance(0.2) ? pick(NUMBERS) : Math.round(fraction() * 64 - 32) / 8);
  const vector = () => times(3, number);
  return {
    mass: number(),
    position: vector(),
    alive: chance(0.5),
    velocity: vector(),
    weights: vector(),
    joints: times(2, () => ({ angle: number(), tip: vector() })),
    big: BigInt(below(100)),
  };
}

function bodiesOf(random) {
  const { pick, below, chance, times } = random;
  const type = pick(TYPES);
  const items = times(chance(0.1) ? below(3) : 3 + below(4), () => itemOf(random));
  const listOf = (planar) => {
    const bodies = list(type, { planar });
    bodies.push(...items);
    return bodies;
  };
  const inside = (source, options) => {
    const bodies = type.view(source, { ...options, length: items.length });
    for (const [index, item] of items.entries()) bodies.set(index, item);
    return bodies;
  };
  return pick([
    () => type.array(items),
    () => type.array(items, { planar: true }),
    () => listOf(false),
    () => listOf(false),
    () => listOf(true),
    () => listOf(chance(0.5)).subarray(),
    () =>
      inside(new ArrayBuffer(4000), {
        byteOffset: pick([1, 8]),
        byteStride: type.byteLength + pick([3, 16]),
      }),
    () => {
      random.memory ??= new WebAssembly.Memory({ initial: 1 });
      return inside(random.memory, { byteOffset: below(2) * 8 });
    },
  ])();
}

/** What two runs must agree on. Any NaN is as good as another, as in the language. */
export function snapshot(value, seen = []) {
  if (typeof value === 'function') return `function ${value.name}`;
  if (typeof value !== 'object' || value === null) return value;
  if (seen.includes(value)) return `object ${seen.indexOf(value)}`;
  seen.push(value);
  try {
    if (value.toJSON) return value.toJSON();
    return Object.entries(value).map(([key, inner]) => [key, snapshot(inner, seen)]);
  } catch (error) {
    return `lost: ${error.name}`;
  }
}

const nudge = kernel(
  (body, amount = 1) => {
    body.mass += amount;
    if (body.mass > 2) return body.position;
    return body.velocity;
  },
  { onFallback: 'ignore' },
);

/** The arguments for one seed, and all that a run may change or show. */
export function randomData(seed) {
  const random = chooser(seed);
  const { pick, chance, below, times } = random;
  const a = bodiesOf(random);
  const b = pick([() => a, () => a.subarray(1), () => bodiesOf(random), () => bodiesOf(random)])();
  const points = chance(0.3)
    ? a.attributes.position
    : Vec.array(
        times(4, () => itemOf(random).position),
        { planar: chance(0.5), ...pick(ENCODINGS) },
      );
  const tuple = pick([Vec, Wide]).of(3, -1, 0.5);
  if (chance(0.1)) tuple.sort();
  const record = a.length > 0 && chance(0.5) ? a.at(-1) : pick(TYPES)(itemOf(random));
  const world = { bodies: b, scale: pick(NUMBERS), time: 0, up: Vec.of(0, 1, 0) };
  const table = Float64Array.of(2, 0, 1, 0.5);
  const log = [];

  const disturbances = [
    () => a.push?.(itemOf(random), itemOf(random), itemOf(random)),
    () => a.reserve?.(4 * a.capacity + 1),
    () => a.pop?.(),
    () => b.clear?.(),
    () => random.memory?.grow(1),
    () => tuple.reverse(),
    () => Object.assign(world, { bodies: a, scale: pick([2, '3', undefined]) }),
    () => a.at(0, record),
    () =>
      a.at(
        0,
        log.findLast((entry) => entry?.mass !== undefined),
      ),
    () =>
      !a.push &&
      a.channels &&
      a.rebind(Object.values(a.channels).map((channel) => channel.slice().reverse())),
    () => chance(0.4) && detach((pick([a, b]).channels?.mass ?? a).buffer),
    () => chance(0.2) && detach(pick([tuple, table, points.channels?.y ?? tuple]).buffer),
  ];
  /** Other code, which may do anything. */
  function other(...given) {
    log.push(...given);
    try {
      if (log.length < 200 && chance(0.3)) pick(disturbances)();
    } catch {
      // It would not work on this layout.
    }
    return below(3);
  }
  const sly = {
    valueOf: other,
    get x() {
      return other();
    },
    y: 1,
    z: 2,
  };
  if (chance(0.1))
    Object.defineProperty(world, 'time', { get: other, set: other, enumerable: false });

  return {
    args: [
      a,
      b,
      points,
      tuple,
      record,
      world,
      table,
      pick(NUMBERS),
      other,
      sly,
      nudge,
      vectorMath(pick([Vec, Wide])),
    ],
    state: (result) => snapshot([result, a, b, points, tuple, record, world, table, log]),
  };
}
