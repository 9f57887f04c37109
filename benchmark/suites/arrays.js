import { memoryInUse, require } from '../node-support.js';
import {
  FIELDS,
  nextFactor,
  particleData,
  particleSteps,
  sampleOf,
  stepping,
  warmFactory,
} from '../particles.js';

const MILLION = 1_000_000;
/** Contenders for `at` and `forEach`, with and without code generation. */
function ours(fields, build, { at, forEach }) {
  const contender = (codegen, step) => async () => {
    const [array, sample] = build(await warmFactory(codegen, fields));
    return stepping(step, array, sample);
  };
  return {
    at: contender(true, at),
    forEach: contender(true, forEach),
    'at, no codegen': contender(false, at),
    'forEach, no codegen': contender(false, forEach),
  };
}

const move = {
  ...particleSteps,
  three([position, velocity], dt) {
    for (let i = 0; i < position.count; i++) {
      position.setXYZ(
        i,
        position.getX(i) + velocity.getX(i) * dt,
        position.getY(i) + velocity.getY(i) * dt,
        position.getZ(i) + velocity.getZ(i) * dt,
      );
    }
  },
  objects(particles, dt) {
    for (let i = 0; i < particles.length; i++) {
      const p = particles[i];
      p.x += p.vx * dt;
      p.y += p.vy * dt;
      p.z += p.vz * dt;
    }
  },
  stdlib(particles, dt) {
    for (let i = 0; i < particles.length; i++) {
      const p = particles.get(i);
      p.x += p.vx * dt;
      p.y += p.vy * dt;
      p.z += p.vz * dt;
    }
  },
};

function overParticles(count) {
  return (Particle, data = particleData(count)) => [
    Particle.view(data, { byteStride: 32 }),
    sampleOf(data),
  ];
}

function structArray(fields, buffer) {
  const Struct = require('@stdlib/dstructs-struct')(
    fields.map((name) => ({ name, type: 'float32' })),
  );
  return new (require('@stdlib/array-struct-factory')(Struct))(buffer);
}

/** stdlib takes microseconds a record, so it moves a hundredth of them and is scaled up. */
async function scaled(factor, step, subject, sample) {
  step(subject, nextFactor());
  const check = sample();
  let best = Infinity;
  for (let pass = 0; pass < 5; pass++) {
    const start = performance.now();
    step(subject, nextFactor());
    best = Math.min(best, performance.now() - start);
  }
  return { value: (best * 1e6 * factor) / MILLION, check };
}

const hand =
  (count) =>
  (data = particleData(count)) =>
    stepping(move.hand, data, sampleOf(data));

const particleStep = {
  hand: hand(MILLION),
  ...ours(FIELDS, overParticles(MILLION), move),
  async 'three.js'(data = particleData(MILLION)) {
    const { InterleavedBuffer, InterleavedBufferAttribute } = await import('three');
    const buffer = new InterleavedBuffer(data, 8);
    const attributes = [0, 3].map((offset) => new InterleavedBufferAttribute(buffer, 3, offset));
    return stepping(move.three, attributes, sampleOf(data));
  },
  objects(data = particleData(MILLION)) {
    const particles = Array.from({ length: MILLION }, (_, i) => {
      const [x, y, z, vx, vy, vz] = data.subarray(i * 8, i * 8 + 6);
      return { x, y, z, vx, vy, vz };
    });
    return stepping(move.objects, particles, () => [
      particles[1].x,
      particles[1].y,
      particles[1].z,
    ]);
  },
  stdlib: (data = particleData(MILLION / 100)) =>
    scaled(100, move.stdlib, structArray([...FIELDS, 'u', 'v'], data.buffer), sampleOf(data)),
};

const gain = {
  at(frames, level) {
    for (let i = 0; i < frames.length; i++) {
      const frame = frames.at(i);
      frame.left *= level;
      frame.right *= level;
    }
  },
  forEach(frames, level) {
    frames.forEach((frame) => {
      frame.left *= level;
      frame.right *= level;
    });
  },
  hand([left, right], level) {
    for (let i = 0; i < left.length; i++) {
      left[i] *= level;
      right[i] *= level;
    }
  },
  three([left, right], level) {
    for (let i = 0; i < left.count; i++) {
      left.setX(i, left.getX(i) * level);
      right.setX(i, right.getX(i) * level);
    }
  },
  objects(frames, level) {
    for (let i = 0; i < frames.length; i++) {
      const frame = frames[i];
      frame.left *= level;
      frame.right *= level;
    }
  },
  stdlib(frames, level) {
    for (let i = 0; i < frames.length; i++) {
      const frame = frames.get(i);
      frame.left *= level;
      frame.right *= level;
    }
  },
};

const channels = () => [0.25, 0.5].map((level) => new Float32Array(MILLION).fill(level));
const levelsOf =
  ([left, right]) =>
  () => [left[1], right[1]];

const stereoGain = {
  hand: (data = channels()) => stepping(gain.hand, data, levelsOf(data)),
  ...ours(
    ['left', 'right'],
    (Frame, data = channels()) => [Frame.planar(data), levelsOf(data)],
    gain,
  ),
  async 'three.js'(data = channels()) {
    const { InterleavedBuffer, InterleavedBufferAttribute } = await import('three');
    const attributes = data.map(
      (c) => new InterleavedBufferAttribute(new InterleavedBuffer(c, 1), 1, 0),
    );
    return stepping(gain.three, attributes, levelsOf(data));
  },
  objects() {
    const frames = Array.from({ length: MILLION }, () => ({ left: 0.25, right: 0.5 }));
    return stepping(gain.objects, frames, () => [frames[1].left, frames[1].right]);
  },
  stdlib(data = new Float32Array(MILLION / 50).map((_, i) => (i % 2 ? 0.5 : 0.25))) {
    return scaled(100, gain.stdlib, structArray(['left', 'right'], data.buffer), () => [
      data[2],
      data[3],
    ]);
  },
};

function byteLayout(byteOffset, littleEndian) {
  const build = () => {
    const view = new DataView(new ArrayBuffer(byteOffset + MILLION * 32), byteOffset);
    for (let i = 0; i < MILLION * 8; i++) view.setFloat32(i * 4, i % 7, littleEndian);
    return [view, () => [32, 36, 40].map((at) => view.getFloat32(at, littleEndian))];
  };
  const byHand = (view, dt) => {
    const le = littleEndian;
    for (let i = 0, end = view.byteLength; i < end; i += 32) {
      view.setFloat32(i, view.getFloat32(i, le) + view.getFloat32(i + 12, le) * dt, le);
      view.setFloat32(i + 4, view.getFloat32(i + 4, le) + view.getFloat32(i + 16, le) * dt, le);
      view.setFloat32(i + 8, view.getFloat32(i + 8, le) + view.getFloat32(i + 20, le) * dt, le);
    }
  };
  const asArray = (Particle, [view, sample] = build()) => [
    Particle.view(view, { byteStride: 32, littleEndian }),
    sample,
  ];
  const { at, forEach } = ours(FIELDS, asArray, move);
  return {
    per: MILLION,
    checkRuns: 1,
    contenders: { hand: () => stepping(byHand, ...build()), at, forEach },
    targets: ['at', 'forEach'].map((who) => ({ who, atMost: 1.5, of: 'hand' })),
  };
}

const loopCase = (contenders) => ({
  per: MILLION,
  checkRuns: 1,
  contenders,
  targets: [
    ...['at', 'forEach'].flatMap((who) => [
      { who, atMost: 1.3, of: 'hand' },
      { who, faster: 1, than: ['three.js', 'objects', 'stdlib'] },
    ]),
    ...['at, no codegen', 'forEach, no codegen'].map((who) => ({ who, atMost: 2.5, of: 'hand' })),
  ],
});

const sizes = (contender) => ({
  '1,000,000': () => contender(MILLION),
  '10,000,000': () => contender(10 * MILLION),
});

export default [
  {
    title: 'Loops over 1,000,000 records',
    unit: 'ns a record',
    runtimes: ['current', 'machine'],
    cases: {
      'particle step': loopCase(particleStep),
      'planar gain': loopCase(stereoGain),
      'unaligned step': byteLayout(1, true),
      'big-endian step': byteLayout(0, false),
    },
  },
  {
    title: 'Ten times the records',
    cases: {
      'particle step with `at`, a record': {
        per: { '1,000,000': MILLION, '10,000,000': 10 * MILLION },
        checkRuns: 1,
        contenders: sizes((count) => ours(FIELDS, overParticles(count), move).at()),
        targets: [{ who: '10,000,000', atMost: 1.5, of: '1,000,000' }],
      },
      'making a view': {
        contenders: sizes(async (count) => {
          const [Particle, data] = [await warmFactory(true, FIELDS), particleData(count)];
          return (repeats) => {
            let sum = 0;
            for (let i = 0; i < repeats; i++)
              sum += Particle.view(data, { byteStride: 32 }).at(1).x;
            return sum;
          };
        }),
        targets: [{ who: '10,000,000', atMost: 1.5, of: '1,000,000' }],
      },
    },
  },
  {
    title: 'Memory beyond the buffer',
    unit: 'bytes',
    cases: {
      'one view': {
        rounds: 1,
        contenders: sizes(async (count) => {
          const [Particle, data] = [await warmFactory(true, FIELDS), particleData(count)];
          const before = memoryInUse();
          const views = Array.from({ length: 10_000 }, () =>
            Particle.view(data, { byteStride: 32 }),
          );
          return { value: (memoryInUse() - before) / views.length, check: views[9].at(1).x };
        }),
        targets: [{ who: '10,000,000', atMost: 1.1, of: '1,000,000' }],
      },
    },
  },
];
