import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { namedtypedtuple } from 'named-typed-tuple';
import { Quaternion } from 'three';
import { describe, expect, test } from 'vitest';
import { detach, expectError, ROOT } from '../support/index.js';

const Pair = namedtypedtuple(['x', 'y'], { dtype: 'float32', name: 'Pair' });
const One = namedtypedtuple(['v']);
const rows = (array) => [...array].map((ref) => array.fields.map((field) => ref[field]));

describe('array', () => {
  test('takes tuples and refs by name, lists by position', () => {
    const Yx = namedtypedtuple(['y', 'x']);
    const items = [
      Pair.of(1, 2),
      Pair.of(1, 2).reverse(),
      Yx.of(2, 1),
      [1, 2],
      Int8Array.of(1, 2),
      { y: 2, x: 1, z: 3 },
      Yx.array([[2, 1]]).at(0),
    ];
    expect(rows(Pair.array(items))).toEqual(items.map(() => [1, 2]));
  });

  test.each([0, 1, 16, 100])('takes an iterator of %i items', (length) => {
    const items = Array.from({ length }, (_, i) => [i, -i - 1]);
    const array = Pair.array(items.values(), { shared: true, dtype: 'int24' });
    expect([rows(array), array.buffer.byteLength]).toEqual([items, length * 6]);
    expect(array.buffer).toBeInstanceOf(SharedArrayBuffer);
  });

  test('reads an iterable object by name', () => {
    expect(rows(namedtypedtuple(['w', 'x']).array([new Quaternion(1, 2, 3, 4)]))).toEqual([[4, 1]]);
  });

  test('holds bigints', () => {
    const array = Pair.array([{ x: '9007199254740993', y: -1n }], { dtype: 'int64' });
    expect([array.at(0).x, array.get(0).y, JSON.stringify(array)]).toEqual([
      2n ** 53n + 1n,
      -1n,
      '[{"x":"9007199254740993","y":"-1"}]',
    ]);
  });
});

describe('view', () => {
  test('counts from a view, which bounds it', () => {
    const pool = Buffer.alloc(64);
    const array = Pair.view(pool.subarray(3, 27), { byteOffset: 8 });
    array.at(-1).y = 1.5;
    expect([array.length, pool.readFloatLE(23), array.layout.byteOffset]).toEqual([2, 1.5, 11]);
    expectError(
      () => Pair.view(pool.subarray(3, 27), { length: 4 }),
      RangeError,
      'length must be from 0 to 3; got 4',
    );
  });

  test('needs no padding after the last record', () => {
    expect(
      [183, 184, 227].map((bytes) => Pair.view(new ArrayBuffer(bytes), { byteStride: 44 }).length),
    ).toEqual([4, 5, 5]);
    const array = Pair.view(new ArrayBuffer(184), { byteStride: 44 });
    const empty = array.subarray(5);
    expect([array.bytes.length, Pair.view(empty.buffer, empty.layout).length]).toEqual([184, 0]);
  });

  test('reads 24-bit samples in either byte order', () => {
    const bytes = Uint8Array.of(0xff, 0xff, 0x7f, 0x00, 0x00, 0x80);
    expect(rows(Pair.view(bytes, { dtype: 'int24' }))).toEqual([[8_388_607, -8_388_608]]);
    expect(rows(Pair.view(bytes, { dtype: 'int24', littleEndian: false }))).toEqual([[-129, 128]]);
    expect(Pair.view(bytes, { dtype: 'int24' }).get(0)).toBeInstanceOf(Int32Array);
  });

  test.each([
    ['uint8', [1.2, 0.5, -1, Number.NaN], [255, 128, 0, 0]],
    ['uint8c', [1.2, 0.5, -1, Number.NaN], [255, 128, 0, 0]],
    ['int8', [1.2, 0.25, -3, Number.NaN], [127, 32, -127, 0]],
    ['uint16', [2, 0.25], [65_535, 16_384]],
    ['int16', [-2, 0.25], [-32_767, 8192]],
    ['int24', [1, -1], [8_388_607, -8_388_607]],
    ['uint32', [1, -1], [2 ** 32 - 1, 0]],
  ])('normalized %s clamps and rounds on every path', (dtype, written, stored) => {
    const writers = [
      (a, i, v) => Object.assign(a.at(i), { v }),
      (a, i, v) => a.set(i, [v]),
      (a, i, v) => a.fill({ v }, i),
    ];
    for (const write of writers) {
      for (const layout of [{}, { byteOffset: 1 }, { littleEndian: false }]) {
        const [buffer, options] = [
          new ArrayBuffer(32),
          { ...layout, dtype, length: stored.length },
        ];
        for (const [i, v] of written.entries())
          write(One.view(buffer, { ...options, normalized: true }), i, v);
        expect(rows(One.view(buffer, options)).flat()).toEqual(stored);
      }
    }
  });

  test('normalized integers read as -1..1, and move without change', () => {
    const stored = Int8Array.of(-128, -127, 127, 50);
    const array = One.view(stored, { dtype: 'int8', normalized: true });
    expect([...rows(array).flat(), array.get(3).v]).toEqual([-1, -1, 1, 50 / 127, 50 / 127]);
    array.swap(0, 2).sort((a, b) => b.v - a.v);
    expect([...stored]).toEqual([127, 50, -127, -128]);
  });

  test('a worker rebuilds a shared array from its layout', async () => {
    const array = Pair.array(4, { shared: true }).subarray(1);
    const source = `import(${JSON.stringify(`${ROOT}dist/index.js`)}).then(({ namedtypedtuple }) => {
      const { buffer, layout } = require('node:worker_threads').workerData;
      namedtypedtuple(['x', 'y']).view(buffer, layout).forEach((p, i) => { p.y = i + 1; });
    });`;
    await once(
      new Worker(source, {
        eval: true,
        workerData: { buffer: array.buffer, layout: array.layout },
      }),
      'exit',
    );
    expect(rows(array)).toEqual([
      [0, 1],
      [0, 2],
      [0, 3],
    ]);
  });
});

describe.each([false, true])('a WebAssembly.Memory (shared: %s)', (shared) => {
  test.each([0, 1])('is followed as it grows, at offset %i', (byteOffset) => {
    const memory = new WebAssembly.Memory({ initial: 1, maximum: 4, shared });
    const [fixed, open] = [
      Pair.view(memory, { byteOffset, length: 2 }),
      Pair.view(memory, { byteOffset }),
    ];
    const [ref, part] = [fixed.at(1), fixed.subarray(1)];
    ref.x = 1;
    memory.grow(1);
    open.at(-1).y = 3;
    ref.y = 2;
    expect([rows(fixed), rows(part), open.length]).toEqual([
      [
        [0, 0],
        [1, 2],
      ],
      [[1, 2]],
      16_384 - byteOffset,
    ]);
    expect(new DataView(memory.buffer).getFloat32(open.length * 8 - 4 + byteOffset, true)).toBe(3);
    fixed.forEach((p) => {
      memory.grow(1);
      p.x += 5;
    });
    expect([rows(fixed), fixed.bytes.buffer === memory.buffer]).toEqual([
      [
        [5, 0],
        [6, 2],
      ],
      true,
    ]);
  });
});

describe('planar', () => {
  test('lies over channels given in order or by name, in their dtype', () => {
    const [x, y] = [Int16Array.of(1, 2), Int16Array.of(0, 3, 4).subarray(1)];
    Pair.planar([x, y]).at(0).y = 30.5;
    const array = Pair.planar({ y, x });
    expect([rows(array), y[0], array.get(0) instanceof Int16Array]).toEqual([
      [
        [1, 30],
        [2, 4],
      ],
      30,
      true,
    ]);
    expect(array.column('y')).toEqual({ data: y, offset: 0, stride: 1, length: 2 });
    expect([...new Int16Array(array.slice().buffer)]).toEqual([1, 30, 2, 4]);
  });

  test.each(['buffer', 'bytes', 'layout', 'tuple'])('has no %s', (member) => {
    expectError(
      () => Pair.planar([new Int8Array(1), new Int8Array(1)])[member](0),
      TypeError,
      'planar',
    );
  });
});

describe('lost memory', () => {
  const Triple = namedtypedtuple(['x', 'y', 'z'], { dtype: 'float32' });
  const arrangements = {
    aligned: (buffer) => Triple.view(buffer, { length: 4 }),
    unaligned: (buffer) => Triple.view(buffer, { byteOffset: 1, length: 4 }),
    normalized: (buffer) => Triple.view(buffer, { dtype: 'int16', normalized: true, length: 4 }),
    planar: (buffer) =>
      Triple.planar([new Float32Array(4), new Float32Array(buffer, 0, 4), new Float32Array(4)]),
  };

  describe.each([detach, (buffer) => buffer.resize(15)])('%#', (lose) => {
    test.each(Object.entries(arrangements))('%s arrays and refs throw', (_, arrange) => {
      const buffer = new ArrayBuffer(64, { maxByteLength: 64 });
      const array = arrange(buffer);
      const [ref, iterator] = [array.at(0), array[Symbol.iterator]()];
      lose(buffer);
      for (const use of [
        () => array.at(0),
        () => array.at(0, ref),
        () => array.get(0),
        () => array.set(0, [1, 1, 1]),
        () => [...array],
        () => iterator.next(),
        () => array.forEach(() => {}),
        () => array.slice(),
        () => array.swap(0, 1),
      ]) {
        expectError(use, TypeError, 'detached or shrunk');
      }
      expect(() => ref.y).toThrow(TypeError);
      expect(() => Object.assign(ref, { y: 1 })).toThrow(TypeError);
    });
  });
});

describe('bad input', () => {
  const bytes = new ArrayBuffer(32);
  const gone = new Float32Array(4);
  detach(gone.buffer);

  test.each([
    [() => Pair.array(-1), RangeError, 'got -1'],
    [() => Pair.array(1.5), TypeError, 'got 1.5'],
    [() => Pair.array(2 ** 29), RangeError, 'from 0 to 536870911'],
    [() => Pair.array('3'), TypeError, 'got "3"'],
    [() => Pair.array([[1, 2], [1]]), RangeError, "item 1's length must be 2"],
    [() => Pair.array([1, 2]), TypeError, 'item 0 must be a tuple, an array or an object; got 1'],
    [() => Pair.array([{ x: 1 }]), TypeError, 'field "y" must be a number; got undefined'],
    [() => namedtypedtuple([]).array(1), RangeError, 'at least 1'],
    [() => Pair.view([1, 2]), TypeError, 'got [1, 2]'],
    [() => Pair.view(gone), TypeError, 'detached'],
    [
      () => Pair.view(bytes, { byteOffset: 33 }),
      RangeError,
      'byteOffset must be from 0 to 32; got 33',
    ],
    [() => Pair.view(bytes, { byteOffset: 4 }), RangeError, /multiple of 8.*got 28/],
    [() => Pair.view(bytes, { byteStride: 7 }), RangeError, /byteStride must be .*8.*got 7/],
    [() => Pair.view(bytes, { stride: 16 }), TypeError, 'got "stride"'],
    [() => Pair.view(bytes, 8), TypeError, 'options must be an object; got 8'],
    [() => Pair.view(bytes, { normalized: true }), TypeError, 'got "float32"'],
    [() => Pair.view(bytes, { littleEndian: 0 }), TypeError, 'got 0'],
    [() => One.view(new Float32Array(4)), TypeError, /dtype must be given .*float64.*Float32Array/],
    [() => Pair.planar([new Int8Array(1)]), RangeError, 'got 1'],
    [
      () => Pair.planar([new Int8Array(1), new Int8Array(2)]),
      RangeError,
      'channel "y"\'s length must be 1',
    ],
    [
      () => Pair.planar([new Int8Array(1), new Uint8Array(1)]),
      TypeError,
      'Int8Array like the first',
    ],
    [() => Pair.planar({ y: new Int8Array(1) }), TypeError, 'channel "x" must be a typed array'],
    [() => Pair.planar([gone, gone]), TypeError, 'detached'],
  ])('%s', expectError);
});
