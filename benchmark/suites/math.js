import { loadCore, loadPeers, OTHER_DTYPES } from '../support.js';
import { TURN } from '../warm-bulk.js';

const POOL = 64;

/** For each of our functions: a call of it, and the same call of gl-matrix. */
const CALLS = {
  add: [(v3, a, b, out) => v3.add(a, b, out), (vec3, a, b, out) => vec3.add(out, a, b)],
  addScaled: [
    (v3, a, b, out) => v3.addScaled(a, b, 0.25, out),
    (vec3, a, b, out) => vec3.scaleAndAdd(out, a, b, 0.25),
  ],
  cross: [(v3, a, b, out) => v3.cross(a, b, out), (vec3, a, b, out) => vec3.cross(out, a, b)],
  normalize: [(v3, a, _, out) => v3.normalize(a, out), (vec3, a, _, out) => vec3.normalize(out, a)],
  transform: [
    (v3, a, _, out, m) => v3.transform(a, m, out),
    (vec3, a, _, out, m) => vec3.transformMat4(out, a, m),
  ],
};

const rows = Array.from({ length: 2 * POOL }, (_, i) => [i + 0.5, 1.25, -i]);

/** Results go to the second half of the pool. */
const calling = (call, library, pool, matrix) => (count) => {
  for (let i = 0; i < count; i++) {
    const at = i % POOL;
    call(library, pool[at], pool[POOL - 1 - at], pool[POOL + at], matrix);
  }
  return [...pool[POOL + 7]];
};

/** The same, with refs that the loop makes as it goes. */
const callingAt = (call, library, array, matrix) => (count) => {
  for (let i = 0; i < count; i++) {
    const at = i % POOL;
    call(library, array.at(at), array.at(POOL - 1 - at), array.at(POOL + at), matrix);
  }
  return [...array.at(POOL + 7)];
};

const otherTypes = async () => {
  const { namedtypedtuple } = await loadCore();
  return OTHER_DTYPES.map((dtype, index) => namedtypedtuple(['x', 'y', `z${index}`], { dtype }));
};

/** Our functions for Vec3, after those of a dozen other types have been used. */
const ours =
  (call, poolOf, loop = calling) =>
  async () => {
    const { shapes, vectorMath } = await import('../../dist/math.js');
    for (const Other of await otherTypes()) {
      const [math, p, ref] = [vectorMath(Other), Other.of(1, 2, 3), Other.array(1).at(0)];
      for (let i = 0; i < 100; i++) {
        math.transform(
          math.normalize(math.cross(math.add(p, ref), math.addScaled(p, p, 2), ref), ref),
          TURN,
          ref,
        );
      }
    }
    const { Vec3, Mat4 } = shapes();
    return loop(call, vectorMath(Vec3), poolOf(Vec3), Mat4(TURN));
  };

/** gl-matrix on plain arrays, after `warmUp` has had its way with it. */
const theirs = (call, warmUp) => async () => {
  const { vec3 } = await loadPeers();
  await warmUp?.(vec3);
  return calling(
    call,
    vec3,
    rows.map((row) => Float32Array.from(row)),
    TURN,
  );
};

async function passTuples(vec3) {
  for (const Other of (await otherTypes()).slice(0, 4)) {
    const p = Other.of(1, 2, 3);
    for (let i = 0; i < 100; i++) vec3.scaleAndAdd(p, p, p, 0);
  }
}

export default [
  {
    title: 'Vector math with `out`',
    runtimes: ['current', 'Chromium'],
    cases: Object.fromEntries(
      Object.entries(CALLS).map(([name, [ourCall, theirCall]]) => [
        `\`${name}\``,
        {
          headline: name === 'addScaled' || undefined,
          contenders: {
            'gl-matrix': theirs(theirCall),
            tuples: ours(ourCall, (Vec3) => rows.map((row) => Vec3(row))),
            'kept refs': ours(ourCall, (Vec3) => [...Vec3.array(rows)]),
            'refs from at': ours(ourCall, (Vec3) => Vec3.array(rows), callingAt),
          },
          targets: ['tuples', 'kept refs', 'refs from at'].map((who) => ({
            who,
            atMost: 1.3,
            of: 'gl-matrix',
          })),
        },
      ]),
    ),
  },
  {
    title: 'gl-matrix on plain arrays',
    runtimes: ['current', 'Chromium', 'Firefox', 'Bun'],
    cases: {
      '`vec3.scaleAndAdd`': {
        contenders: {
          alone: theirs(CALLS.addScaled[1]),
          'after four tuple types': theirs(CALLS.addScaled[1], passTuples),
        },
      },
    },
  },
];
