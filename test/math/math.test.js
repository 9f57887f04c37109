import fc from 'fast-check';
import { mat4, vec2, vec3, vec4 } from 'gl-matrix';
import { namedtypedtuple } from 'named-typed-tuple';
import { shapes, vectorMath } from 'named-typed-tuple/math';
import { Matrix4 } from 'three';
import { describe, expect, test } from 'vitest';
import { AWKWARD_NAMES, detach, expectError, runModule } from '../support/index.js';

const { Vec2, Vec3, Vec4, Mat2, Mat3, Mat4 } = shapes({ dtype: 'float64' });
const v3 = vectorMath(Vec3);
const numbers = fc.integer({ min: -999, max: 999 }).map((n) => n / 7);
const listOf = (length) => fc.array(numbers, { minLength: length, maxLength: length });
const plain = (P, vector) => P.fields.map((field) => vector[field] + 0);

/** Every way to hold the values of a factory's fields. */
const HOLDERS = [
  (P, values) => P(values),
  (P, values) => P(values).sort(),
  (P, values) => P(values).toJSON(),
  (P, values) => P.array([values]).at(0),
  (P, values) => P.array([values], { planar: true }).at(0),
  (P, values) => namedtypedtuple([...P.fields.toReversed(), 'extra']).fromObject(P(values)),
];
const holders = fc.constantFrom(...HOLDERS);

describe('shapes', () => {
  test('are the same for one dtype, and float32 by default', () => {
    expect(shapes().Vec3).toBe(shapes({ dtype: 'float32' }).Vec3);
    expect([shapes().Vec3.dtype, Vec3.dtype, shapes().Quat === shapes().Vec4]).toEqual([
      'float32',
      'float64',
      false,
    ]);
    expect(Object.values(shapes()).map((P) => `${P.name} ${P.fields.join('')}`)).toEqual([
      'Vec2 xy',
      'Vec3 xyz',
      'Vec4 xyzw',
      'Quat xyzw',
      'Mat2 m11m12m21m22',
      'Mat3 m11m12m13m21m22m23m31m32m33',
      'Mat4 m11m12m13m14m21m22m23m24m31m32m33m34m41m42m43m44',
      'Rgba rgba',
    ]);
  });

  test('have the translation where gl-matrix puts it', () => {
    const { m41, m42, m43 } = Mat4(mat4.fromTranslation([], [7, 8, 9]));
    expect([m41, m42, m43]).toEqual([7, 8, 9]);
  });

  test('are made on first use, so that configure still counts', () => {
    const calls = runModule(`import { configure } from 'named-typed-tuple';
      import { shapes, vectorMath } from 'named-typed-tuple/math';
      let calls = 0;
      globalThis.Function = new Proxy(Function, { construct: (F, args) => (calls++, new F(...args)) });
      const all = shapes();
      configure({ codegen: false });
      console.log(vectorMath(all.Vec2).length({ x: 3, y: 4 }) + ' ' + calls);`);
    expect(calls).toBe('5 0');
  });
});

describe.each([
  [Vec2, vec2],
  [Vec3, vec3],
  [Vec4, vec4],
])('%o beside gl-matrix', (P, gl) => {
  const math = vectorMath(P);
  const vectors = listOf(P.fields.length);

  test.each([
    ['add', 'add', 2],
    ['subtract', 'subtract', 2],
    ['multiply', 'multiply', 2],
    ['min', 'min', 2],
    ['max', 'max', 2],
    ['scale', 'scale', 1, 0.3],
    ['addScaled', 'scaleAndAdd', 2, 0.3],
    ['lerp', 'lerp', 2, 0.3],
    ['negate', 'negate', 1],
    ['normalize', 'normalize', 1],
    ...(P === Vec3 ? [['cross', 'cross', 2]] : []),
  ])('%s gives a new tuple, or writes to any out, an input too', (name, theirs, count, ...rest) => {
    fc.assert(
      fc.property(vectors, vectors, holders, holders, (a, b, holdA, holdB) => {
        // Along an axis, gl-matrix may fall just short of 1.
        const onAxis = name === 'normalize' && a.filter((x) => x !== 0).length === 1;
        const expected = (
          onAxis ? a.map(Math.sign) : gl[theirs]([], ...[a, b].slice(0, count), ...rest)
        ).map((x) => x + 0);
        const operands = () => [holdA(P, a), holdB(P, b)].slice(0, count);
        const fresh = math[name](...operands(), ...rest);
        expect([fresh instanceof P, plain(P, fresh)]).toEqual([true, expected]);
        for (const pick of [(given) => given[0], (given) => given.at(-1), () => holdB(P, b)]) {
          const given = operands();
          const out = pick(given);
          expect([math[name](...given, ...rest, out) === out, plain(P, out)]).toEqual([
            true,
            expected,
          ]);
        }
      }),
      { numRuns: 40 },
    );
  });

  test('dot, length, lengthSquared and distance', () => {
    fc.assert(
      fc.property(vectors, vectors, holders, (a, b, hold) => {
        const [p, q] = [hold(P, a), P(b)];
        expect([
          math.dot(p, q),
          math.length(p),
          math.lengthSquared(p),
          math.distance(p, q),
        ]).toEqual([gl.dot(a, b), gl.length(a), gl.squaredLength(a), gl.distance(a, b)]);
      }),
      { numRuns: 100 },
    );
  });
});

test.each([
  [Vec2, Mat2, vec2.transformMat2],
  [
    Vec2,
    Mat3,
    (out, v, m) =>
      vec3
        .transformMat3(out, [...v, 1], m)
        .slice(0, 2)
        .map((x) => x / out[2]),
  ],
  [Vec2, Mat4, (out, v, m) => vec3.transformMat4(out, [...v, 0], m).slice(0, 2)],
  [Vec3, Mat3, vec3.transformMat3],
  [Vec3, Mat4, vec3.transformMat4],
  [Vec4, Mat4, vec4.transformMat4],
])('transform of a %o by a %o, however each is held', (P, M, theirs) => {
  const matrices = fc.constantFrom(
    ...HOLDERS,
    (_, m) => m,
    (_, m) => Float64Array.from(m),
    (_, elements) => ({ elements }),
  );
  // Positive numbers keep w from 0, where gl-matrix does not divide.
  const positive = (length) => listOf(length).map((list) => list.map((x) => Math.abs(x) + 1));
  fc.assert(
    fc.property(
      positive(P.fields.length),
      positive(M.fields.length),
      holders,
      matrices,
      (v, m, hold, holdMatrix) => {
        const vector = hold(P, v);
        expect(plain(P, vectorMath(P).transform(vector, holdMatrix(M, m), vector))).toEqual(
          theirs([], v, m),
        );
      },
    ),
    { numRuns: 100 },
  );
});

test("transform takes three.js's matrix", () => {
  expect([...v3.transform(Vec3.of(1, 2, 3), new Matrix4().makeTranslation(10, 20, 30))]).toEqual([
    11, 22, 33,
  ]);
});

test('a vector along an axis normalizes to exactly 1, in any dtype', () => {
  const sizes = fc.oneof(fc.constant(49), fc.integer({ min: 1, max: 127 }));
  const dtypes = fc.constantFrom('int8', 'int32', 'float32', 'float64');
  fc.assert(
    fc.property(dtypes, sizes, fc.constantFrom(1, -1), (dtype, size, sign) => {
      const P = shapes({ dtype }).Vec3;
      expect([...vectorMath(P).normalize(P.of(0, sign * size, 0))]).toEqual([0, sign, 0]);
    }),
  );
});

test('lengths agree with Math.hypot at every magnitude', () => {
  const values = fc.double({ min: -1e308, max: 1e308, noNaN: true });
  fc.assert(
    fc.property(values, values, values, (x, y, z) => {
      const [p, expected] = [Vec3.of(x, y, z), Math.hypot(x, y, z)];
      for (const length of [v3.length(p), v3.distance(Vec3(), p)]) {
        expect(Math.abs(length - expected)).toBeLessThanOrEqual(expected * 1e-15 + 5e-324);
      }
      expect(Math.hypot(...v3.normalize(p))).toBeCloseTo(Math.sign(expected), 14);
      expect(v3.normalize(Vec3.of(x, 0, 0)).x).toBe(Math.sign(x));
    }),
  );
});

test('lengths are right where squares overflow or underflow, and zero stays zero', () => {
  for (const size of [2 ** 700, 2 ** -700, 2 ** -1074]) {
    const p = Vec3.of(3 * size, 0, -4 * size);
    expect([v3.length(p), v3.distance(p, Vec3())]).toEqual([5 * size, 5 * size]);
    expect(v3.equalsWithin(v3.normalize(p), { x: 0.6, y: 0, z: -0.8 }, 1e-15)).toBe(true);
  }
  expect([[...v3.normalize(Vec3())], v3.length(Vec3.of(Infinity, 0, 0))]).toEqual([
    [0, 0, 0],
    Infinity,
  ]);
});

test.each([
  [1, 1 + 9e-7, undefined, true],
  [1, 1 + 2e-6, undefined, false],
  [1, 1.5, 0.5, true],
  [1, 1.5, 0.4, false],
  [Infinity, Infinity, 0, true],
  [Number.NaN, Number.NaN, Infinity, false],
])('equalsWithin of %d and %d, by %d, is %s', (a, b, tolerance, expected) => {
  expect(v3.equalsWithin(Vec3.of(0, 0, a), Vec3.of(0, 0, b), tolerance)).toBe(expected);
});

test('any factory of numbers will do, and gives its own tuples', () => {
  class Odd extends namedtypedtuple(AWKWARD_NAMES, { dtype: 'int8' }) {}
  const Wide = namedtypedtuple(Array.from({ length: 100 }, (_, i) => `f${i}`));
  for (const P of [Odd, Wide]) {
    const [math, ones] = [vectorMath(P), new P().fill(1)];
    const twos = math.add(ones, ones);
    expect([twos instanceof P, math.dot(twos, ones), math.cross, math.transform]).toEqual([
      true,
      2 * P.fields.length,
      undefined,
      undefined,
    ]);
  }
  expect(vectorMath(Vec3)).toBe(v3);
});

describe('bad input writes nothing', () => {
  const gone = Vec3(new ArrayBuffer(24));
  detach(gone.buffer);

  test.each([
    [
      (p) => v3.add(p, { x: 1, y: 2 }, p),
      TypeError,
      'add: b: field "z" must be a number; got undefined',
    ],
    [(p) => v3.add(Vec2(), p, p), TypeError, 'add: a: field "z"'],
    [
      (p) => v3.add(p, [1, 2, 3], p),
      TypeError,
      'an object with the fields ["x", "y", "z"]; got [1, 2, 3]',
    ],
    [(p) => v3.add(p, { x: '1', y: 2, z: 3 }, p), TypeError, 'got "1"'],
    [(p) => v3.add(p, gone, p), TypeError, 'add: b: field "x"'],
    [(p) => v3.add(p), TypeError, 'add: b must be'],
    [(p) => v3.add(p, p, null), TypeError, 'add: out must be'],
    [(p) => v3.add(p, p, 2), TypeError, 'add: out must be'],
    [(p) => v3.add(p, p, gone), TypeError, 'add: out: field "x"'],
    [(p) => v3.negate(p, Vec2()), TypeError, 'negate: out: field "z"'],
    [(p) => v3.scale(p, p), TypeError, 'scale: k must be a number'],
    [(p) => v3.addScaled(p, p, undefined, p), TypeError, 'addScaled: k'],
    [(p) => v3.lerp(p, p, '1', p), TypeError, 'lerp: t'],
    [() => v3.length(5), TypeError, 'length: a must be'],
    [(p) => v3.distance(p, {}), TypeError, 'distance: b: field "x"'],
    [(p) => v3.equalsWithin(p, p, -1), RangeError, 'tolerance must be at least 0'],
    [(p) => v3.transform(p, Mat2(), p), RangeError, "matrix's size must be 9 or 16; got 4"],
    [(p) => v3.transform(p, new Array(16), p), TypeError, 'matrix[0] must be a number'],
    [(p) => v3.transform(p, null, p), TypeError, '3 × 3 or 4 × 4; got null'],
    [() => vectorMath(Vec3()), TypeError, 'a tuple factory'],
    [() => vectorMath(shapes({ dtype: 'int64' }).Vec2), TypeError, 'one of numbers; got "int64"'],
    [() => shapes({ dtype: 'double' }), TypeError, 'got "double"'],
    [() => shapes('float64'), TypeError, 'options must be an object'],
  ])('%s', (action, Class, message) => {
    const p = Vec3.of(1, 2, 3);
    expectError(() => action(p), Class, message);
    expect([...p]).toEqual([1, 2, 3]);
  });
});
