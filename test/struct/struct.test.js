import { readFileSync } from 'node:fs';
import { inspect } from 'node:util';
import { namedtypedtuple } from 'named-typed-tuple';
import { convert, scale, sortBy, sum } from 'named-typed-tuple/bulk';
import { criteriaMatcher } from 'named-typed-tuple/match';
import { shapes, vectorMath } from 'named-typed-tuple/math';
import { assign, bytesOf, list, struct } from 'named-typed-tuple/struct';
import { equals } from 'named-typed-tuple/value';
import { describe, expect, test } from 'vitest';
import { AWKWARD_NAMES, detach, expectError, runModule } from '../support/index.js';

const { Vec2, Vec3, Vec4, Mat2, Mat3 } = shapes();
const FIELDS = { position: Vec3, velocity: Vec3, mass: 'float32', id: 'uint32' };
const Particle = struct(FIELDS, { name: 'Particle', layout: 'wgsl' });
const item = (id) => ({
  position: { x: id, y: 1, z: 2 },
  velocity: { x: 3, y: 4, z: 5 },
  mass: 6,
  id,
});
const floats = (length) => ({ type: 'float32', length });
const nest = (depth, wrap) => Array.from({ length: depth }).reduce(wrap, 'int8');

describe('layouts', () => {
  const Inner = struct({ value: 'float32' });
  const fields = {
    a: 'float32',
    v: Vec3,
    m2: Mat2,
    m3: Mat3,
    list: floats(2),
    inner: Inner,
    z: 'float32',
  };

  test.each([
    ['c', [0, 4, 16, 32, 68, 76, 80], 84, 4],
    ['wgsl', [0, 16, 32, 48, 96, 104, 108], 112, 16],
    ['wgsl-uniform', [0, 16, 32, 48, 96, 128, 144], 160, 16],
    ['std140', [0, 16, 32, 64, 112, 144, 160], 176, 16],
  ])('%s', (layout, offsets, byteLength, alignment) => {
    const S = struct(fields, { layout });
    expect([S.fields.map(S.offsetOf), S.byteLength, S.alignment]).toEqual([
      offsets,
      byteLength,
      alignment,
    ]);
  });

  test('a nested struct takes the outer layout, unless it names its own inside c or packed', () => {
    const pair = { a: 'uint8', b: 'uint32' };
    const sizeOf = (inner, layout) => struct({ inner: struct(pair, inner) }, { layout }).byteLength;
    expect([
      sizeOf({}, 'packed'),
      sizeOf({ layout: 'c' }, 'packed'),
      sizeOf({ layout: 'packed' }, 'c'),
    ]).toEqual([5, 8, 5]);
    const word = (options) => struct({ word: 'uint16' }, options);
    const Mixed = struct(
      {
        plain: word(),
        packed: word({ layout: 'packed' }),
        little: word({ layout: 'packed', littleEndian: true }),
      },
      { layout: 'packed', littleEndian: false },
    );
    expect([...bytesOf(Mixed([[1], [2], [3]]))]).toEqual([0, 1, 0, 2, 3, 0]);
  });

  test('packed reads the header of a WAV file', () => {
    const tag = { type: 'uint8', length: 4 };
    const Header = struct(
      {
        riff: tag,
        size: 'uint32',
        wave: tag,
        fmt: tag,
        fmtSize: 'uint32',
        format: 'uint16',
        channels: 'uint16',
        sampleRate: 'uint32',
        byteRate: 'uint32',
        blockAlign: 'uint16',
        bits: 'uint16',
        data: tag,
        dataSize: 'uint32',
      },
      { layout: 'packed' },
    );
    // The `wav` package ships this file.
    const file = readFileSync(new URL(import.meta.resolve('wav/test/fixtures/1up.wav')));
    const header = Header.view(file, { length: 1 }).at(0);
    expect(
      ['riff', 'wave', 'fmt', 'data'].map((name) => String.fromCharCode(...header[name])),
    ).toEqual(['RIFF', 'WAVE', 'fmt ', 'data']);
    const { size, channels, sampleRate, byteRate, blockAlign, bits } = header;
    expect([Header.byteLength, size, sampleRate]).toEqual([
      44,
      file.length - 8,
      file.readUInt32LE(24),
    ]);
    expect([blockAlign, byteRate]).toEqual([(channels * bits) / 8, sampleRate * blockAlign]);
  });

  test("packed reads and writes three.js's binary STL", async () => {
    const { BoxGeometry, Mesh } = await import('three');
    const { STLExporter } = await import('three/addons/exporters/STLExporter.js');
    const { STLLoader } = await import('three/addons/loaders/STLLoader.js');
    const box = new BoxGeometry(1, 2, 3).toNonIndexed();
    const { buffer } = new STLExporter().parse(new Mesh(box), { binary: true });
    const Head = struct(
      { text: { type: 'uint8', length: 80 }, count: 'uint32' },
      { layout: 'packed' },
    );
    const Facet = struct(
      { normal: Vec3, corners: { type: Vec3, length: 3 }, extra: 'uint16' },
      { layout: 'packed' },
    );
    const facets = Facet.view(buffer, { byteOffset: Head.byteLength });
    expect([Facet.byteLength, facets.length, Head.view(buffer, { length: 1 }).at(0).count]).toEqual(
      [50, 12, 12],
    );
    const corners = () =>
      [...facets].flatMap((facet) => [...facet.corners].flatMap((corner) => [...corner]));
    expect(corners()).toEqual([...box.attributes.position.array]);
    for (const facet of facets) facet.corners.at(1).y += 0.5;
    expect([...new STLLoader().parse(buffer).attributes.position.array]).toEqual(corners());
  });

  test('shader text names nested structs once, before their use', () => {
    const Light = struct({ color: Vec3 }, { name: 'Light' });
    const scene = {
      sun: Light,
      lamps: { type: Light, length: 2 },
      fog: struct({ far: 'float32' }),
      weights: floats(2),
    };
    const flat = (text) => text.replace(/\s+/g, ' ').trim();
    expect(flat(struct(scene, { name: 'Scene', layout: 'wgsl' }).wgsl())).toBe(
      'struct Light { color: vec3<f32>, } struct Scene_fog { far: f32, } ' +
        'struct Scene { sun: Light, lamps: array<Light, 2>, fog: Scene_fog, weights: array<f32, 2>, }',
    );
    expect(flat(struct(scene, { name: 'Scene', layout: 'std140' }).glsl())).toBe(
      'struct Light { highp vec3 color; }; struct Scene_fog { highp float far; }; layout(std140) uniform ' +
        'Scene { Light sun; Light lamps[2]; Scene_fog fog; highp float weights[2]; };',
    );
  });
});

describe('records', () => {
  test('nested refs are live, and assigning copies from any source', () => {
    const p = Particle({ mass: 2 });
    const { position } = p;
    const Zyx = namedtypedtuple(['z', 'y', 'x']);
    for (const source of [
      [1, 2, 3],
      Vec3.of(1, 2, 3).reverse(),
      Zyx.array([[3, 2, 1]]).at(0),
      { z: 3, y: 2, x: 1 },
    ]) {
      p.position = [0, 0, 0];
      p.position = source;
      expect([...position]).toEqual([1, 2, 3]);
    }
    vectorMath(Vec3).scale(position, 2, p.velocity);
    expect([p.velocity[2], p.mass, p instanceof Particle, position instanceof Particle]).toEqual([
      6,
      2,
      true,
      false,
    ]);
  });

  test('an item may be made of refs to the record that it is written to', () => {
    const array = Particle.array([item(9)]);
    const p = array.at(0);
    array.set(0, { position: p.velocity, velocity: p.position, mass: p.id, id: p.mass });
    expect(array.get(0)).toEqual({
      position: item(9).velocity,
      velocity: item(9).position,
      mass: 9,
      id: 6,
    });
  });

  test('a padded Mat3 takes the 12 numbers of GPU libraries', () => {
    const record = struct(
      { m: Mat3 },
      { layout: 'wgsl' },
    )({ m: Float32Array.of(1, 2, 3, 0, 4, 5, 6, 0, 7, 8, 9, 0) });
    expect([...record.m]).toEqual([1, 2, 3, 4, 5, 6, 7, 8, 9]);
  });

  test('fixed arrays take brackets, and are sources', () => {
    const record = struct({ a: floats(3), b: floats(3) })({ a: [1, 2] });
    record.a[2] = 3;
    record.b = record.a;
    expect([record.b[2], record.b[3], record.b.at(-3), [...Vec3(record.b)]]).toEqual([
      3,
      undefined,
      1,
      [1, 2, 3],
    ]);
  });

  test.each([
    ...AWKWARD_NAMES,
    'length',
    'name',
    'values',
    'at',
    '__proto__',
    'constructor',
    'toString',
    'a.b',
  ])('a field may be called %j', (name) => {
    const S = struct({ [name]: 'int16', rest: struct({ [name]: floats(1) }) });
    const given = { [name]: 7, rest: { [name]: [2] } };
    for (const array of [S.array([given, given]), S.array([given, given], { planar: true })]) {
      array.at(0)[name] += 1;
      expect(JSON.stringify(sortBy(array, name).get(0))).toBe(JSON.stringify(given));
      expect([array.attributes[name].at(1)[name], [...sum(array.attributes[name])]]).toEqual([
        8,
        [15],
      ]);
    }
    expect(S.offsetOf(`rest.${name}.0`)).toBe(4);
  });

  test("a list's length is no value for a field called length", () => {
    const Stick = struct({ length: 'float32' });
    expect(Stick.array([[5], Float32Array.of(6), { length: 7 }]).toJSON()).toEqual([
      { length: 5 },
      { length: 6 },
      { length: 7 },
    ]);
  });

  test('prints, compares, matches and goes through JSON', () => {
    const S = struct({ at: Vec2, big: 'int64', on: 'bool', list: floats(2) }, { name: 'S' });
    const record = S({ at: [1, 2], big: 3n, on: true });
    const text = 'S { at: Vec2 { x: 1, y: 2 }, big: 3n, on: true, list: [ 0, 0 ] }';
    expect([
      inspect(record),
      inspect(S.array([record]), { breakLength: Infinity }),
      inspect(list(S)),
    ]).toEqual([text, `SArray(1) [ ${text} ]`, 'SList(0) []']);
    expect(String(record)).toBe('S(at=Vec2(x=1, y=2), big=3, on=true, list=[0, 0])');
    const copy = S(JSON.parse(JSON.stringify(record)));
    expect([
      equals(record, copy),
      equals(record.at, Vec2.of(1, 2)),
      equals(record, assign(copy, { list: [1] })),
    ]).toEqual([true, true, false]);
    expect([
      criteriaMatcher({ on: true, at: { y: 2 } })(record),
      criteriaMatcher([S, S])([record, {}]),
    ]).toEqual([true, false]);
  });

  test('a long fixed array compiles no code for each element', () => {
    const [short, long] = JSON.parse(
      runModule(`
        import { list, struct } from 'named-typed-tuple/struct';
        let size = 0;
        globalThis.Function = new Proxy(Function, { construct: (F, args) => ((size += args.at(-1).length), new F(...args)) });
        console.log(JSON.stringify([100, 100000].map((length) => {
          size = 0;
          const records = list(struct({ id: 'int32', samples: { type: 'float32', length } }));
          records.push({ id: 2, samples: new Float32Array(length).fill(5) }, { id: 1, samples: new Array(length).fill(6) });
          const last = records.sort((a, b) => a.id - b.id).slice().at(1).samples.at(-1);
          return { size, last };
        })));`),
    );
    expect([long.last, long.size <= 1.1 * short.size]).toEqual([5, true]);
  });
});

describe('arrays', () => {
  test('layout makes the array again, and attributes take bulk functions', () => {
    const array = Particle.array([item(1), item(2), item(3)], { shared: true }).subarray(1);
    scale(array.attributes.position, 2);
    expect(Particle.view(array.buffer, array.layout).get(1).position).toEqual({ x: 6, y: 2, z: 4 });
    expect([array.bytes.length, array.fields]).toEqual([96, Object.keys(FIELDS)]);
    expect(array.attributes).toBe(array.attributes);
  });

  test('attributes follow a memory that grows', () => {
    const memory = new WebAssembly.Memory({ initial: 1 });
    const array = Particle.view(memory);
    const { id, position } = array.attributes;
    memory.grow(1);
    expect([array.length, id.length, position.length]).toEqual([2730, 2730, 2730]);
  });

  test('a planar array is bound to other channels, with its refs and new attributes', () => {
    const array = struct({ at: Vec2, list: floats(2) }).array(1, { planar: true });
    const [ref, before] = [array.at(0), array.attributes.at];
    const channels = {
      'at.x': Float32Array.of(1, 2),
      'at.y': Float32Array.of(3, 4),
      list: Float32Array.of(5, 6, 7, 8),
    };
    expectError(
      () => array.rebind({ ...channels, list: Float32Array.of(5) }),
      RangeError,
      '"list"\'s length must be 4',
    );
    expectError(
      () => array.rebind({ ...channels, 'at.y': channels['at.x'] }),
      TypeError,
      'must not overlap',
    );
    expect(array.rebind(channels).get(1)).toEqual({ at: { x: 2, y: 4 }, list: [7, 8] });
    expect([ref.at.y, array.attributes.at.length, before.length, array.channels]).toEqual([
      3,
      2,
      1,
      channels,
    ]);
  });

  test('moves keep the bits of a NaN', () => {
    const words = Uint32Array.of(0x7fa00001, 1, 0xffc12345, 2);
    for (const a of ['float32', floats(1)]) {
      const array = struct({ a, b: 'uint32' }).view(words.slice());
      expect([...new Uint32Array(sortBy(array.swap(0, 1), 'b').slice().buffer)]).toEqual([
        ...words,
      ]);
    }
  });

  test.each([false, true])('lost memory is an error (planar: %s)', (planar) => {
    const array = Particle.array(2, { planar });
    const ref = array.at(1);
    for (const { buffer } of planar ? Object.values(array.channels) : [array]) detach(buffer);
    const uses = [
      () => ref.position.x,
      () => assign(ref, { id: 1 }),
      () => array.at(0),
      () => array.set(0, item(1)),
    ];
    for (const use of [
      ...uses,
      () => (ref.position = [1, 2, 3]),
      () => array.attributes,
      () => array.get(0),
    ]) {
      expectError(use, TypeError, 'detached');
    }
  });
});

test.each([
  [{ ...item(1), id: '1' }, TypeError, 'field "id" must be a number; got "1"'],
  [
    { ...item(1), velocity: { x: 1, y: 2 } },
    TypeError,
    'field "velocity.z" must be a number; got undefined',
  ],
  [{ ...item(1), velocity: [1, 2] }, RangeError, 'field "velocity"\'s length must be 3'],
  [{ ...item(1), velocity: Vec4.of(1, 2, 3, 4) }, RangeError, 'length must be 3'],
  [{ ...item(1), velocity: namedtypedtuple([...'abc'])() }, TypeError, 'field "velocity.x"'],
  [{ ...item(1), velocity: 'abc' }, TypeError, 'field "velocity" must be an object or an array'],
  [null, TypeError, 'item must be an object or an array; got null'],
])('a bad item writes nothing: %j', (bad, Class, message) => {
  const records = list(Particle);
  records.push(item(5));
  expectError(() => records.set(0, bad), Class, message);
  expectError(() => records.fill(bad), Class, message);
  expectError(() => records.push(bad), Class, message);
  expect(() => records.push(item(6), bad)).toThrow('push: item 1');
  expect(records.toJSON()).toEqual([item(5)]);
});

test('a bad partial writes nothing', () => {
  const record = Particle(item(5));
  expectError(
    () => assign(record, { id: 1, position: { w: 1 } }),
    TypeError,
    'field "position": a key must be one of ["x", "y", "z"]; got "w"',
  );
  expectError(
    () => assign(record, { id: 1, mass: null }),
    TypeError,
    'field "mass" must be a number',
  );
  expectError(
    () => assign(record, { position: new Date() }),
    TypeError,
    'field "position.x" must be a number',
  );
  expect(assign(record, { id: undefined }).toJSON()).toEqual(item(5));
});

const wgsl = (fields, name) => struct(fields, { layout: 'wgsl', name });
const std140 = (fields, name) => struct(fields, { layout: 'std140', name });
const Listed = struct({ list: floats(2), on: 'bool' }, { name: 'Listed' });

test.each([
  [() => struct({}), RangeError, 'at least 1'],
  [() => struct([]), TypeError, 'fields must be an object'],
  [() => struct({ a: 'float' }), TypeError, 'field "a": type must be one of float64'],
  [() => struct({ a: { x: 'int8' } }), TypeError, 'pass nested fields to struct() first'],
  [() => struct({ a: { type: 'int8', count: 2 } }), TypeError, 'got "count"'],
  [() => struct({ a: floats(0) }), RangeError, 'length must be from 1'],
  [() => struct({ a: { type: Vec3, columns: 2 } }), RangeError, 'a divisor of the 3 fields'],
  [() => struct({ a: { type: Particle, normalized: true } }), TypeError, 'left out for a struct'],
  [() => struct({ b: 'int8', 1: 'int8' }), TypeError, 'no integer'],
  [() => struct({ toJSON: 'int8' }), TypeError, 'got "toJSON"'],
  [() => struct({ a: 'int24' }), TypeError, 'only "packed" has int24'],
  [
    () => struct({ a: 'int32', b: { type: 'int32', byteOffset: 6 } }),
    RangeError,
    'at least 4 and a multiple of 4',
  ],
  [
    () => struct(FIELDS, { layout: 'std430' }),
    TypeError,
    'one of c, packed, wgsl, wgsl-uniform, std140',
  ],
  [() => struct(FIELDS, { littleEndian: false }), TypeError, 'unless the layout is "packed"'],
  [() => nest(17, (inner) => struct({ inner })), RangeError, 'depth must be at most 16'],
  [
    () => struct({ a: nest(1e5, (type) => ({ type, length: 1 })) }),
    RangeError,
    'depth must be at most 16',
  ],
  [
    () => nest(13, (inner) => struct({ a: inner, b: inner })),
    RangeError,
    'leaves must be at most 4096',
  ],
  [
    () => struct({ a: { type: floats(5000), length: 5000 } }),
    RangeError,
    'values must be at most 16777216',
  ],
  [
    () => struct({ a: { type: 'int8', byteOffset: 2 ** 30 } }),
    RangeError,
    'byteLength must be at most',
  ],
  [
    () => wgsl({ inner: struct({ a: 'float64' }) }),
    TypeError,
    'field "inner.a": dtype must be one of float32, float16',
  ],
  [() => wgsl({ a: 'bool' }), TypeError, 'must be uint32'],
  [() => wgsl({ a: { type: 'uint32', normalized: true } }), TypeError, 'use float32'],
  [() => wgsl({ a: { type: Mat3, columns: 1 } }), RangeError, 'give a matrix its columns'],
  [
    () => wgsl({ a: { type: Mat2, dtype: 'int32' } }),
    TypeError,
    "a matrix's dtype must be float32",
  ],
  [() => wgsl({ 'a: f32 } fn': 'float32' }), TypeError, 'must be a WGSL identifier'],
  [() => wgsl({ target: 'float32' }), TypeError, 'target_ would do'],
  [() => wgsl(FIELDS, 'f32'), TypeError, 'name must be no word that WGSL reserves'],
  [
    () => wgsl({ a: wgsl({ x: 'int32' }, 'Same'), b: wgsl({ y: 'int32' }, 'Same') }),
    TypeError,
    'got "Same"',
  ],
  [() => std140({ gl_x: 'float32' }), TypeError, 'must be a GLSL identifier'],
  [() => std140({ a: { type: floats(2), length: 2 } }), TypeError, 'put the inner one in a struct'],
  [
    () => std140({ a: nest(5, (inner) => struct({ a: inner === 'int8' ? 'int32' : inner })) }),
    RangeError,
    'at most 4 in WebGL',
  ],
  [() => std140({ Sun: 'float32' }, 'Sun').glsl(), TypeError, 'pass another instance name'],
  [() => std140({ main: 'float32' }).glsl(), TypeError, 'entry point (pass another instance name)'],
  [() => std140(FIELDS).glsl('main'), TypeError, 'entry point (pass another instance name)'],
  [() => std140(FIELDS, 'main').glsl('a'), TypeError, 'entry point (rename the struct)'],
  [() => struct(FIELDS, { name: 'storage', layout: 'wgsl' }), TypeError, 'storage_ would do'],
  [() => std140(FIELDS).glsl('a;'), TypeError, 'instance must be a GLSL identifier'],
  [() => struct(FIELDS).wgsl(), TypeError, 'must be "wgsl" or "wgsl-uniform"; got "c"'],
  [() => Particle.glsl(), TypeError, 'must be "std140"'],
  [() => Particle.offsetOf('position.w'), TypeError, 'such as "position.x"'],
  [() => Listed.offsetOf('list.2'), TypeError, 'got "list.2"'],
  [() => Particle({ speed: 1 }), TypeError, 'Particle: init: a key must be one of'],
  [() => Listed({ on: 1 }), TypeError, 'must be true or false'],
  [() => Listed({ list: [1, 2, 3] }), RangeError, 'length must be 2; got 3'],
  [() => Listed({ list: { 2: 1 } }), TypeError, 'an index below 2'],
  [() => Listed().list.at(2), RangeError, 'Listed.list: at: index must be within a length of 2'],
  [() => (Listed().list[2] = 1), RangeError, 'within a length of 2'],
  [() => Listed().list.set(0.5, 1), TypeError, 'an integer'],
  [() => assign({}, {}), TypeError, 'must be a record of a struct'],
  [() => bytesOf(Particle.array(1, { planar: true }).at(0)), TypeError, 'interleaved'],
  [() => Particle.view(new ArrayBuffer(84)), RangeError, 'a multiple of 48'],
  [() => Particle.view(new Int16Array(24)), TypeError, 'raw bytes'],
  [() => Particle.array(2 ** 27), RangeError, 'length must be from 0 to'],
  [() => Particle.array(1).data, TypeError, 'of one dtype'],
  [() => Particle.array(1).at(0, Listed()), TypeError, 'a ref from an array of the same'],
  [
    () => struct({ m: Mat3 }, { layout: 'wgsl' }).array(1).attributes.m.tuple(0),
    TypeError,
    'without padding',
  ],
  [() => scale(Particle.array(1), 2), TypeError, "one of this array's attributes"],
  [() => sortBy(Particle.array(1), 'position'), TypeError, 'such as "position.x"'],
  [
    () => convert(struct({ a: 'int8' }).array(1), struct({ b: 'int8' }).array(1)),
    TypeError,
    'all of ["a"]',
  ],
  [
    () => convert(Listed.array(1), struct({ list: floats(3), on: 'bool' }).array(1)),
    TypeError,
    'list.[2]',
  ],
  [
    () => convert(Listed.array(1), struct({ list: floats(2), on: 'int8' }).array(1)),
    TypeError,
    'at "on" must be one of booleans',
  ],
])('%s', expectError);
