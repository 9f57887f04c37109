import { mat4, vec3 } from 'gl-matrix';
import { interleave, namedtypedtuple } from 'named-typed-tuple';
import * as entry from 'named-typed-tuple/bulk';
import { shapes } from 'named-typed-tuple/math';
import { Matrix4 } from 'three';
import { describe, expect, test } from 'vitest';
import { detach, expectError, runModule } from '../support/index.js';
import { rowsOf } from '../support/layouts.js';

const bulk = { ...entry };
const {
  add,
  addScaled,
  arena,
  argsort,
  bounds,
  clamp,
  convert,
  gather,
  normalize,
  scale,
  sortBy,
  sum,
  transform,
} = bulk;
const { Vec2, Vec3, Mat2, Mat4 } = shapes();
const sample = () =>
  Vec3.array([
    [1, 2, 3],
    [4, 5, 6],
  ]);
const named = (fields, ...rows) => namedtypedtuple([...fields]).array(rows);
const IDENTITY = [...mat4.create()];

test('two arrays pair by name, or by position if they share none', () => {
  expect(rowsOf(add(named('xy', [1, 2]), named('zyx', [100, 20, 10])))).toEqual([[11, 22]]);
  expect(rowsOf(add(named('xy', [1, 2]), named('uv', [10, 20])))).toEqual([[11, 22]]);
  expect(rowsOf(convert(named('xy', [0, 0]), named('uv', [10, 20])))).toEqual([[10, 20]]);
});

test('a record is read by name, and before anything is written', () => {
  const a = sample();
  expect(rowsOf(add(a, a.at(0)))).toEqual([
    [2, 4, 6],
    [5, 7, 9],
  ]);
  expect(rowsOf(scale(sample(), Vec3.of(100, 10, 1).sort()))[0]).toEqual([100, 20, 3]);
});

test('the attributes of a mesh work on each other', () => {
  const { position, velocity } = interleave({ position: Vec3, velocity: Vec3 }).array(2).attributes;
  addScaled(position, convert(velocity, sample()), 0.5);
  expect([rowsOf(position)[1], rowsOf(velocity)[1]]).toEqual([
    [2, 2.5, 3],
    [4, 5, 6],
  ]);
});

test('shared memory under two names is still read first', () => {
  const a = Vec3.array(
    [
      [1, 1, 1],
      [1, 1, 1],
      [1, 1, 1],
    ],
    { shared: true },
  );
  add(a.subarray(1), Vec3.view(structuredClone(a.buffer), { length: 2 }));
  expect(rowsOf(a).map(([x]) => x)).toEqual([1, 2, 2]);
});

test('in float64, every kind of matrix gives the bits that gl-matrix does', () => {
  const m = mat4.perspective([], 1, 1.5, 0.1, 50);
  mat4.rotateY(m, mat4.translate(m, m, [1, 2, -9]), 0.7);
  const Doubles = shapes({ dtype: 'float64' }).Mat4;
  const byRows = namedtypedtuple(Doubles.fields.toSorted((a, b) => a[2] - b[2]));
  const expected = rowsOf(sample()).map((row) => vec3.transformMat4([], row, m));
  for (const matrix of [
    m,
    Doubles(m).sort(),
    Doubles(m).toJSON(),
    Doubles.array([m]).at(0),
    byRows.fromObject(Doubles(m)),
    new Matrix4().fromArray(m),
  ]) {
    expect(rowsOf(transform(Vec3.array(sample(), { dtype: 'float64' }), matrix))).toEqual(expected);
  }
});

test('normalize is right where squares overflow or underflow', () => {
  const rows = rowsOf(
    normalize(named('xy', [3e200, 4e200], [-3e-200, 4e-200], [0, 5e-324], [0, 0], [3, 4])),
  );
  expect(rows.flat().map((value) => +value.toFixed(15))).toEqual([
    0.6, 0.8, -0.6, 0.8, 0, 1, 0, 0, 0.6, 0.8,
  ]);
});

test("results are float64 tuples with the array's fields, each of its own", () => {
  const [first, second] = [sum(sample()), sum(sample().subarray(1))];
  expect([first instanceof Float64Array, String(first), second.x]).toEqual([
    true,
    'Vec3(x=5, y=7, z=9)',
    4,
  ]);
  expect(String(bounds(Vec2.array(0)).min)).toBe('Vec2(x=Infinity, y=Infinity)');
});

test.each([10, 5000])('a sum of %i values with a NaN is NaN in that field alone', (length) => {
  const a = add(Vec2.array(length), 1);
  a.at(3).y = Number.NaN;
  expect([...sum(a), ...bulk.rms(a)]).toEqual([length, Number.NaN, 1, Number.NaN]);
});

test('every half step of 16-bit audio rounds up, and comes back', () => {
  const Mono = namedtypedtuple(['mono'], { dtype: 'float32' });
  const halves = Mono.view(Float32Array.from({ length: 2 ** 17 }, (_, i) => (i - 65_536) / 65_536));
  const samples = convert(Mono.array(halves.length, { dtype: 'int16', normalized: 'pcm' }), halves);
  expect(
    samples.data.findIndex((value, i) => value !== Math.min(Math.ceil(i / 2) - 32_768, 32_767)),
  ).toBe(-1);
  expect(
    convert(halves, samples).data.findIndex((value, i) => value * 32_768 !== samples.data[i]),
  ).toBe(-1);
});

test('bigint arrays convert, sort and gather', () => {
  const Id = namedtypedtuple(['id'], { dtype: 'int64' });
  const ids = Id.array([[2n ** 60n + 1n], [-1n], [2n ** 60n]]);
  const copy = convert(Id.array(3, { dtype: 'uint64', planar: true }), sortBy(ids, 'id'));
  expect(rowsOf(gather(copy, [2, 0, 2])).flat()).toEqual([
    2n ** 60n + 1n,
    2n ** 64n - 1n,
    2n ** 60n + 1n,
  ]);
});

test('the order from argsort outlasts later sorts', () => {
  const order = argsort(sample(), 'x', { descending: true });
  sortBy(sample(), 'x');
  expect([order, order.buffer.byteLength]).toEqual([Uint32Array.of(1, 0), 8]);
});

test('keys may be a channel of the array that is sorted', () => {
  const a = Vec2.array(
    [
      [2, 20],
      [1, 10],
    ],
    { planar: true },
  );
  expect(rowsOf(sortBy(a, a.channels.x))).toEqual([
    [1, 10],
    [2, 20],
  ]);
});

describe('an arena', () => {
  test('holds arrays whose bytes add up to its own, apart from each other', () => {
    class Vec extends Vec3 {}
    const memory = arena(12 * 7 + 6 * 5 + 8);
    const arrays = [
      memory.array(Vec, 7),
      memory.array(Vec3, 5, { dtype: 'int16', normalized: 'pcm', planar: true }),
      memory.array(namedtypedtuple(['v']), 1),
    ];
    for (const array of arrays) add(array, 0.5);
    expect(arrays.map((array) => sum(array)[0])).toEqual([3.5, 2.5, 0.5]);
    expect([memory.byteLength, memory.bytesLeft, arrays[0].get(0) instanceof Vec]).toEqual([
      122,
      0,
      true,
    ]);
  });

  test('is as it was after a refusal', () => {
    const memory = arena(100);
    expectError(
      () => memory.array(Vec3, 9),
      RangeError,
      'at most the 100 left in the arena; got 108',
    );
    expect([memory.array(Vec3, 8).length, memory.bytesLeft]).toEqual([8, 4]);
  });

  test('is not used up by padding, however many arrays it holds', () => {
    const Byte = namedtypedtuple(['v'], { dtype: 'uint8' });
    const memory = arena(20_000);
    let count = 0;
    for (; memory.bytesLeft > 0; count++) memory.array(Byte, 1).set(0, [1]);
    expect(count).toBe(20_000);
    expectError(() => memory.array(Byte, 1), RangeError, 'the 0 left');
  });
});

describe('WebAssembly', () => {
  const MATRIX = IDENTITY.with(2, 0.7).with(14, 0.1).with(15, 3);
  const outcome = (setup) =>
    JSON.parse(
      runModule(`import { configure } from 'named-typed-tuple';
      import { add, arena, scale, sum, transform } from 'named-typed-tuple/bulk';
      import { shapes } from 'named-typed-tuple/math';
      const calls = { compiled: 0, run: 0 };
      const { Module, Instance } = WebAssembly;
      WebAssembly.Module = function (bytes) { calls.compiled++; return new Module(bytes); };
      WebAssembly.Instance = function (...args) {
        const { exports } = new Instance(...args);
        return { exports: { ...exports, scale: (...given) => (calls.run++, exports.scale(...given)) } };
      };
      ${setup};
      const { Vec3 } = shapes();
      const arrays = [Vec3.array(2000), arena(24000).array(Vec3, 2000)];
      console.log(JSON.stringify({ sums: arrays.map((a) => sum(transform(scale(add(a, 3), 0.1), ${JSON.stringify(MATRIX)})).z), ...calls }));`),
    );
  const f = Math.fround;
  const scaled = f(3 * f(0.1));
  const sums = [0, 1].map(() => 2000 * f(f(f(f(f(0.7) * scaled) + scaled) + f(0.1)) / 3));

  test.each([
    ['is compiled once, and used', '', 1, 2],
    ['is not tried with codegen: false', 'configure({ codegen: false })', 0, 0],
    ['may be missing', 'delete globalThis.WebAssembly', 0, 0],
    [
      'may be forbidden',
      'WebAssembly.Module = function () { calls.compiled++; throw new Error(); }',
      1,
      0,
    ],
  ])('%s', (_, setup, compiled, run) => {
    expect(outcome(setup)).toEqual({ sums, compiled, run });
  });
});

describe('bad input writes nothing', () => {
  const gone = sample();
  detach(gone.buffer);
  const bigints = Vec3.array(2, { dtype: 'int64' });
  const mono = new Float32Array(2);
  const many = namedtypedtuple([...'abcdefghij']).planar(
    [...'abcdefghi']
      .map(() => new Float32Array(2))
      .concat(mono)
      .with(3, mono),
  );

  test.each([
    [() => scale([1, 2], 2), TypeError, 'scale: a must be a tuple array; got [1, 2]'],
    [(a) => scale(a), TypeError, 'scale: k must be a number or one record; got undefined'],
    [(a) => scale(a, a), TypeError, 'scale: k must be a number or one record'],
    [(a) => add(a, '1'), TypeError, 'or a tuple array; got "1"'],
    [(a) => add(a, { x: 1, y: 1 }), TypeError, 'add: b: field "z" must be a number'],
    [(a) => add(a, a.data), RangeError, "add: b's length must be 3"],
    [(a) => add(a, Vec3.array(3)), RangeError, "add: b's length must be 2; got 3"],
    [
      (a) => add(a, Vec2.array(2)),
      TypeError,
      'or as many with none of those names; got ["x", "y"]',
    ],
    [(a) => add(a, named('xyw', [1, 1, 1], [1, 1, 1])), TypeError, 'got ["x", "y", "w"]'],
    [
      (a) => add(a, bigints),
      TypeError,
      'add: b\'s dtype must be one of numbers, not of bigints; got "int64"',
    ],
    [(a) => add(a, gone), TypeError, 'detached'],
    [(a) => addScaled(a, a), TypeError, 'addScaled: k'],
    [
      (a) => clamp(a, 1, [2, 0, 2]),
      RangeError,
      'min of field "y" must be at most max, which is 0; got 1',
    ],
    [(a) => clamp(a, Number.NaN, 1), RangeError, 'got NaN'],
    [(a) => transform(a, IDENTITY.slice(1)), RangeError, "matrix's size must be 9 or 16; got 15"],
    [(a) => transform(a, Mat2()), RangeError, 'must be 9 or 16; got 4'],
    [(a) => transform(a, IDENTITY.with(5, '1')), TypeError, 'matrix[5] must be a number; got "1"'],
    [(a) => transform(a, IDENTITY.with(13, Number.NaN)), RangeError, 'matrix[13] must be finite'],
    [(a) => transform(a, {}), TypeError, 'a column-major matrix of 3 × 3 or 4 × 4'],
    [(a) => transform(a, Mat4(), { directions: true }), TypeError, 'got "directions"'],
    [() => transform(named('a', [1]), IDENTITY), RangeError, 'from 2 to 4; got 1'],
    [(a) => convert(a, bigints), TypeError, "one of numbers, like the target's"],
    [(a) => convert(a, Vec3.array(1)), RangeError, "source's length must be 2; got 1"],
    [(a) => convert(a, a.data), TypeError, 'source must be a tuple array'],
    [(a) => sortBy(a, 'w'), TypeError, 'one of ["x", "y", "z"], or a typed array; got "w"'],
    [(a) => sortBy(a, new Int8Array(3)), RangeError, 'must be 2, one a record; got 3'],
    [(a) => argsort(a, 'x', { descending: 1 }), TypeError, 'descending must be true or false'],
    [(a) => gather(a, [0, 2]), RangeError, 'indices[1] must be from 0 to 1; got 2'],
    [(a) => gather(a, Uint32Array.of(1, 2)), RangeError, 'indices[1] must be from 0 to 1; got 2'],
    [(a) => gather(a, [-1]), RangeError, 'got -1'],
    [(a) => gather(a, [0.5]), TypeError, 'got 0.5'],
    [(a) => gather(a, 1), TypeError, 'an array or a typed array'],
    [() => scale(Vec2.planar([mono, mono]), 2), TypeError, 'must not overlap'],
    [() => normalize(many), TypeError, 'must not overlap'],
    [() => arena(2 ** 31), RangeError, 'arena: byteLength'],
    [() => arena(8).array(Float32Array, 1), TypeError, 'a tuple factory'],
    [() => arena(8).array(Vec2, 1, { shared: true }), TypeError, 'got "shared"'],
    [() => arena(8).array(Vec2, -1), RangeError, 'got -1'],
  ])('%s', (action, Class, message) => {
    const array = sample();
    expectError(() => action(array), Class, message);
    expect(rowsOf(array)).toEqual(rowsOf(sample()));
  });

  test.each([
    ['scale', 1],
    ['add', 1],
    ['multiply', 1],
    ['addScaled', 1, 1],
    ['clamp', 0, 1],
    ['transform', IDENTITY],
    ['normalize'],
    ['bounds'],
    ['sum'],
    ['mean'],
    ['rms'],
    ['peak'],
  ])('%s refuses lost memory, and bigints', (name, ...args) => {
    expectError(() => bulk[name](gone, ...args), TypeError, 'detached');
    expectError(
      () => bulk[name](bigints, ...args),
      TypeError,
      `${name}: a's dtype must be one of numbers`,
    );
  });

  test.each([
    ['convert', sample()],
    ['sortBy', 'x'],
    ['argsort', 'x'],
    ['gather', []],
  ])('%s refuses lost memory', (name, second) => {
    expectError(() => bulk[name](gone, second), TypeError, 'detached');
  });
});
