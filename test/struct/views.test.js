import { inspect } from 'node:util';
import fc from 'fast-check';
import { arena, bounds, normalize, scale, sum, transform } from 'named-typed-tuple/bulk';
import { kernel } from 'named-typed-tuple/kernel';
import { shapes } from 'named-typed-tuple/math';
import { assign, bytesOf, list, pick, struct } from 'named-typed-tuple/struct';
import { describe, expect, test } from 'vitest';
import { CODEGEN, detach, expectError } from '../support/index.js';

const { Vec3 } = shapes();
const Boid = struct({ position: Vec3, mass: 'float32' }, { name: 'Boid', layout: 'wgsl' });
const Flock = struct(
  {
    count: { type: 'uint32', atomic: true },
    dt: 'float32',
    boids: { type: Boid, length: 'runtime' },
  },
  { name: 'Flock', layout: 'wgsl' },
);

describe('a runtime-sized field', () => {
  test('is an array after the other fields, in the same memory', () => {
    const flock = Flock({ dt: 0.5, boids: { 1: { mass: 3 } } }, { length: 3 });
    flock.boids.at(2).position.y = 7;
    expect([...new Float32Array(bytesOf(flock).buffer)]).toEqual([
      0, 0.5, 0, 0, 0, 0, 0, 0, 0, 0, 0, 3, 0, 7, 0, 0,
    ]);
    expect([
      sum(flock.boids.attributes.mass).mass,
      flock instanceof Flock,
      flock.boids.at(0) instanceof Boid,
    ]).toEqual([3, true, true]);
    expect([Flock.byteLength, Flock.offsetOf('boids.1000.mass')]).toEqual([16, 16028]);
    expect(Flock.wgsl()).toContain('  count: atomic<u32>,\n  dt: f32,\n  boids: array<Boid>,');
  });

  test.each([
    [Vec3, [{ x: 1, y: 2, z: 3 }]],
    ['int16', [1, -2, 3]],
    ['bool', [true, false]],
    ['int64', ['-5']],
    [
      { type: 'uint8', length: 2 },
      [
        [1, 2],
        [3, 4],
      ],
    ],
    [{ type: 'text', length: 3 }, ['a', 'bcd']],
    [{ type: 'uint8', enum: ['on', 'off'] }, ['off', 'on']],
    [struct({ value: 'uint8' }), [{ value: 4 }]],
  ])('goes through JSON and assign, with or without a head: %#', (type, rest) => {
    for (const head of [{}, { flag: { type: 'uint32', bits: 3 } }]) {
      const S = struct({ ...head, rest: { type, length: 'runtime' } });
      const json = { ...(head.flag && { flag: 5 }), rest };
      const record = S(json);
      expect([record.rest.length, record.toJSON(), S(record).toJSON()]).toEqual([
        rest.length,
        json,
        json,
      ]);
      expect(S.recordAt(bytesOf(record)).toJSON().rest.slice(0, rest.length)).toEqual(rest);
      expect(record).toEqual(S(json));
      expect(record).not.toEqual(S({ ...json, rest: undefined }, { length: rest.length }));
    }
  });

  test('prints', () => {
    const Sound = struct(
      { rate: 'uint16', samples: { type: 'int16', length: 'runtime' } },
      { name: 'Sound' },
    );
    expect(`${Sound({ samples: [1, 2] })}`).toBe('Sound(rate=0, samples=[2 elements])');
    expect(inspect(Sound({ samples: [7] }))).toMatch(
      /^Sound {\s+rate: 0,\s+samples: .*\(1\).*value: 7/s,
    );
  });

  test('writes nothing for a bad element, or for too many', () => {
    const flock = Flock({}, { length: 2 });
    expectError(
      () => assign(flock, { dt: 1, boids: [{ mass: 1 }, { mass: 'a' }] }),
      TypeError,
      'boids.1.mass',
    );
    expectError(() => assign(flock, { dt: 1, boids: [{}, {}, {}] }), RangeError, 'length');
    expect(bytesOf(flock).every((byte) => byte === 0)).toBe(true);
    expectError(() => Flock({}, { length: -1 }), RangeError, 'Flock: length');
    expectError(() => Flock({}, { length: 2 ** 30 }), RangeError, 'Flock: length');
  });

  test('has 2 million elements, which a kernel reaches by index', () => {
    const flock = Flock({ dt: 2 }, { length: 2e6 });
    const fall = kernel((flock) => {
      for (const boid of flock.boids) boid.position.y -= flock.dt;
      flock.count = flock.boids.length;
    });
    fall(flock);
    expect([flock.count, flock.boids.at(-1).position.y]).toEqual([2e6, -2]);
    if (CODEGEN) expect(fall.explain(flock).source).not.toMatch(/new Ref|\.position/);
  });

  test('belongs to single records, and comes last', () => {
    for (const action of [
      () => Flock.array(1),
      () => Flock.view(new ArrayBuffer(16)),
      () => list(Flock),
    ])
      expectError(action, TypeError, 'recordAt');
    expectError(() => struct({ flock: Flock }), TypeError, 'no runtime-sized field');
    expectError(
      () => struct({ a: { type: 'uint8', length: 'runtime' }, b: 'uint8' }),
      TypeError,
      'not the last',
    );
  });
});

describe('recordAt', () => {
  const Header = struct(
    { tag: { type: 'text', length: 2 }, size: 'uint32' },
    { layout: 'packed', name: 'Header' },
  );

  test('is one live record at any offset of a longer source', () => {
    const file = Uint8Array.of(9, 9, 66, 77, 1, 1, 0, 0, 9).subarray(1);
    const header = Header.recordAt(file, 1);
    expect([header.toJSON(), header instanceof Header]).toEqual([{ tag: 'BM', size: 257 }, true]);
    header.size = 2;
    expect([...file]).toEqual([9, 66, 77, 2, 0, 0, 0, 9]);
    expectError(
      () => Header.recordAt(file, 3),
      RangeError,
      "recordAt: the source's bytes from byteOffset on must be at least 6; got 5",
    );
    expectError(() => Header.recordAt(file, 99), RangeError, 'recordAt: byteOffset');
    expectError(() => Header.recordAt([]), TypeError, 'recordAt: source');
    detach(file.buffer);
    expect(() => header.tag).toThrow(TypeError);
  });

  test('gives a runtime-sized field the whole elements of the rest', () => {
    const lengthIn = (bytes) =>
      Flock.recordAt(new Uint8Array(100).subarray(4, 4 + bytes)).boids.length;
    expect([16, 31, 32, 96].map(lengthIn)).toEqual([0, 0, 1, 5]);
  });

  test('follows a WebAssembly.Memory', () => {
    const memory = new WebAssembly.Memory({ initial: 1 });
    const boid = assign(Boid.recordAt(memory, 32), { mass: 4 });
    memory.grow(1);
    expect([boid.mass, new Float32Array(memory.buffer)[11]]).toEqual([4, 4]);
  });
});

describe('pick', () => {
  const NAMES = Array.from({ length: 60 }, (_, i) => `f${i}`);
  const Splat = struct(Object.fromEntries(NAMES.map((name) => [name, 'float32'])));
  const Few = struct({ f0: 'float32', f1: 'float32', f2: 'float32' });
  const MATRIX = [0, 1, 0, 0, -1, 0, 0, 0, 0, 0, 2, 0, 5, 6, 7, 1];

  test('gives what a copy of those fields would, and leaves the others', () => {
    const cases = fc
      .constantFrom(Splat, Few)
      .chain((S) =>
        fc.tuple(
          fc.constant(S),
          fc.shuffledSubarray([...S.fields], { minLength: 3, maxLength: 3 }),
          fc.constantFrom(0, 5, 403),
          fc.boolean(),
          fc.boolean(),
        ),
      );
    const memory = arena(2 ** 22);
    fc.assert(
      fc.property(cases, ([S, fields, length, planar, inArena]) => {
        const splats = inArena ? memory.array(S, length, { planar }) : S.array(length, { planar });
        for (let i = 0; i < length; i++)
          splats.set(
            i,
            S.fields.map((_, slot) => (i * slot) % 17),
          );
        const [before, picked] = [splats.toJSON(), pick(splats, fields)];
        const copy = picked.slice();
        for (const one of [picked, copy]) normalize(scale(transform(one, MATRIX), [1, 2, 3]));
        expect([picked.fields, bounds(picked), sum(picked).map(Math.fround)]).toEqual([
          fields,
          bounds(copy),
          sum(copy).map(Math.fround),
        ]);
        expect(splats.toJSON()).toEqual(
          before.map((one, i) => ({ ...one, ...copy.at(i).toJSON() })),
        );
      }),
      { numRuns: 30 },
    );
  });

  test('names a path by its last part, and follows a list', () => {
    const boids = list(Boid);
    const picked = pick(boids, ['mass', 'position.x']);
    for (let x = 0; x < 100; x++) boids.push({ position: [x, 0, 0], mass: 2 });
    expect(picked.at(-1).toJSON()).toEqual({ mass: 2, x: 99 });
    expectError(() => picked.layout, TypeError, 'slice()');
    expectError(() => picked.set(0, [1, 2, 3, 4]), RangeError, 'length');
    expect(pick(Vec3.array([[1, 2, 3]]), ['z', 'x']).toJSON()).toEqual([{ z: 3, x: 1 }]);
  });

  test('says what it cannot take, and the bulk functions name it', () => {
    const mixed = struct({ a: Vec3, b: Vec3, id: 'uint32', on: 'bool' }).array(1);
    expectError(
      () => pick(mixed, ['a.x', 'id']),
      TypeError,
      'field "id" must be float32 like the first; got "uint32"',
    );
    expectError(() => pick(mixed, ['a.x', 'b.x']), TypeError, 'fields[1]');
    expectError(() => pick(mixed, ['a']), TypeError, 'such as "a.x"');
    expectError(() => pick(mixed, ['on']), TypeError, 'a plain number');
    expectError(() => pick(mixed, []), RangeError, 'the number of fields');
    expectError(() => bounds(mixed), TypeError, 'pick(array, fields)');
  });
});

describe('byteStride', () => {
  const item = (mass) => ({ position: [1, 2, 3], mass });

  test('spaces the records of an array and of a list', () => {
    const boids = list(Boid, { byteStride: 256 });
    for (let mass = 0; mass < 20; mass++) boids.push(item(mass));
    boids.swapRemove(0);
    for (const array of [boids, Boid.array(boids, { byteStride: 256 })]) {
      const { bytes } = array;
      expect([bytes.length, array.layout.byteStride, Boid.recordAt(bytes, 512).mass]).toEqual([
        19 * 256,
        256,
        2,
      ]);
      expect([
        bytesOf(array.at(1)).length,
        array.at(0) instanceof Boid,
        sum(array.attributes.mass).mass,
      ]).toEqual([16, true, 190]);
    }
    const points = list(Vec3, { byteStride: 16 });
    points.push([1, 2, 3], [4, 5, 6]);
    expect([...scale(points, 2).data]).toEqual([2, 4, 6, 0, 8, 10, 12]);
  });

  test('must hold a record, and keep it aligned', () => {
    expectError(() => Boid.array(1, { byteStride: 8 }), RangeError, 'array: byteStride');
    expectError(() => list(Boid, { byteStride: 24 }), RangeError, 'a multiple of 16');
    expectError(
      () => Boid.array(1, { byteStride: 32, planar: true }),
      TypeError,
      'left out for planar',
    );
  });
});
