import { loadCore, OTHER_DTYPES } from '../support.js';
import { checksum } from '../warm-bulk.js';

const runtimes = ['current', 'Chromium'];
const POOL = 64;

const turn = (i) => [0.5, i % 2 ? 0.5 : -0.5, i % 3 ? 0.5 : -0.5, 0.5];
const ROWS = {
  Quat: turn,
  Mat4: (i) => [2, 0, 1, 0, 0, 4, 0, 0, 0, i % 4, 1, 0, i, 1, -i, 1],
  Vec3: (i) => [i, 2, -1],
};

/** The shapes of two operands and the result, our loop over arrays of those, and gl-matrix's call. */
const CASES = {
  '`quat.multiply`': [
    ['Quat', 'Quat', 'Quat'],
    ({ quat }, a, b, out) => quat.multiply(a, b, out),
    ({ quat }, a, b, out) => quat.multiply(out, a, b),
  ],
  '`quat.slerp`': [
    ['Quat', 'Quat', 'Quat'],
    ({ quat }, a, b, out) => quat.slerp(a, b, 0.25, out),
    ({ quat }, a, b, out) => quat.slerp(out, a, b, 0.25),
  ],
  '`v3.rotate`': [
    ['Vec3', 'Quat', 'Vec3'],
    ({ v3 }, a, b, out) => v3.rotate(a, b, out),
    ({ vec3 }, a, b, out) => vec3.transformQuat(out, a, b),
  ],
  '`m4.multiply`': [
    ['Mat4', 'Mat4', 'Mat4'],
    ({ m4 }, a, b, out) => m4.multiply(a, b, out),
    ({ mat4 }, a, b, out) => mat4.multiply(out, a, b),
  ],
  '`m4.invert`': [
    ['Mat4', 'Mat4', 'Mat4'],
    ({ m4 }, a, _, out) => m4.invert(a, out),
    ({ mat4 }, a, _, out) => mat4.invert(out, a),
  ],
  '`m4.compose`': [
    ['Vec3', 'Quat', 'Mat4'],
    ({ m4 }, a, b, out) => m4.compose(a, b, a, out),
    ({ mat4 }, a, b, out) => mat4.fromRotationTranslationScale(out, b, a, a),
  ],
};

const rowsOf = (shape, shift) => Array.from({ length: POOL }, (_, i) => ROWS[shape](i + shift));

/** Our functions, after those of a dozen other types have been used. */
async function ourLibrary() {
  const { namedtypedtuple } = await loadCore();
  const { matrixMath, quatMath, shapes, vectorMath } = await import('../../dist/math.js');
  const ready = shapes();
  for (const [index, dtype] of OTHER_DTYPES.entries()) {
    const options = { name: `Other${index}`, dtype: dtype.startsWith('float') ? dtype : 'float32' };
    const [quat, m4] = [
      quatMath(namedtypedtuple(ready.Quat.fields, options)),
      matrixMath(namedtypedtuple(ready.Mat4.fields, options)),
    ];
    const [q, m] = [quat.identity(), m4.identity()];
    for (let i = 0; i < 100; i++)
      m4.invert(m4.multiply(m, m4.compose(q, quat.slerp(q, quat.multiply(q, q), 0.5), 1), m));
  }
  return [
    ready,
    { quat: quatMath(ready.Quat), m4: matrixMath(ready.Mat4), v3: vectorMath(ready.Vec3) },
  ];
}

const checkOf = (out) => checksum([...out]).toFixed(3);

const calling =
  (call, library, [a, b, out]) =>
  (count) => {
    for (let pass = 0; pass < count; pass++)
      for (let i = 0; i < POOL; i++) call(library, a[i], b[i], out[i]);
    return checkOf(out[7]);
  };

const caseOf = ([shapes, ourCall, theirCall]) => ({
  per: POOL,
  checkRuns: 1,
  contenders: {
    async 'gl-matrix'() {
      const load = async (name) => [
        name,
        { ...(await import(`../node_modules/gl-matrix/esm/${name}.js`)) },
      ];
      const library = Object.fromEntries(await Promise.all(['quat', 'mat4', 'vec3'].map(load)));
      return calling(
        theirCall,
        library,
        shapes.map((shape, at) => rowsOf(shape, at).map((row) => Float32Array.from(row))),
      );
    },
    async tuples() {
      const [ready, library] = await ourLibrary();
      return calling(
        ourCall,
        library,
        shapes.map((shape, at) => rowsOf(shape, at).map((row) => ready[shape](row))),
      );
    },
    async 'refs in a kernel'() {
      const [ready, library] = await ourLibrary();
      const { kernel } = await import('../../dist/kernel.js');
      const arrays = shapes.map((shape, at) => ready[shape].array(rowsOf(shape, at)));
      const run = kernel((count, call, library, a, b, out) => {
        for (let pass = 0; pass < count; pass++)
          for (let i = 0; i < a.length; i++) call(library, a.at(i), b.at(i), out.at(i));
      });
      const call = kernel(ourCall);
      return (count) => {
        run(count, call, library, ...arrays);
        return checkOf(arrays[2].at(7));
      };
    },
  },
  targets: [
    { who: 'tuples', atMost: 1.2, of: 'gl-matrix' },
    { who: 'refs in a kernel', atMost: 1, of: 'gl-matrix' },
  ],
});

const COUNT = 100_000;
const floats = (shape, shift) =>
  Float32Array.from(Array.from({ length: COUNT }, (_, i) => ROWS[shape]((i + shift) % 99)).flat());

const repeating = (step, result) => {
  const apart = new Proxy(step, {});
  let check;
  return (count) => {
    for (let pass = 0; pass < count; pass++) apart();
    check ??= checksum(result);
    return check;
  };
};

const instances = {
  per: COUNT,
  checkRuns: 1,
  contenders: {
    async 'three.js'() {
      const { InstancedMesh, Matrix4, Quaternion, Vector3 } = await import('../.peers/index.js');
      const [mesh, matrix] = [new InstancedMesh(undefined, undefined, COUNT), new Matrix4()];
      const [position, rotation, scale] = [new Vector3(), new Quaternion(), new Vector3()];
      const [positions, rotations, scales] = [
        floats('Vec3', 0),
        floats('Quat', 0),
        floats('Vec3', 1),
      ];
      return repeating(() => {
        for (let i = 0; i < COUNT; i++) {
          matrix.compose(
            position.fromArray(positions, 3 * i),
            rotation.fromArray(rotations, 4 * i),
            scale.fromArray(scales, 3 * i),
          );
          mesh.setMatrixAt(i, matrix);
        }
      }, mesh.instanceMatrix.array);
    },
    async ours() {
      const [[{ Vec3, Quat, Mat4 }], { compose }] = [
        await ourLibrary(),
        await import('../../dist/bulk.js'),
      ];
      const arrays = [
        Mat4.array(COUNT),
        Vec3.view(floats('Vec3', 0)),
        Quat.view(floats('Quat', 0)),
        Vec3.view(floats('Vec3', 1)),
      ];
      return repeating(() => compose(...arrays), arrays[0].data);
    },
  },
  targets: [{ faster: 2, than: 'three.js' }],
};

export default [
  {
    title: 'Rotations and matrices with `out`',
    runtimes,
    cases: Object.fromEntries(Object.entries(CASES).map(([name, spec]) => [name, caseOf(spec)])),
  },
  {
    title: 'Instance matrices',
    unit: 'ns a record',
    runtimes,
    cases: { 'bulk `compose`': instances },
  },
];
