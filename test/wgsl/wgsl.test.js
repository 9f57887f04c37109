import fc from 'fast-check';
import { namedtypedtuple } from 'named-typed-tuple';
import { shapes } from 'named-typed-tuple/math';
import { bytesOf, struct } from 'named-typed-tuple/struct';
import { checkWgsl, fromWgsl } from 'named-typed-tuple/wgsl';
import { describe, expect, test } from 'vitest';
import { chooser, runsOf, SEED } from '../kernel/random.js';
import { errorOf, expectError } from '../support/index.js';
import { HOLDS, structShapes } from '../support/struct-arbitraries.js';
import { structOf } from '../support/struct-shapes.js';
import { randomShader } from './random-shaders.js';

const { Vec2, Vec3, Mat3 } = shapes();

const SHADER = `
  diagnostic(off, derivative_uniformity);
  @group(1) @binding(FIRST + 1) var<storage, read_write> flock: array<Boid>;
  @group(0) @binding(0) var<uniform> params: Params;
  @binding(1) @group(0) var<storage> weights: array<vec3f>;
  @group(0) @binding(2) var<uniform> lights: array<Boid, 2>;
  @group(0) @binding(3) var picture: texture_storage_2d<rgba8unorm, write>;
  const FIRST = 4;
  const_assert FIRST < 5;
  struct Boid { position: vec3<f32>, @size(20) speed: f32 }
  struct Params { w: W, limit: f32, normal: mat3x3f, bone: mat4x3f }
  struct W { value: f32 }
  struct Fragment { @builtin(front_facing) front: bool }
  @compute @workgroup_size(64) fn main(@builtin(global_invocation_id) id: vec3u) { let a = array<f32, 2>(); }`;

describe('fromWgsl', () => {
  const { structs, bindings } = fromWgsl(SHADER);

  test('gives the structs and the buffers by name', () => {
    expect(Object.keys(structs)).toEqual(['Boid', 'Params', 'W']);
    expect(bindings).toEqual({
      flock: { group: 1, binding: 5, type: structs.Boid, isArray: true },
      params: { group: 0, binding: 0, type: structs.Params, isArray: false },
      weights: { group: 0, binding: 1, type: expect.any(Function), isArray: true },
      lights: { group: 0, binding: 2, type: expect.any(Function), isArray: false },
    });
    expect([...bindings.weights.type.array([{ value: [1, 2, 3] }]).data]).toEqual([1, 2, 3, 0]);
    expect(bindings.lights.type.offsetOf('value.1.speed')).toBe(44);
  });

  test('follows the text in a uniform buffer too', () => {
    const { Params, W } = structs;
    expect(['limit', 'normal.m21', 'bone.m43'].map(Params.offsetOf)).toEqual([4, 32, 120]);
    const params = Params();
    expect([params.w instanceof W, `${params.normal}`.slice(0, 4), bytesOf(params).length]).toEqual(
      [true, 'Mat3', 128],
    );
  });

  test.each([
    ['2 + 3 * 4', 14],
    ['1 << 4', 16],
    ['(64 >> 2) - 1', 15],
    ['7 / 2 + 7 % 4', 6],
    ['-7 / 2 + 5', 2],
    ['0x10u | 3', 19],
    ['~0u & 7', 7],
    ['u32(HALF * 2)', 3],
    ['i32(round(2.5)) + i32(1e1)', 12],
    ['SIZE.x * SIZE.y', 48],
    ['(SIZE * 2 + vec2(1, 2)).y', 14],
    ['clamp(99, 1, abs(-5))', 5],
    ['select(2, 3, (1 < 2 && !false))', 3],
    ['Count(pow(2.0, 3.0))', 8],
    ['u32(LIST[1] / 2 * 2)', 5],
    ['PAIR.b', 4],
  ])('works out %s', (text, length) => {
    const code = `
      struct S { a: array<f32, ${text}> }
      const HALF = WHOLE / 2; const WHOLE: f32 = 3; const SIZE = vec2u(8, 6); alias Count = u32;
      const LIST: array<f32, 2>= array(1, 5); struct Pair { a: i32, b: i32 } const PAIR = Pair(3, 4);
      const UNUSED = normalize(vec3f(1));`;
    expect(fromWgsl(code).structs.S().a.length).toBe(length);
  });

  test.each([
    ['#include "a"', /"#include" is for a preprocessor/],
    ['fn f() { #ifdef A\n}', /"#ifdef"/],
    ['struct S { a: array<f32, 2 * N> } override N = 3;', /"N" is an override/],
    ['struct S { @size(M) a: f32 } const M = N; override N: u32;', /"N" is an override/],
    ['struct S { a: Missing }', /"Missing" is not declared/],
    ['struct S { a: S }', /"S" is defined by itself/],
    ['alias A = B; alias B = A; struct S { a: A }', /defined by itself/],
    ['struct S { a: f32; }', /expected "," or "}"; got ";"/],
    ['struct S { a: f32, a: f32 }', /"a" is declared twice/],
    ['struct S { a: array<f32, dot(A, A)> } const A = vec2(1);', /"dot" cannot be worked out/],
    ['struct S { a: array<f32, 1 / 0> }', /cannot be worked out/],
    ['struct S { a: array<f32, 1.5> }', /expected an integer/],
    ['struct S { a: array<f32>, b: f32 }', /not the last/],
    ['struct S { @align(3) a: f32 }', /a power of 2/],
    ['struct S { a: array<f32, 1 << 30> }', /length must be/],
    ['var<uniform> a: f32;', /must have @group/],
    ['@group(0) @binding(0) var<uniform> a: bool;', /cannot hold a bool/],
    ['/* /* */', /never closed/],
    ['uniform a: f32;', /expected a declaration/],
    [`struct S { a: ${'array<'.repeat(5000)}`, /nesting must be at most 128/],
    [`struct S { @size(${'-('.repeat(5000)}`, /nesting must be at most 128/],
  ])('says what is wrong, and where: %#', (code, message) => {
    const error = errorOf(() => fromWgsl(`// one\r\n/* two\n*/ ${code}`));
    expect(error.message).toMatch(/^fromWgsl: line 3: /);
    expect(error.message).toMatch(message);
  });

  test('has limits, and below them takes linear time', () => {
    const lines = (count, lineOf) => Array.from({ length: count }, (_, i) => lineOf(i)).join('\n');
    const use = 'struct S { a: array<f32, c0> }';
    expectError(
      () => fromWgsl(`${use} ${lines(9000, (i) => `const c${i} = c${i + 1};`)}`),
      SyntaxError,
      'at most 256 levels',
    );
    expectError(() => fromWgsl(' '.repeat(2 ** 24 + 1)), RangeError, 'at most 16777216');
    expectError(() => fromWgsl(undefined), TypeError, 'fromWgsl: code');
    const doubling = `${lines(60, (i) => `const c${i} = (c${i + 1} + c${i + 1}) / 2;`)} const c60 = 1${' + 0'.repeat(50_000)};`;
    expect(fromWgsl(use + doubling).structs.S.byteLength).toBe(4);
    expect(
      errorOf(() =>
        fromWgsl(
          `${lines(15, (i) => `struct S${i} { a: S${i + 1}, b: S${i + 1} }`)} struct S15 { a: f32 }`,
        ),
      ).message,
    ).toMatch('at most 4096');
    expect(
      Object.keys(fromWgsl(lines(5000, (i) => `struct S${i} { a: f32 }`)).structs),
    ).toHaveLength(5000);
  });

  test('reads any damaged text, or refuses it with a line', () => {
    const tally = { read: 0, refused: 0 };
    for (let seed = SEED; seed < SEED + runsOf(1500); seed++) {
      const { pick, below } = chooser(seed);
      const pieces = (seed % 10 ? randomShader(seed) : SHADER).split(/\b|(?=\W)/);
      for (let changes = below(4); changes > 0; changes--)
        pieces.splice(
          below(pieces.length),
          below(3),
          pick(['', pick(pieces), pick(pieces), 'constructor', '\0', '1e999']),
        );
      try {
        fromWgsl(pieces.join(''));
        tally.read++;
      } catch (error) {
        expect(error.message, `seed ${seed}`).toMatch(
          /^fromWgsl: line \d+: (?!.*(Cannot|is not a function|undefined$))/,
        );
        tally.refused++;
      }
    }
    expect(Math.min(tally.read, tally.refused)).toBeGreaterThan(runsOf(1500) / 5);
  });
});

describe('checkWgsl', () => {
  const wgsl = { layout: 'wgsl' };
  const Boid = struct({ position: Vec3, speed: { type: 'float32', size: 20 } }, wgsl);

  test('takes structs by the name of a struct or of a variable', () => {
    const weights = struct({ value: Vec3 }, wgsl);
    const W = struct({ value: 'float32' }, { layout: 'wgsl-uniform' });
    expect(checkWgsl(SHADER, { Boid, flock: Boid, weights, W })).toBeUndefined();
  });

  test("finds where 'wgsl-uniform' departs from the shader", () => {
    const Params = struct(
      { w: struct({ value: 'float32' }), limit: 'float32', normal: Mat3 },
      { layout: 'wgsl-uniform' },
    );
    expectError(
      () => checkWgsl(SHADER, { params: Params }),
      TypeError,
      'checkWgsl: params.limit: the offset must be 4, as in the shader; got 16',
    );
  });

  test.each([
    [
      { position: Vec2, speed: 'float32' },
      'Boid.position: the type must be vec3<f32>, as in the shader; got vec2<f32>',
    ],
    [
      { position: Vec3, speed: 'uint32' },
      'Boid.speed: the type must be f32, as in the shader; got u32',
    ],
    [
      { position: Vec3, sped: 'float32' },
      'Boid: field 1 must be "speed", as in the shader; got "sped"',
    ],
    [{ position: Vec3 }, 'Boid: field 1 must be "speed", as in the shader; got none'],
    [{ position: Vec3, speed: 'float32' }, 'Boid: byteLength must be 32, as in the shader; got 16'],
    [
      { position: Vec3, speed: { type: 'float32', size: 36 } },
      'Boid: byteLength must be 32, as in the shader; got 48',
    ],
  ])('throws at the first difference: %#', (fields, message) => {
    expectError(() => checkWgsl(SHADER, { Boid: struct(fields, wgsl) }), TypeError, message);
  });

  test('compares strides, lengths and the columns of matrices', () => {
    const check = (member, a, layout) => () =>
      checkWgsl(`struct S { a: ${member} }`, { S: struct({ a }, { layout }) });
    expectError(
      check('array<f32, 2>', { type: 'float32', length: 2 }, 'wgsl-uniform'),
      TypeError,
      'S.a.1: the offset must be 4',
    );
    expectError(
      check('array<f32>', { type: 'float32', length: 2 }, 'wgsl'),
      TypeError,
      'a runtime-sized array',
    );
    expectError(check('mat3x3f', Mat3, 'c'), TypeError, 'S.a.m21: the offset must be 16');
  });

  test('refuses a name that the shader lacks, and what is no struct', () => {
    expectError(() => checkWgsl(SHADER, { boid: Boid }), TypeError, /a struct or a buffer.*"Boid"/);
    expectError(() => checkWgsl(SHADER, { Boid: Vec3 }), TypeError, 'must be a struct');
  });

  test.each(['wgsl', 'wgsl-uniform'])(
    'finds no difference between a %s struct and its own text',
    (layout) => {
      for (const shape of fc.sample(structShapes(HOLDS[layout]), 150)) {
        const Outer = structOf(shape, { namedtypedtuple, struct }, { name: 'Outer', layout });
        expect(() => checkWgsl(Outer.wgsl(), { Outer })).not.toThrow();
      }
    },
  );

  test("nor between a shader and the text of its struct's wgsl()", () => {
    for (let seed = SEED; seed < SEED + runsOf(150); seed++) {
      const code = randomShader(seed);
      const { Outer } = fromWgsl(fromWgsl(code).structs.Outer.wgsl()).structs;
      expect(() => checkWgsl(code, { Outer })).not.toThrow();
    }
  });
});
