import { namedtypedtuple } from 'named-typed-tuple';
import { defaultRegistry, Registry, rowCodec, schema, wireCodec } from 'named-typed-tuple/binary';
import { describe, expect, test } from 'vitest';
import { AWKWARD_NAMES, expectError } from '../support/index.js';
import { ab, maybe, Vec3 } from './support.js';

const V1 = ab({ id: 'uint32', note: maybe('string') });
const FORMATS = {
  wire: (Type) => ({
    encode: (values) => wireCodec(Type).encode(Type, values),
    decode: (bytes) => wireCodec(Type).decode(bytes).toObject(),
  }),
  row: rowCodec,
};

test('a schema describes itself, and never changes', () => {
  const V3 = V1.addVersion({ score: { type: 'float64', default: 0 } }).dropField('note');
  expect([
    V1.fields,
    V3.fields,
    V3.contains('note'),
    V3.indexOf('score'),
    V3.indexOf('note'),
  ]).toEqual([['id', 'note'], ['id', 'score'], false, 1, -1]);
  expect(V3.versions.slice(1)).toEqual([
    {
      version: 2,
      added: [{ name: 'score', type: 'float64', optional: false, default: 0 }],
      dropped: [],
    },
    { version: 3, added: [], dropped: ['note'] },
  ]);
  expect([V1.namespaceHash, V1.hash, schema({ name: 'testing', fields: {} }).hash]).toEqual([
    0xe40c292c, 0xe70c2de5, 0xeb5f499b,
  ]);
  expect([V1, V1.fields].every(Object.isFrozen)).toBe(true);
});

describe.each(Object.entries(FORMATS))('%s', (_, codecOf) => {
  test('field names stay text', () => {
    const names = [...AWKWARD_NAMES, '__proto__', 'constructor'];
    const codec = codecOf(ab(Object.fromEntries(names.map((name) => [name, maybe('uint8')]))));
    const entries = names.map((name, i) => [name, i]);
    expect(Object.entries(codec.decode(codec.encode(Object.fromEntries(entries))))).toEqual(
      entries,
    );
    expect(Object.values(codec.decode(codec.encode({})))).toEqual(names.map(() => null));
  });

  test('older data takes a fresh copy of each default', () => {
    const bytes = Buffer.of(1);
    const Next = V1.addVersion({
      blob: { type: 'bytes', default: bytes },
      at: { type: Vec3, default: [1, 2, 3] },
      n: maybe('int8'),
      m: { ...maybe('int8'), default: 4 },
    });
    bytes[0] = 2;
    const [codec, old] = [codecOf(Next), codecOf(V1).encode({ id: 1 })];
    codec.decode(old).blob.fill(3);
    expect(codec.decode(old)).toStrictEqual({
      id: 1,
      note: null,
      blob: Uint8Array.of(1),
      at: Vec3.of(1, 2, 3),
      n: null,
      m: 4,
    });
    expect(codec.decode(codec.encode({ id: 1, blob: bytes, at: Vec3() })).m).toBeNull();
  });

  test('a tuple is stored in declared order, and comes back as its class', () => {
    class Vec extends Vec3 {}
    const codec = codecOf(ab({ v: Vec }));
    for (const v of [Vec3.of(3, 1, 2).sort(), [3, 1, 2], { z: 2, y: 1, x: 3 }])
      expect(codec.decode(codec.encode({ v })).v).toStrictEqual(Vec.of(3, 1, 2));
  });

  test('a schema too large to compile works alike', () => {
    const entries = Array.from({ length: 1500 }, (_, i) => [`f${i}`, i]);
    const codec = codecOf(ab(Object.fromEntries(entries.map(([name]) => [name, 'uint16']))));
    expect(Object.entries(codec.decode(codec.encode(Object.fromEntries(entries))))).toEqual(
      entries,
    );
  });

  test('results outlive later calls, failures and getters that encode', () => {
    const codec = codecOf(V1);
    const first = codec.encode({
      id: 1,
      get note() {
        return `inner ${codec.decode(codec.encode({ id: 2 })).id}`;
      },
    });
    expect(() => codec.encode({ id: 3, note: 4 })).toThrow(TypeError);
    const large = codec.encode({ id: 5, note: 'é'.repeat(2 ** 20) });
    expect([codec.decode(first), codec.decode(large).note.length]).toEqual([
      { id: 1, note: 'inner 2' },
      2 ** 20,
    ]);
    structuredClone(first, { transfer: [first.buffer] });
    expect(codec.decode(codec.encode({ id: 6 })).id).toBe(6);
  });

  test.each([
    ['uint8', 256, RangeError, 'field "v" must be from 0 to 255; got 256'],
    ['int8', -129, RangeError, 'got -129'],
    ['uint32', -1, RangeError, 'got -1'],
    ['int32', 1.5, TypeError, 'an integer; got 1.5'],
    ['int32', 1n, TypeError, 'got 1n'],
    ['int64', 1, TypeError, 'a bigint; got 1'],
    ['int64', 2n ** 63n, RangeError, 'got 9223372036854775808n'],
    ['float32', 1e39, RangeError, 'range of float32'],
    ['float64', '1', TypeError, 'got "1"'],
    ['bool', 1, TypeError, 'got 1'],
    ['string', 'a\ud800', TypeError, 'lone surrogates'],
    ['string', null, TypeError, 'must be given; got null'],
    ['string', undefined, TypeError, 'must be given; got undefined'],
    ['bytes', [1], TypeError, 'a Uint8Array'],
    ['timestamp', new Date(Number.NaN), TypeError, 'a valid Date'],
    [Vec3, [1, 2], RangeError, 'of length 3'],
    [Vec3, { x: 1, y: 2 }, TypeError, 'field "v.z"'],
    [Vec3, { x: 1, y: 2, z: 3, w: 4 }, TypeError, 'just the fields x, y, z'],
    [Vec3, [1, 2, 1e39], RangeError, 'field "v.z"'],
  ])('refuses value %#', (type, v, Class, message) => {
    expectError(() => codecOf(ab({ v: type })).encode({ v }), Class, message);
  });

  test('takes a typed tuple as the values', () => {
    const codec = codecOf(ab({ z: 'int8', y: 'int8', x: 'int8' }));
    expect(codec.decode(codec.encode(Vec3.of(3, 2, 1).sort()))).toEqual({ x: 3, y: 2, z: 1 });
    expectError(() => codecOf(ab({ x: 'int8' })).encode(Vec3()), TypeError, 'got "y"');
  });

  test('refuses what it would drop', () => {
    expectError(
      () => codecOf(V1).encode({ id: 1, nota: 'x' }),
      TypeError,
      'keys among ["id", "note"]; got "nota"',
    );
    for (const values of [null, [1], new Map(), Promise.resolve(), new Date()])
      expectError(() => codecOf(V1).encode(values), TypeError, 'values must be an object');
    expectError(() => codecOf(V1).decode('bytes'), TypeError, 'got "bytes"');
  });
});

describe('a registry', () => {
  test('finds schemas by name and by hash, and its codecs follow it', () => {
    const registry = new Registry();
    const wire = wireCodec(registry);
    expect([registry.register(V1).register(V1).size, defaultRegistry.size]).toEqual([1, 0]);
    expect([
      registry.get('a', 'b'),
      registry.getWithHash(0xe40c292c, 0xe70c2de5),
      wire.decode(wire.encode(V1, { id: 1 })).schema,
    ]).toEqual([V1, V1, V1]);
    expect([
      registry.contains(V1),
      registry.get('a', 'c'),
      registry.unregister(V1),
      registry.unregister(V1),
      registry.size,
    ]).toEqual([true, undefined, true, false, 0]);
    expect(() => wire.decode(wire.encode(V1, { id: 1 }))).toThrow('UnknownType');
  });

  test('is the default one unless given', () => {
    defaultRegistry.register(V1);
    expect(
      wireCodec()
        .decode(wireCodec().encode(V1, { id: 1 }))
        .is(V1),
    ).toBe(true);
    defaultRegistry.unregister(V1);
  });

  test('refuses a second schema with the same hashes', () => {
    const [one, twin] = ['costarring', 'liquid'].map((name) => schema({ name, fields: {} }));
    const registry = new Registry().register(one).register(V1);
    expectError(() => registry.register(twin), TypeError, 'hashed unlike schema "/costarring"');
    expectError(
      () => registry.register(V1.addVersion({})),
      TypeError,
      'unregister the other first',
    );
    expect([
      registry.get('', 'liquid'),
      registry.contains(twin),
      registry.unregister(twin),
    ]).toEqual([undefined, false, false]);
  });
});

const repeat = (count, next, first) => Array.from({ length: count }).reduce(next, first);

test.each([
  [() => schema({ fields: {} }), TypeError, 'name must be a string'],
  [() => schema({ name: '\ud800', fields: {} }), TypeError, 'lone surrogates'],
  [() => ab(['id']), TypeError, 'fields must be a plain object'],
  [() => ab({ v: 'u8' }), TypeError, /field "v": type must be one of .* got "u8"/],
  [() => ab({ v: 'json[]' }), TypeError, 'got "json[]"'],
  [() => ab({ v: { type: 'int8', required: true } }), TypeError, 'got "required"'],
  [() => ab({ v: { type: 'int8', default: 300 } }), RangeError, 'got 300'],
  [() => ab({ v: { type: 'int8[]', default: [1, 'a'] } }), TypeError, 'field "v[1]"'],
  [() => ab({ v: { type: 'json', default: null } }), TypeError, 'optional'],
  [() => ab({ b: 'int8', 1: 'int8' }), TypeError, 'array index'],
  [() => ab({ __valid_from_ms: 'int64' }), TypeError, 'reserved'],
  [() => V1.addVersion({ id: 'int8' }), TypeError, 'distinct'],
  [() => V1.dropField('x'), RangeError, 'got "x"'],
  [() => repeat(256, (inner) => ab({ inner }), V1), RangeError, 'depth must be at most 256'],
  [
    () => wireCodec(ab({ v: ab({ w: 'uuid' }) })),
    TypeError,
    'field "w" must be of a type that the format has; got "uuid"',
  ],
  [() => wireCodec(V1.dropField('id')), TypeError, 'dropped'],
  [
    () => wireCodec(repeat(63, (older) => older.addVersion({}), V1)),
    RangeError,
    'at most 63; got 64',
  ],
  [() => wireCodec(ab({ v: { type: V1, default: {} } })), TypeError, 'field "v.id" must be given'],
  [() => wireCodec(3), TypeError, 'got 3'],
  [() => wireCodec(V1, { maxSize: 0 }), RangeError, 'maxSize'],
  [() => rowCodec(ab({ v: 'uint64' })), TypeError, 'got "uint64"'],
  [() => rowCodec(ab({ v: 'int16[]' })), TypeError, 'got "int16[]"'],
  [() => rowCodec(ab({ v: V1 })), TypeError, 'field "v"'],
  [() => rowCodec(ab({ v: namedtypedtuple(['x']) })), TypeError, 'float32'],
  [() => rowCodec(ab({})), RangeError, 'at least 1'],
  [() => rowCodec(V1.addVersion({ v: 'int8' })), TypeError, 'default of field "v"'],
  [() => rowCodec({}), TypeError, 'a schema'],
])('%s', expectError);
