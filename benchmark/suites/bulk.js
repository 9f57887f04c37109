import { loadPeers } from '../support.js';
import { checksum, ramp, TURN, timing, warmBulk } from '../warm-bulk.js';

const runtimes = ['current', 'Chromium'];
const FRAMES = 128;
const XYZ = ['x', 'y', 'z'];
const STEREO = ['left', 'right'];
const PCM = { dtype: 'int16', normalized: 'pcm' };

/** The contenders `arena` and `ordinary`. `use` gets the functions, and a maker of arrays. */
function ours(fields, count, use, dtype = 'float32') {
  const contender = (inArena) => async () => {
    const bulk = await warmBulk();
    const P = bulk.namedtypedtuple(fields, { dtype });
    const memory = inArena && bulk.arena(count * fields.length * 16);
    const make = (options) => (memory ? memory.array(P, count, options) : P.array(count, options));
    return use(bulk, make);
  };
  return { arena: contender(true), ordinary: contender(false) };
}

const hand = {
  scale(data, k) {
    for (let i = 0; i < data.length; i++) data[i] *= k;
  },
  addScaled(data, other, k) {
    for (let i = 0; i < data.length; i++) data[i] += other[i] * k;
  },
  bounds(data) {
    let [minX, minY, minZ] = [Infinity, Infinity, Infinity];
    let [maxX, maxY, maxZ] = [-Infinity, -Infinity, -Infinity];
    for (let i = 0; i < data.length; i += 3) {
      const x = data[i];
      const y = data[i + 1];
      const z = data[i + 2];
      if (x < minX) minX = x;
      if (x > maxX) maxX = x;
      if (y < minY) minY = y;
      if (y > maxY) maxY = y;
      if (z < minZ) minZ = z;
      if (z > maxZ) maxZ = z;
    }
    return [minX, minY, minZ, maxX, maxY, maxZ];
  },
  transform(data, m) {
    const [xx, xy, xz, yx, yy, yz] = [m[0], m[1], m[2], m[4], m[5], m[6]];
    const [zx, zy, zz, tx, ty, tz] = [m[8], m[9], m[10], m[12], m[13], m[14]];
    for (let i = 0; i < data.length; i += 3) {
      const x = data[i];
      const y = data[i + 1];
      const z = data[i + 2];
      data[i] = xx * x + yx * y + zx * z + tx;
      data[i + 1] = xy * x + yy * y + zy * z + ty;
      data[i + 2] = xz * x + yz * y + zz * z + tz;
    }
  },
  split(samples, left, right) {
    for (let i = 0; i < left.length; i++) {
      left[i] = samples[2 * i] * 2 ** -15;
      right[i] = samples[2 * i + 1] * 2 ** -15;
    }
  },
  peak(data) {
    let most = 0;
    for (let i = 0; i < data.length; i++) {
      const level = Math.abs(data[i]);
      if (level > most) most = level;
    }
    return most;
  },
};

/** Inlined into the harness, a long loop may be left in V8's middle tier, which would flatter us. */
const alone = Object.fromEntries(
  Object.entries(hand).map(([name, loop]) => [name, new Proxy(loop, {})]),
);

const filled = (array, Class = Float32Array) => {
  for (const values of Object.values(array.channels ?? [array.data]))
    values.set(ramp(Class, values.length));
  return array;
};

function pcmCase(count, targets) {
  return {
    per: count,
    checkRuns: 1,
    contenders: {
      hand(samples = ramp(Int16Array, count * 2)) {
        const [left, right] = [new Float32Array(count), new Float32Array(count)];
        return timing(
          () => (count > FRAMES ? alone : hand).split(samples, left, right),
          () => right,
        );
      },
      ...ours(STEREO, count, ({ convert }, make) => {
        const [samples, floats] = [filled(make(PCM), Int16Array), make({ planar: true })];
        return timing(
          () => convert(floats, samples),
          () => floats.channels.right,
        );
      }),
    },
    targets,
  };
}

function pointCases(count) {
  const floats = () => ramp(Float32Array, count * 3);
  /** A contender that changes the floats by the step that `prepare` gives. */
  const changing =
    (prepare) =>
    async (data = floats()) =>
      timing(prepare(data, await loadPeers()), () => data);
  const changingOurs = (prepare) =>
    ours(XYZ, count, (bulk, make, a = filled(make())) =>
      timing(prepare(a, bulk, make), () => a.data),
    );
  const faster = (who, times, than = 'hand') => ({ who, faster: times, than });
  const headline = count === 12_000 ? ['hand', 'arena', 'ordinary'] : undefined;
  const spec = (contenders, ...targets) => ({
    headline,
    per: count,
    checkRuns: 1,
    contenders,
    targets,
  });
  return {
    '`scale`': spec(
      {
        hand: changing((data) => (k) => alone.scale(data, k)),
        ...changingOurs(
          (a, { scale }) =>
            (k) =>
              scale(a, k),
        ),
        'gl-matrix': changing(
          (data, { vec3 }) =>
            (k) =>
              vec3.forEach(data, 0, 0, 0, vec3.scale, k),
        ),
        BLAS: changing(
          (data, { sscal }) =>
            (k) =>
              sscal(data.length, k, data, 1),
        ),
      },
      faster('arena', 4),
      faster('ordinary', 1.7),
    ),
    '`addScaled`': spec(
      {
        hand: changing(
          (data, _, other = floats()) =>
            (k) =>
              alone.addScaled(data, other, k),
        ),
        ...changingOurs(
          (a, { addScaled }, make, b = filled(make())) =>
            (k) =>
              addScaled(a, b, k),
        ),
        BLAS: changing(
          (data, { saxpy }, other = floats()) =>
            (k) =>
              saxpy(data.length, k, other, 1, data, 1),
        ),
      },
      faster('arena', 4),
    ),
    '`bounds`': spec(
      {
        hand: (data = floats()) => timing(() => alone.bounds(data)),
        ...ours(XYZ, count, ({ bounds }, make, a = filled(make())) =>
          timing(
            () => bounds(a),
            ({ min, max }) => [...min, ...max],
          ),
        ),
        async 'three.js'() {
          const { Box3, BufferAttribute } = await loadPeers();
          const [box, attribute] = [new Box3(), new BufferAttribute(floats(), 3)];
          return timing(
            () => box.setFromBufferAttribute(attribute),
            ({ min, max }) => [...min, ...max],
          );
        },
      },
      faster('arena', 4),
      faster('ordinary', 1.7),
    ),
    '`transform`': spec(
      {
        hand: changing((data) => () => alone.transform(data, TURN)),
        ...changingOurs(
          (a, { transform }) =>
            () =>
              transform(a, TURN),
        ),
        'three.js': changing((data, { BufferAttribute, Matrix4 }) => {
          const [attribute, matrix] = [new BufferAttribute(data, 3), new Matrix4().fromArray(TURN)];
          return () => attribute.applyMatrix4(matrix);
        }),
        'gl-matrix': changing(
          (data, { vec3 }) =>
            () =>
              vec3.forEach(data, 0, 0, 0, vec3.transformMat4, TURN),
        ),
      },
      faster('arena', 2),
      faster('arena', 8, 'three.js'),
    ),
    'int16 stereo to float planar': { ...pcmCase(count, [faster('ordinary', 1.7)]), headline },
  };
}

function float64Cases(count) {
  const doubles = () => ramp(Float64Array, count * 3);
  const spec = (byHand, ourStep, check) => ({
    per: count,
    checkRuns: 1,
    contenders: {
      hand: (a = doubles(), b = doubles()) =>
        timing((k) => byHand(a, b, k), check ? undefined : () => a),
      ...ours(
        XYZ,
        count,
        (bulk, make, [a, b] = [0, 1].map(() => filled(make(), Float64Array))) =>
          timing((k) => ourStep(bulk, a, b, k), check ?? (() => a.data)),
        'float64',
      ),
    },
    targets: [{ who: 'arena', atMost: 0.5, of: 'hand' }],
  });
  return {
    '`scale`': spec(
      (a, _, k) => alone.scale(a, k),
      ({ scale }, a, _, k) => scale(a, k),
    ),
    '`addScaled`': spec(alone.addScaled, ({ addScaled }, a, b, k) => addScaled(a, b, k)),
    '`bounds`': spec(
      alone.bounds,
      ({ bounds }, a) => bounds(a),
      ({ min, max }) => [...min, ...max],
    ),
  };
}

/** Every pass sorts the same unsorted records, which it first copies in. */
function sortCase(count) {
  const unsorted = () => Float32Array.from({ length: count * 3 }, (_, i) => Math.sin(i * i) * 1000);
  return {
    headline: count === 12_000 || undefined,
    per: count,
    checkRuns: 1,
    rounds: 2,
    contenders: {
      comparator(source = unsorted(), data = source.slice()) {
        const step = () => {
          const order = new Uint32Array(count);
          for (let i = 0; i < count; i++) order[i] = i;
          order.sort((a, b) => source[a * 3 + 2] - source[b * 3 + 2]);
          for (let i = 0; i < count; i++) {
            const from = order[i] * 3;
            data[i * 3] = source[from];
            data[i * 3 + 1] = source[from + 1];
            data[i * 3 + 2] = source[from + 2];
          }
        };
        return timing(step, () => data);
      },
      ours: ours(XYZ, count, ({ sortBy }, make, a = make(), source = unsorted()) => {
        const step = () => {
          a.data.set(source);
          sortBy(a, 'z');
        };
        return timing(step, () => a.data);
      }).ordinary,
    },
    targets: [{ faster: 10, than: 'comparator' }],
  };
}

function gatherCase(count) {
  const data = () => ramp(Float32Array, count * 8);
  const indices = () => Uint32Array.from({ length: count }, (_, i) => (i * 7919) % count);
  const byHand = (source, order) => {
    const picked = new Float32Array(order.length * 3);
    for (let i = 0; i < order.length; i++) {
      const from = order[i] * 8;
      picked[i * 3] = source[from];
      picked[i * 3 + 1] = source[from + 1];
      picked[i * 3 + 2] = source[from + 2];
    }
    return picked;
  };
  return {
    per: count,
    checkRuns: 1,
    contenders: {
      hand: (source = data(), order = indices()) => timing(() => byHand(source, order)),
      async ours(order = indices()) {
        const { gather, namedtypedtuple } = await warmBulk();
        const a = namedtypedtuple(XYZ, { dtype: 'float32' }).view(data(), { byteStride: 32 });
        return timing(
          () => gather(a, order),
          (picked) => picked.data,
        );
      },
    },
    targets: [{ atMost: 1.3, of: 'hand' }],
  };
}

/** `byHand` gets two pairs of channels, and `ourStep` two planar arrays. */
function blockCase(byHand, ourStep) {
  const channels = () => STEREO.map(() => ramp(Float32Array, FRAMES));
  /** A block takes so little time that the harness would show. */
  const repeating = (step, values) => (count) => {
    let result;
    for (let i = 0; i < count; i++) result = step(i % 2 ? 2 : 0.5);
    return checksum([...(result ?? values)]);
  };
  return {
    per: FRAMES,
    checkRuns: 3,
    contenders: {
      hand: (a = channels(), b = channels()) => repeating((k) => byHand(a, b, k), a[1]),
      ...ours(STEREO, FRAMES, (bulk, make) => {
        const [a, b] = [0, 1].map(() => filled(make({ planar: true })));
        return repeating((k) => ourStep(bulk, a, b, k), a.channels.right);
      }),
    },
  };
}

export default [
  ...[12_000, 1_000_000].map((count) => ({
    title: `Bulk operations on ${count.toLocaleString('en-US')} records`,
    unit: 'ns a record',
    runtimes,
    cases: pointCases(count),
  })),
  {
    title: 'Float64 triples, 12,000 records',
    unit: 'ns a record',
    runtimes: [...runtimes, 'Firefox', 'Bun'],
    cases: float64Cases(12_000),
  },
  {
    title: 'Sorting by a float32 field',
    unit: 'ns a record',
    runtimes,
    cases: {
      '1,000 records': { ...sortCase(1000), targets: [] },
      '12,000 records': sortCase(12_000),
      '1,000,000 records': sortCase(1_000_000),
    },
  },
  {
    title: 'Gathering float32 at a stride of 32 bytes',
    unit: 'ns a record',
    runtimes,
    cases: { '1,000 records': gatherCase(1000) },
  },
  {
    title: 'A stereo block of 128 frames',
    unit: 'ns a frame',
    runtimes,
    cases: {
      '`scale`': blockCase(
        (a, _, k) => void [hand.scale(a[0], k), hand.scale(a[1], k)],
        ({ scale }, a, _, k) => void scale(a, k),
      ),
      '`addScaled`': blockCase(
        (a, b, k) => void [hand.addScaled(a[0], b[0], k), hand.addScaled(a[1], b[1], k)],
        ({ addScaled }, a, b, k) => void addScaled(a, b, k),
      ),
      '`peak`': blockCase(
        (a) => [hand.peak(a[0]), hand.peak(a[1])],
        ({ peak }, a) => peak(a),
      ),
      'int16 stereo to float planar': pcmCase(FRAMES),
    },
  },
];
