import { inspect } from 'node:util';
import sasum from '@stdlib/blas/base/sasum';
import fc from 'fast-check';
import { namedtypedtuple } from 'named-typed-tuple';
import { describe, expect, test } from 'vitest';
import { AWKWARD_NAMES, detach, expectError, NUMBER_DTYPES, runModule } from '../support/index.js';

const Pair = namedtypedtuple(['x', 'y'], { dtype: 'float32', name: 'Pair' });
const sample = () =>
  Pair.array([
    [1, 2],
    [3, 4],
    [5, 6],
  ]);

describe('refs', () => {
  test('are live, distinct and printable', () => {
    const array = sample();
    const refs = [...array];
    array.at(-1).x = 50;
    expect(refs.map(String)).toEqual(['Pair(x=1, y=2)', 'Pair(x=3, y=4)', 'Pair(x=50, y=6)']);
    expect(JSON.stringify(refs[1])).toBe('{"x":3,"y":4}');
  });

  test.each([3, 300])('from forEach can be kept, among %i records', (length) => {
    const array = Pair.array(Array.from({ length }, (_, i) => [i, 0]));
    const kept = [];
    array.forEach(function (ref, index) {
      this[index] = ref;
    }, kept);
    expect(kept.map((ref) => ref.x)).toEqual([...kept.keys()]);
    expect(kept).toHaveLength(length);
  });

  test('are right under any number of callbacks and strides', () => {
    const data = new Float32Array(64 * 400);
    for (let stride = 2; stride < 400; stride++) {
      Pair.view(data, { byteStride: stride * 4, length: 64 }).forEach((ref) => {
        ref.y = stride;
      });
      expect(data[63 * stride + 1]).toBe(stride);
    }
  });

  test('can be re-pointed, at another array too', () => {
    const ref = sample().at(0);
    expect(Pair.view(Float32Array.of(0, 0, 0, 7, 8), { byteStride: 12 }).at(1, ref)).toBe(ref);
    expect(ref.toJSON()).toEqual({ x: 7, y: 8 });
  });

  test('are re-pointed without allocating, even by the interpreter', () => {
    const growth = runModule(
      `import { namedtypedtuple } from 'named-typed-tuple';
      const array = namedtypedtuple(['x', 'y']).array(300000);
      const grown = (ref) => {
        gc();
        const before = process.memoryUsage().heapUsed;
        for (let i = 0; i < array.length; i++) array.at(i, ref);
        return process.memoryUsage().heapUsed - before;
      };
      // The heap's size jumps by up to a page of 256 KiB, so there are more records than that, and the
      // median of five counts.
      const reused = Array.from({ length: 5 }, () => grown(array.at(0))).sort((a, b) => a - b)[2];
      console.log(JSON.stringify([reused, grown()].map((bytes) => bytes / 300000)));`,
      ['--expose-gc', '--jitless', '--min-semi-space-size=32', '--max-semi-space-size=32'],
    );
    const [reused, fresh] = JSON.parse(growth);
    expect(reused).toBeLessThan(1);
    expect(fresh).toBeGreaterThan(16);
  });

  test('take any field name', () => {
    const array = namedtypedtuple(AWKWARD_NAMES).array([AWKWARD_NAMES.map((_, i) => i)]);
    expect(array.toJSON()).toEqual([Object.fromEntries(AWKWARD_NAMES.map((name, i) => [name, i]))]);
  });
});

test('get copies, and tuple shares', () => {
  const array = sample();
  array.get(0).x = 10;
  array.tuple(-1).x = 50;
  expect([array.get(0), array.get(2)]).toEqual([Pair.of(1, 2), Pair.of(50, 6)]);
});

test('column describes a strided vector', () => {
  const source = Float32Array.from({ length: 12 }, (_, i) => i);
  const { data, offset, stride, length } = Pair.view(source, {
    byteOffset: 4,
    byteStride: 16,
  }).column('y');
  expect(Array.from({ length }, (_, i) => data[offset + i * stride])).toEqual([2, 6, 10]);
  expect([data.buffer === source.buffer, sasum.ndarray(length, data, stride, offset)]).toEqual([
    true,
    18,
  ]);
});

test('console.log is readable and short', () => {
  const array = sample().slice(0, 1);
  expect(inspect(array)).toBe('PairArray<float32>(1) [ Pair { x: 1, y: 2 } ]');
  expect(inspect(Pair.array(1e6))).toMatch(/\.\.\. 999900 more items\n\]$/);
  detach(array.buffer);
  expect(inspect(array)).toBe('PairArray<float32>(1) (detached)');
});

test('any sequence of methods, in any layout, does what an array of records does', () => {
  const record = fc.tuple(fc.nat(5), fc.nat(100));
  const place = fc.integer({ min: -9, max: 9 });
  const steps = fc.array(
    fc.oneof(
      fc.tuple(fc.constant('fill'), record, place, place),
      fc.tuple(fc.constant('copyWithin'), place, place, place),
      fc.tuple(fc.constant('swap'), fc.nat(), fc.nat()),
      fc.tuple(fc.constant('set'), fc.nat(), record),
      fc.tuple(fc.constant('sort')),
      fc.tuple(fc.constant('subarray'), place, place, record),
    ),
  );
  const layouts = fc.record({
    dtype: fc.constantFrom(...Object.keys(NUMBER_DTYPES), 'int24', 'int64', 'uint64'),
    byteOffset: fc.constantFrom(0, 1, 8),
    gap: fc.constantFrom(0, 1, 8),
    littleEndian: fc.boolean(),
    planar: fc.boolean(),
  });
  const GUARD = 0xaa;

  fc.assert(
    fc.property(
      layouts,
      fc.array(record, { minLength: 1, maxLength: 8 }),
      steps,
      ({ gap, planar, ...layout }, records, script) => {
        const { length } = records;
        const width = Pair.array(1, { dtype: layout.dtype }).bytes.length;
        const bytes = new Uint8Array(256).fill(GUARD);
        const Channel = planar && NUMBER_DTYPES[layout.dtype];
        const array = Channel
          ? Pair.planar([new Channel(length), new Channel(length)])
          : Pair.view(bytes, { ...layout, byteStride: width + gap, length });
        const item = (values) => (layout.dtype.endsWith('int64') ? values.map(BigInt) : values);
        const model = [...records];
        for (const [i, values] of model.entries()) array.set(i, item(values));

        for (const [method, a, b, c] of script) {
          if (method === 'fill') [array.fill(item(a), b, c), model.fill(a, b, c)];
          if (method === 'copyWithin') [array.copyWithin(a, b, c), model.copyWithin(a, b, c)];
          if (method === 'sort')
            [array.sort((p, q) => p.x - q.x), model.sort((p, q) => p[0] - q[0])];
          if (method === 'subarray') [array.subarray(a, b).fill(item(c)), model.fill(c, a, b)];
          if (method === 'set') [array.set(a % length, item(b)), model.splice(a % length, 1, b)];
          if (method === 'swap') {
            const [i, j] = [a % length, b % length];
            array.swap(i, j - length);
            [model[i], model[j]] = [model[j], model[i]];
          }
          expect([...array].map(({ x, y }) => [x, y])).toEqual(model.map(item));
        }
        const copy = array.slice(1);
        expect([copy.toJSON(), copy.buffer.byteLength]).toEqual([
          array.toJSON().slice(1),
          (length - 1) * width,
        ]);
        const owned = (at) => at >= 0 && at < length * (width + gap) && at % (width + gap) < width;
        expect(
          bytes.filter((byte, at) => !owned(at - layout.byteOffset) && byte !== GUARD),
        ).toHaveLength(0);
      },
    ),
  );
});

describe('bad input writes nothing', () => {
  const unaligned = Pair.view(new ArrayBuffer(9), { byteOffset: 1 });
  const failing = () => {
    throw new SyntaxError('stop');
  };

  test.each([
    [(a) => a.at(3), RangeError, 'at: index must be within a length of 3; got 3'],
    [(a) => a.at(-4), RangeError, 'got -4'],
    [(a) => a.at(0.5), TypeError, 'got 0.5'],
    [(a) => a.at('1'), TypeError, 'got "1"'],
    [(a) => a.at(), TypeError, 'got undefined'],
    [(a) => a.at(0, unaligned.at(0)), TypeError, 'at: ref must be'],
    [(a) => a.at(0, null), TypeError, 'got null'],
    [(a) => a.get(3), RangeError, 'get: index'],
    [(a) => a.set(3, [0, 0]), RangeError, 'set: index'],
    [(a) => a.set(0, [9, 9, 9]), RangeError, 'got 3'],
    [(a) => a.set(0, [9, 'x']), TypeError, 'field "y" must be a number; got "x"'],
    [(a) => a.set(0, namedtypedtuple(['x', 'q']).of(9, 9)), TypeError, 'field "y"'],
    [(a) => a.fill([9]), RangeError, 'fill: item'],
    [(a) => a.fill([9, 9], 0.5), TypeError, 'fill: begin'],
    [(a) => a.swap(0, 3), RangeError, 'swap: b'],
    [(a) => a.copyWithin(), TypeError, 'copyWithin: target'],
    [(a) => a.sort(), TypeError, 'compare must be a function'],
    [(a) => a.sort(failing), SyntaxError, 'stop'],
    [(a) => a.forEach(), TypeError, 'callback must be a function'],
    [(a) => a.column('z'), TypeError, 'one of ["x", "y"]; got "z"'],
    [() => unaligned.tuple(0), TypeError, /aligned.*byteOffset:1/],
    [() => unaligned.column('x'), TypeError, 'aligned'],
    [
      (a) => Pair.view(a.buffer, { dtype: 'uint8', normalized: true }).tuple(0),
      TypeError,
      'normalized:true',
    ],
  ])('%s', (action, Class, message) => {
    const array = sample();
    expectError(() => action(array), Class, message);
    expect(array.toJSON()).toEqual(sample().toJSON());
  });
});
