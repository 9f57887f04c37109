import { checksum } from '../warm-bulk.js';

// Every function of /math, outside kernels, on refs from `at` beside tuples.

const POOL = 64;

const turn = (i) => [0.5, i % 2 ? 0.5 : -0.5, i % 3 ? 0.5 : -0.5, 0.5];
/** The shape and the rows of each operand. */
const OPERANDS = {
  a: ['Vec3', (i) => [i + 1, 2, -1]],
  b: ['Vec3', (i) => [3, i + 2, 1]],
  c: ['Vec3', (i) => [90, i + 90, 9]],
  v: ['Vec3', () => [0, 0, 0]],
  p: ['Quat', turn],
  q: ['Quat', (i) => turn(i + 1)],
  r: ['Quat', turn],
  m: ['Mat4', (i) => [2, 0, 1, 0, 0, 4, 0, 0, 0, i % 4, 1, 0, i, 1, -i, 1]],
  n: ['Mat4', (i) => [1, 0, 0, 0, 0, 2, i, 0, 0, 0, 1, 0, 1, i, 3, 1]],
  o: ['Mat4', () => Array(16).fill(0)],
  s: ['Mat3', (i) => [2, 0, 1, 0, 4, 0, i % 4, 1, 3]],
  t: ['Mat3', () => Array(9).fill(0)],
};

const withEach = (object, names, args) =>
  names.split(' ').map((name) => `${object}.${name}(${args})`);

const CALLS = [
  ...withEach('v3', 'add subtract multiply divide min max cross', 'a, b, v'),
  ...withEach('v3', 'floor ceil round negate normalize', 'a, v'),
  ...withEach('v3', 'addScaled lerp', 'a, b, 0.5, v'),
  ...withEach('v3', 'dot distance distanceSquared angle equalsWithin', 'a, b'),
  ...withEach('v3', 'length lengthSquared', 'a'),
  'v3.clamp(a, b, c, v)',
  'v3.scale(a, 2, v)',
  'v3.rotate(a, q, v)',
  'v3.transform(a, m, v)',
  'quat.identity(r)',
  'quat.multiply(p, q, r)',
  ...withEach('quat', 'conjugate invert normalize', 'p, r'),
  'quat.slerp(p, q, 0.25, r)',
  'quat.angle(p, q)',
  'quat.fromAxisAngle(a, 0.5, r)',
  'quat.toAxisAngle(p, { axis: v, angle: 0 })',
  "quat.fromEuler(1, 2, 3, 'XYZ', r)",
  "quat.toEuler(p, 'XYZ', v)",
  'quat.fromMatrix(m, r)',
  'quat.rotationTo(a, b, r)',
  'm3.multiply(s, s, t)',
  ...withEach('m3', 'invert transpose', 's, t'),
  'm3.determinant(s)',
  'm3.rotation(p, t)',
  'm4.identity(o)',
  'm4.multiply(m, n, o)',
  ...withEach('m4', 'invert transpose', 'm, o'),
  'm4.determinant(m)',
  'm4.rotation(p, o)',
  ...withEach('m4', 'translation scaling', 'a, o'),
  'm4.compose(a, p, b, o)',
  'm4.compose(a, p, 2, o)',
  'm4.decompose(m, { position: v, rotation: r, scale: b })',
  'm4.normalMatrix(m, t)',
  ...withEach('m4', 'lookAt targetTo', 'a, b, c, o'),
  "m4.perspective(1, 2, 1, 9, 'webgl', o)",
  "m4.orthographic(0, 1, 0, 1, 1, 9, 'webgl', o)",
];

/** Each call has a loop of its own, as it has in a program. */
function contender(call, form, arrayOf) {
  return async () => {
    const { matrixMath, quatMath, shapes, vectorMath } = await import('../../dist/math.js');
    const ready = shapes();
    const math = {
      v3: vectorMath(ready.Vec3),
      quat: quatMath(ready.Quat),
      m3: matrixMath(ready.Mat3),
      m4: matrixMath(ready.Mat4),
    };
    const arrays = Object.entries(OPERANDS).map(([name, [shape, row]]) => [
      name,
      arrayOf(
        ready[shape],
        Array.from({ length: POOL }, (_, i) => row(i)),
      ),
    ]);
    const scope = { ...math, ...Object.fromEntries(arrays) };
    const source = `return (count) => {
      let total = 0;
      for (let pass = 0; pass < count; pass++) {
        for (let i = 0; i < ${POOL}; i++) {
          const result = ${call.replace(/\b[a-z]\b/g, form)};
          if (typeof result === 'number') total += result;
        }
      }
      return total;
    };`;
    const loop = new Function(`{ ${Object.keys(scope)} }`, source)(scope);
    return (count) => [loop(count), checksum(arrays.flatMap(([, array]) => [...array.at(7)]))];
  };
}

const caseOf = (call) => ({
  per: POOL,
  checkRuns: 1,
  contenders: {
    tuples: contender(call, '$&[i]', (Shape, rows) => rows.map((row) => Shape(row))),
    refs: contender(call, '$&.at(i)', (Shape, rows) => Shape.array(rows)),
  },
  targets: [{ on: 'current', who: 'refs', atMost: 3, of: 'tuples' }],
});

export default [
  {
    title: 'Math on refs',
    runtimes: ['current', 'Chromium', 'Firefox', 'Bun'],
    cases: Object.fromEntries(CALLS.map((call) => [`\`${call}\``, caseOf(call)])),
  },
];
