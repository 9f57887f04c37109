import assert from 'node:assert';
import { inspect } from 'node:util';
import { reactive } from '@vue/reactivity';
import { vec3 } from 'gl-matrix';
import { interleave, namedtypedtuple } from 'named-typed-tuple';
import { rowCodec, schema, wireCodec } from 'named-typed-tuple/binary';
import { struct } from 'named-typed-tuple/struct';
import { tuple } from 'named-typed-tuple/value';
import { BufferAttribute } from 'three';
import { describe, expect, test } from 'vitest';
import { AWKWARD_NAMES, CODEGEN, errorOf, expectError } from '../support/index.js';
import { rowsOf } from '../support/layouts.js';

const Vec3 = namedtypedtuple(['x', 'y', 'z'], { dtype: 'float32', name: 'Vec3' });
const One = namedtypedtuple(['v']);
const sample = (options) =>
  Vec3.array(
    [
      [1, 2, 3],
      [4, 5, 6],
    ],
    options,
  );

describe('data', () => {
  test('is what three.js counts by', () => {
    const points = sample();
    const attribute = new BufferAttribute(points.data, 3).setY(1, 50);
    expect([attribute.count, points.at(1).y, points.data === attribute.array]).toEqual([
      2,
      50,
      true,
    ]);
  });

  test('is the span, as stored', () => {
    const stored = Int16Array.of(9, 1, 2, 3, 9, 4, 5, 6, 9);
    const options = { dtype: 'int16', normalized: true, byteOffset: 2, byteStride: 8 };
    expect(Vec3.view(stored, options).data).toEqual(stored.subarray(1, 8));
  });

  test.each([
    [{ dtype: 'int24' }, 'not int24'],
    [{ planar: true }, 'a planar one has channels'],
  ])('is refused with %j', (options, message) => {
    expectError(() => sample(options).data, TypeError, message);
  });
});

describe("normalized: 'pcm'", () => {
  const pcm = (stored, dtype) => One.view(stored, { dtype, normalized: 'pcm' });

  test.each([
    ['int8', Int8Array, 8],
    ['uint8', Uint8Array, 8],
    ['int16', Int16Array, 16],
    ['uint16', Uint16Array, 16],
  ])('brings every %s sample back from float32', (dtype, Class, bits) => {
    const stored = Class.from({ length: 2 ** bits }, (_, i) => i);
    const floats = One.array(pcm(stored, dtype), { dtype: 'float32' });
    expect(String(One.array(floats, { dtype, normalized: 'pcm' }).data)).toBe(String(stored));
  });

  test.each(['int24', 'int32'])('brings %s samples back from float64', (dtype) => {
    const half = dtype === 'int24' ? 2 ** 23 : 2 ** 31;
    const samples = [-half, 1 - half, -1, 0, 1, 1_234_567, half - 1];
    const { bytes } = One.array(
      samples.map((v) => ({ v })),
      { dtype },
    );
    const floats = One.array(pcm(bytes, dtype));
    expect([...floats.data]).toEqual(samples.map((value) => value / half));
    expect(One.array(floats, { dtype, normalized: 'pcm' }).bytes).toEqual(bytes);
  });

  test('centres uint8 on 128, rounds and clamps', () => {
    expect(rowsOf(pcm(Uint8Array.of(0, 128, 255), 'uint8')).flat()).toEqual([-1, 0, 127 / 128]);
    const items = [-2, 0.3, 1, Number.NaN].map((v) => ({ v }));
    const { data } = One.array(items, { dtype: 'uint8', normalized: 'pcm' });
    expect([...data]).toEqual([0, 166, 255, 128]);
  });

  test('shows in the layout and in print, and is refused for a GPU', () => {
    const array = One.array([[-1]], { dtype: 'int16', normalized: 'pcm' });
    expect(inspect(One.view(array.buffer, array.layout))).toBe(
      'tupleArray<pcm int16>(1) [ tuple { v: -1 } ]',
    );
    const Vertex = interleave({ a: { type: One, dtype: 'int16', normalized: 'pcm' } });
    for (const api of [Vertex.webgl, Vertex.webgpu]) expectError(api, TypeError, 'got "pcm"');
  });
});

describe('array', () => {
  test('truncates floats into integers that are not normalized', () => {
    const source = One.array([[0.9], [-1.9]]);
    expect([...One.array(source, { dtype: 'int8' }).data]).toEqual([0, -1]);
  });

  test('reads each item of an iterator before the next is made', () => {
    function* items(item = { v: 0 }) {
      for (; item.v < 3; item.v++) yield item;
    }
    expect([...One.array(items()).data]).toEqual([0, 1, 2]);
  });

  test('gives tuples of a subclass from every copy', () => {
    class Vec extends Vec3 {}
    const points = Vec.array(sample());
    for (const copy of [points, points.slice(), points.filter(Boolean), points.subarray(1)]) {
      expect(copy.get(0)).toBeInstanceOf(Vec);
    }
  });

  test.each([
    [
      () => Vec3.array(namedtypedtuple(['x', 'y', 'w']).array(1)),
      'item 0: field "z" must be a number',
    ],
    [() => Vec3.array(namedtypedtuple([...'abc']).array(1)), 'item 0: field "x" must be a number'],
    [() => Vec3.array(sample(), { dtype: 'int64' }), 'field "x" must be a bigint; got 1'],
    [() => Vec3.array(Vec3.array(1, { dtype: 'int64' })), 'field "x" must be a number; got 0n'],
    [() => Vec3.array(1, { normalized: 'PCM', dtype: 'int8' }), 'or "pcm"; got "PCM"'],
    [() => Vec3.array(1, { normalized: 'pcm' }), 'an integer of 8 to 32 bits; got "float32"'],
    [() => Vec3.array(1, { planar: true, dtype: 'int24' }), 'got "int24"'],
    [() => Vec3.array(1, { planar: 1 }), 'planar must be true or false'],
    [() => Vec3.array([null]), 'item 0 must be a tuple, an array or an object; got null'],
    [() => Vec3.array(['abc']), 'got "abc"'],
    [() => Vec3.view(new Int16Array(3)), "pass { dtype: 'int16' }"],
    [() => Vec3.view(new Uint8ClampedArray(12)), "pass { dtype: 'uint8c' }"],
  ])('%s is refused', (action, message) => expectError(action, TypeError, message));
});

test('a uint8 factory views the pixels of an ImageData, and clamps as they do', () => {
  const Rgba = namedtypedtuple([...'rgba'], { dtype: 'uint8' });
  const data = Uint8ClampedArray.of(200, 0, 0, 255);
  const pixels = Rgba.view(data);
  pixels.at(0).r *= 2;
  expect([data[0], pixels.data]).toEqual([255, data]);
  expect(interleave({ color: Rgba }).view(data).length).toBe(1);
});

describe.each([3, 100])('callbacks over %i records', (length) => {
  const ramp = () => One.array(Array.from({ length }, (_, v) => ({ v })));

  test.each([
    ['some', ({ v }) => v === 1, true],
    ['findIndex', ({ v }) => v === 1, 1],
    ['every', ({ v }) => v !== 1, false],
  ])('%s stops early, and passes its `this`', (method, passes, result) => {
    const seen = [];
    function visit(ref, index) {
      this.push(index);
      return passes(ref);
    }
    expect([ramp()[method](visit, seen), seen]).toEqual([result, [0, 1]]);
  });

  test('filter gives a packed copy', () => {
    const source = ramp();
    const kept = source.filter(({ v }) => v > 0 && v < 3);
    source.fill([9]);
    expect([[...kept.data], kept.buffer.byteLength]).toEqual([[1, 2], 16]);
  });

  test('reduce starts from the first ref where it has no initial value', () => {
    expect(ramp().reduce((most, ref) => (ref.v > most.v ? ref : most)).v).toBe(length - 1);
    expect(ramp().reduce((first) => first, undefined)).toBeUndefined();
  });
});

test('reduce of no records needs an initial value', () => {
  expect(One.array(0).reduce(Math.max, 7)).toBe(7);
  expectError(() => One.array(0).reduce(Math.max), TypeError, 'initial must be given');
});

test.each(['filter', 'reduce', 'some', 'every', 'findIndex'])('%s needs a function', (method) => {
  expectError(
    () => sample()[method](5),
    TypeError,
    `${method}: callback must be a function; got 5`,
  );
});

describe.each([{}, { planar: true }, { dtype: 'int24' }])('in an array of %j', (options) => {
  test('a ref is also a list', () => {
    const ref = sample(options).at(1);
    vec3.add(ref, ref, [10, 20, 30]);
    const [x, y] = ref;
    expect([ref.length, x, y, ref.z, ref[3]]).toEqual([3, 14, 25, 36, undefined]);
    expect(String(Vec3(ref))).toBe('Vec3(x=14, y=25, z=36)');
  });

  test('an iterator ends, and stays ended', () => {
    const step = (iterator, { value, done } = iterator.next()) => [
      value?.x,
      value === undefined,
      done,
    ];
    const whole = sample(options)[Symbol.iterator]();
    expect([1, 2, 3, 4].map(() => step(whole))).toEqual([
      [1, false, false],
      [4, false, false],
      [undefined, true, true],
      [undefined, true, true],
    ]);
    const closed = sample(options)[Symbol.iterator]();
    for (const _ of closed) break;
    expect([closed.next().done, [...Vec3.array(0, options)]]).toEqual([true, []]);
  });

  test('internals are not on show', () => {
    const array = sample(options);
    expect([Object.keys(array), structuredClone(array)]).toEqual([[], {}]);
    // Tab completion lists these. Closures are quick only with a named property.
    expect(Object.getOwnPropertyNames(array)).toEqual(CODEGEN ? [] : ['storage']);
    const { message } = errorOf(() => assert.deepStrictEqual(array, sample(options).swap(0, 1)));
    expect(message).toContain('Symbol(records)');
    expect(inspect(array, { customInspect: false, depth: 9 })).not.toMatch(
      /layout|lane|probe|Function/,
    );
    assert.deepStrictEqual(array, sample(options));
  });

  test("Vue's proxies leave it working", () => {
    const { points } = reactive({ points: sample(options) });
    points.at(0).x = 7;
    expect([points.length, points.reduce((sum, p) => sum + p.x, 0)]).toEqual([2, 11]);
  });
});

test('arrays in a memory that has grown are still told apart', () => {
  const memory = new WebAssembly.Memory({ initial: 1 });
  const [a, b] = [0, 12].map((byteOffset) => Vec3.view(memory, { byteOffset, length: 1 }));
  a.at(0).x = 1;
  memory.grow(1);
  assert.notDeepStrictEqual(a, b);
  b.at(0).x = 1;
  assert.deepStrictEqual(a, b);
});

test('a ref is still read by name, though it is a list', () => {
  const ref = namedtypedtuple(['z', 'w', 'y', 'x'])
    .array([[3, 9, 2, 1]])
    .at(0);
  expect(rowsOf(Vec3.array([ref]))).toEqual([[1, 2, 3]]);
  expectError(
    () =>
      Vec3.array([
        namedtypedtuple([...'abc'])
          .array(1)
          .at(0),
      ]),
    TypeError,
    'field "x"',
  );
  const Message = schema({ name: 'Message', fields: { at: Vec3 } });
  const [rows, wire] = [rowCodec(Message), wireCodec(Message)];
  expect([
    [...rows.decode(rows.encode({ at: ref })).at],
    [...wire.decode(wire.encode(Message, { at: ref })).get('at')],
  ]).toEqual([
    [1, 2, 3],
    [1, 2, 3],
  ]);
});

test('ranges may end at infinity, in every entry', () => {
  const p = Vec3.of(1, 2, 1);
  expect([
    [...p.slice(1, Infinity)],
    [...p.subtuple(-Infinity, 1)],
    p.slice(Infinity),
    [
      p.fieldOf(1, -Infinity),
      p.fieldOf(1, Infinity),
      p.lastFieldOf(1, Infinity),
      p.lastFieldOf(1, -Infinity),
    ],
    tuple(1, 2).unpack(-Infinity, Infinity),
    sample().subarray(1, Infinity).length,
  ]).toEqual([[2, 1], [1], null, ['x', undefined, 'z', undefined], [1, 2], 1]);
  expectError(() => sample().at(Infinity), TypeError, 'an integer; got Infinity');
  expectError(() => sample().slice(0, 1.5), TypeError, 'an integer; got 1.5');
});

test.each(AWKWARD_NAMES)('generated code has a name, in which %j stays text', (name) => {
  const array = namedtypedtuple(['x', name], { name: `My${name}` }).array(100, { planar: true });
  array.rebind({ ...array.channels }).set(0, { x: 1, [name]: 2 });
  const { stack } = errorOf(() => array.some(() => array.at(100)));
  expect(array.slice().at(0)[name]).toBe(2);
  expect(/named-typed-tuple\/My[\w-]*array-\d+\.js:\d+/.test(stack)).toBe(CODEGEN);
});

describe('toString', () => {
  const Pair = namedtypedtuple(['x', 'height'], { dtype: 'float32' });

  test('gives a table with a header', () => {
    const pairs = Pair.array([
      [0.1, -2],
      [Number.NaN, 1e6],
    ]);
    expect(String(pairs)).toBe(
      ['     x   height', '0  0.1       -2', '1  NaN  1000000'].join('\n'),
    );
    expect(String(Pair.array(0))).toBe('  x  height');
    expect(String(namedtypedtuple(['a\nb']).array(1))).toBe('   a\\u{a}b\n0        0');
  });

  test('shows the ends of a long array, and the start of a wide one', () => {
    const lines = String(Pair.array(1e6)).split('\n');
    expect([lines.length, lines[11].trim()[0], lines.at(-1)]).toEqual([
      22,
      '…',
      '999999  0       0',
    ]);
    const Wide = struct({ on: 'bool', at: Pair, samples: { type: 'int64', length: 1e5 } });
    const [header, row] = String(Wide.array(1))
      .split('\n')
      .map((line) => line.trim().split(/ +/));
    expect([header.slice(0, 4), header.slice(-2), row.slice(0, 3)]).toEqual([
      ['on', 'at.x', 'at.height', 'samples.0'],
      ['samples.12', '…'],
      ['0', 'false', '0'],
    ]);
  });
});
