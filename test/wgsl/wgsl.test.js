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

const lines = (count, lineOf) => Array.from({ length: count }, (_, i) => lineOf(i)).join('\n');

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
    // Arguments take their common type.
    ['u32(vec2(7, 1.0).x / 2 * 2)', 7],
    ['u32(vec3(vec2(7, 1), 1f).x / 2 * 2)', 7],
    ['u32(array(7, 1.0)[0] / 2 * 2)', 7],
    ['u32(array(vec2(7), vec2(1.0))[0].y / 2 * 2)', 7],
    ['u32(array(array(7), array(1.0))[0][0] / 2 * 2)', 7],
    ['u32(mat2x2(1, 2, 7, 4)[1].x / 2 * 2)', 7],
    ['(~vec2(0, 1u).x >> 29)', 7],
    // A float past an integer's range becomes the nearest number that both types have.
    ['i32(3e9f) - 2147483500', 20],
    ['u32(1e20f) - 4294967000', 40],
    ['i32(3e9) - 2147483600', 47],
    ['u32(0x1.8p2)', 6],
    ['u32(0X.Cp+3f)', 6],
    ['u32(0x1.f * 16)', 31],
    ['0x1f', 31],
    [`u32(0x0.${'0'.repeat(300)}3p1204)`, 3],
    ['u32(1.5h * 2)', 3],
    ['vec3u().z + vec2().x + u32() + 2', 2],
    ['Pair().b + array<Pair, 2>()[1].a + i32(mat2x3f()[1].z) + 2', 2],
    ['select(2, 3, (false && 1 / 0 == 1))', 2],
    ['select(2, 3, (true || UNUSED.x == 1 || false))', 3],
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
    ['struct S { a: array<f32, 0> }', /must be at least 1/],
    ['struct S { a: array<f32, u32(0.1h)> }', /cannot be worked out/],
    ['struct S { a: array<f32, u32(0x.p1)> }', /cannot be worked out/],
    ['struct S { a: array<f32, u32((true && 1 / 0 == 1))> }', /cannot be worked out/],
    ['var<uniform> a: f32;', /must have @group/],
    ['@group(0) @binding(0) var<uniform> a: bool;', /cannot hold a bool/],
    ['struct S { h\ufffdhe: f32 }', /save the file as UTF-8/],
    ['/* /* */', /never closed/],
    ['uniform a: f32;', /expected a declaration/],
    [`struct S { a: ${'array<'.repeat(5000)}`, /nesting must be at most 128/],
    [`struct S { @size(${'-('.repeat(5000)}`, /nesting must be at most 128/],
  ])('says what is wrong, and where: %#', (code, message) => {
    const error = errorOf(() => fromWgsl(`// one\r\n/* two\n*/ ${code}`));
    expect(error.message).toMatch(/^fromWgsl: line 3: /);
    expect(error.message).toMatch(message);
  });

  test.each([
    'const K = 1',
    'const K = array(1, 2)',
    'override K: u32',
    'override K = 1',
    'alias K = f32',
    'var<private> k = 1',
    'var<workgroup> k: array<f32, 2>',
    'var<immediate> k: f32',
    '@group(1) @binding(0) var k: sampler',
    '@group(1) @binding(0) var<storage> k: f32',
    'enable f16',
    'requires pointer_composite_access',
    'diagnostic(off, derivative_uniformity)',
    'const_assert 1 < 2',
  ])('refuses %s without its semicolon', (first) => {
    const buffer = '@group(0) @binding(0) var<uniform> u: f32;';
    for (const next of [buffer, 'struct S { a: f32 };', 'fn f() {};', 'const L = 2;', '']) {
      expect(() => fromWgsl(`${first};\n${next}`)).not.toThrow();
      expectError(
        () => fromWgsl(`${first}\n${next}`),
        SyntaxError,
        'line 2: expected ";" to end the declaration on line 1',
      );
    }
  });

  test('refuses a function without its body', () => {
    expectError(() => fromWgsl('fn f()\nstruct S { a: f32 }'), SyntaxError, 'line 2: expected "{"');
  });

  test('names UTF-16, however it was misread', () => {
    for (const mark of ['', '\ufeff']) {
      const little = Buffer.from(`${mark}// 点\nstruct S { a: f32 }`, 'utf16le');
      for (const bytes of [little, Buffer.from(little).swap16()]) {
        for (const encoding of ['utf8', 'latin1'])
          expectError(() => fromWgsl(bytes.toString(encoding)), SyntaxError, 'is UTF-16');
      }
    }
  });

  test('gives immediate variables apart from the bindings', () => {
    const code = 'struct D { id: u32, at: vec2f } var<immediate> d: D; var<immediate> n: u32;';
    const { structs, bindings, immediates } = fromWgsl(code);
    expect([bindings, immediates.d, immediates.n.fields]).toEqual([{}, structs.D, ['value']]);
    const wrong = struct({ id: 'uint32', at: Vec2 }, { layout: 'packed' });
    expectError(() => checkWgsl(code, { d: wrong }), TypeError, 'd.at: the offset must be 8');
  });

  test.each([
    ['array<f32, 1 << 30>', RangeError, 'length must be'],
    ['array<array<mat4x4f, 4096>, 4096>', RangeError, 'at most 16777216'],
    [`${'array<'.repeat(20)}f32${', 1>'.repeat(20)}`, RangeError, 'at most 16'],
    ['atomic<u64>', SyntaxError, '"u64" is not declared'],
    ['buffer<128>', SyntaxError, '"buffer" is not declared'],
  ])('%s fails only what is asked for', (type, Class, message) => {
    const code = `struct Good { a: f32 }
      struct Bad { a: ${type} } struct Outer { bad: Bad } @group(0) @binding(0) var<storage> bad: ${type};
      @group(0) @binding(1) var<storage> outer: array<Outer>;
      @group(0) @binding(2) var<storage> other: Missing;
      @group(0) @binding(3) var<uniform> good: Good;`;
    const { structs, bindings } = fromWgsl(code);
    expect(bindings.good.type).toBe(structs.Good);
    expect(Object.keys(bindings)).toEqual(['bad', 'outer', 'other', 'good']);
    for (const ask of [
      () => structs.Bad,
      () => structs.Outer,
      () => bindings.bad,
      () => bindings.outer,
      () => checkWgsl(code, { outer: structs.Good }),
    ])
      expectError(ask, Class, new RegExp(`Wgsl: line 2: .*${message}`));
    expectError(() => bindings.other, SyntaxError, 'line 4: "Missing" is not declared');
    expect(checkWgsl(code, { good: structs.Good })).toBeUndefined();
  });

  test('takes 128 levels in each of 256 constants or aliases, and no more', () => {
    const nested = (levels, inner) => `${'(0 + '.repeat(levels)}${inner}${')'.repeat(levels)}`;
    const constants = (count, levels) =>
      `${lines(count, (i) => `const c${i} = ${nested(levels, i ? `c${i - 1}` : 2)};`)}
      struct S { a: array<f32, c${count - 1}> }`;
    const aliases = (count) =>
      `${lines(count, (i) => `alias a${i} = ${i ? `a${i - 1}` : 'vec2f'};`)} struct S { a: a${count - 1} }`;
    for (const code of [constants(256, 128), aliases(256)])
      expect(fromWgsl(code).structs.S.byteLength).toBe(8);
    for (const code of [constants(257, 0), aliases(257)])
      expectError(() => fromWgsl(code), SyntaxError, 'at most 256 levels');
    expectError(() => fromWgsl(constants(10, 129)), SyntaxError, 'at most 128 levels');
  });

  test('a longer chain is read where earlier members have needed its links', () => {
    const constants = lines(1000, (i) => `const c${i} = ${i ? `c${i - 1} + 1` : 1};`);
    const members = lines(10, (i) => `a${i}: array<f32, c${100 * i + 99}>,`);
    expect(fromWgsl(`${constants} struct S { ${members} }`).structs.S.byteLength).toBe(4 * 5500);
  });

  test('a struct that cannot be laid out gives its line to those that hold it', () => {
    const { structs } = fromWgsl(`struct Outer { a: array<array<Inner, 2>, 2> }
      struct Inner { @size(2) a: f32 }`);
    expectError(() => structs.Outer, RangeError, 'line 2: "Inner"');
  });

  test('a long chain of structs fails only where it is too deep', () => {
    const { structs } = fromWgsl(
      `${lines(3000, (i) => `struct S${i} { a: S${i + 1} }`)} struct S3000 { a: f32 }`,
    );
    expect(structs.S2985.byteLength).toBe(4);
    expectError(() => structs.S0, RangeError, 'the depth must be at most 16');
  });

  test('has limits, and below them takes linear time', () => {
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
      errorOf(
        () =>
          fromWgsl(
            `${lines(15, (i) => `struct S${i} { a: S${i + 1}, b: S${i + 1} }`)} struct S15 { a: f32 }`,
          ).structs.S0,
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
        Object.values(fromWgsl(pieces.join(''))).map(Object.values);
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

test('a struct named atomic works, but has no WGSL', () => {
  const count = { type: 'uint32', atomic: true };
  const Atomic = struct({ count }, { name: 'atomic', layout: 'wgsl' });
  const Outer = struct({ inner: Atomic }, { layout: 'wgsl' });
  expect(Outer({ inner: { count: 3 } }).inner.count).toBe(3);
  for (const Type of [Atomic, Outer])
    expectError(() => Type.wgsl(), TypeError, 'no word that WGSL reserves (atomic_ would do)');
  expectError(() => struct({ count }, { name: 'array', layout: 'wgsl' }), TypeError, 'array_');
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
