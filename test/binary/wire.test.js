import { readFileSync } from 'node:fs';
import { inspect } from 'node:util';
import fc from 'fast-check';
import { namedtypedtuple } from 'named-typed-tuple';
import { parseProtocolHeader, schema, wireCodec } from 'named-typed-tuple/binary';
import { describe, expect, test } from 'vitest';
import { expectError } from '../support/index.js';
import {
  ab,
  COMMON_TYPES,
  damages,
  expectDamage,
  expectSafe,
  fromHex,
  maybe,
  placements,
  schemaAndValues,
  toHex,
} from './support.js';

// The vectors and examples are stored data: a release must keep reading every one of them.

const decode = (Type, bytes, options) => wireCodec(Type, options).decode(bytes).toObject();
const encode = (Type, values) => wireCodec(Type).encode(Type, values);
const Inner = schema({ name: 'Inner', fields: { n: 'int16' } });
const typedArrayOf = (dtype) =>
  Object.getPrototypeOf(namedtypedtuple([], { dtype })().subarray()).constructor;

describe("Go's vectors", () => {
  const { vectors } = JSON.parse(readFileSync(new URL('wire-vectors.json', import.meta.url)));
  const nameOf = (type) =>
    type
      .replace(/^[uif](?=\d)/, (letter) => ({ u: 'uint', i: 'int', f: 'float' })[letter])
      .replace('timestamp', 'timestamp_ns');

  function schemaOf({ namespace, name, versions }) {
    const typeOf = ({ type, of }) =>
      of ? (type === 'tuple' ? schemaOf(of) : [schemaOf(of)]) : nameOf(type);
    const [first, ...later] = versions.map((fields) =>
      Object.fromEntries(
        fields.map((field) => [field.name, { type: typeOf(field), optional: !field.required }]),
      ),
    );
    return later.reduce(
      (older, fields) => older.addVersion(fields),
      schema({ namespace, name, fields: first }),
    );
  }

  function convert({ type, of }, value) {
    if (type.endsWith('[]')) {
      const list = value.map((element) => convert({ type: type.slice(0, -2), of }, element));
      return /\d/.test(type) ? typedArrayOf(nameOf(type.slice(0, -2))).from(list) : list;
    }
    if (of)
      return Object.fromEntries(
        of.versions.flat().map((field) => [field.name, convert(field, value[field.name])]),
      );
    if (type === 'string') return value;
    return /[ui]64|timestamp/.test(type) ? BigInt(value) : Number(value);
  }

  test('are all here', () => expect(vectors).toHaveLength(62));

  test.each(vectors)('$name', (vector) => {
    const [Type, values] = [
      schemaOf(vector.schema),
      convert({ type: 'tuple', of: vector.schema }, vector.values),
    ];
    expect(decode(Type, fromHex(vector.hex))).toStrictEqual(values);
    expect(toHex(encode(Type, values)) === vector.hex).toBe(!vector.decodeOnly);
  });
});

describe('worked examples', () => {
  const later = ab({ x: 'string' }).addVersion({ y: 'uint8' });

  test.each([
    [
      ab({ x: 'string', y: maybe('uint8') }),
      { x: 'hi', y: null },
      '01 13 01 H 02000000 00 ff 45026869',
    ],
    [later, { x: 'hi', y: null }, '01 13 01 H 02000000 00 ff 45026869'],
    [
      ab({ x: 'uint16[]', y: 'uint8' }),
      { x: Uint16Array.of(1, 2, 772), y: 9 },
      '01 19 01 H 02000000 00 08 1903010002000403 2409',
    ],
    [
      ab({ x: 'bool', y: 'bool[]' }),
      { x: false, y: [true, false] },
      '01 14 01 H 02000000 00 01 02 03020100',
    ],
    [ab({ x: 'string[]' }), { x: ['hi', ''] }, '01 16 01 H 01000000 00 4902 45026869 4500'],
    [ab({ x: [Inner], y: 'uint8' }), { x: [], y: 9 }, '01 13 01 H 02000000 00 02 5600 2409'],
  ])('ours, %#', (Type, values, hex) => {
    expect([toHex(encode(Type, values)), decode(Type, fromHex(hex))]).toStrictEqual([
      toHex(fromHex(hex)),
      values,
    ]);
  });

  test.each([
    [
      ab({ x: 'string', y: maybe('uint8') }),
      { x: 'hi', y: null },
      '01 13 01 H 02000000 00 00 45026869',
    ],
    [later, { x: 'hi', y: null }, '01 13 02 H 02000000 00 00 45026869'],
    [ab({ x: [Inner], y: 'uint8' }), { x: [], y: 9 }, '01 11 01 H 02000000 00 00 2409'],
    [ab({ x: maybe([Inner]), y: 'uint8' }), { x: null, y: 9 }, '01 11 01 H 02000000 00 00 2409'],
    [ab({ y: 'uint8', x: maybe([Inner]) }), { y: 9, x: [] }, '01 11 01 H 02000000 00 02 2409'],
    [
      ab({ x: maybe('string'), y: 'string' }),
      { x: null, y: 'hi' },
      '01 13 01 H 02000000 00 00 45026869',
    ],
    [ab({ x: 'string' }), { x: 'hi' }, '01 13 02 H 02000000 00 00 45026869'],
    [ab({ x: [Inner] }), { x: [] }, '01 16 01 H 03000000 02 04 00 2401 5600 2402'],
    [ab({ x: maybe('string') }), { x: null }, '01 0e 01 H 01000000 00'],
    [
      ab({ x: 'uint32' }),
      { x: 7 },
      'c1 2300000000000000 c1 H 01000000 0000000000000000 2607000000 aaaaaaaaaaaaaaaaaa',
    ],
  ])("Go's and other writers', %#", (Type, values, hex) => {
    expect(decode(Type, fromHex(hex))).toStrictEqual(values);
  });

  test.each([
    [65_516, '41 feff 41 H 01000000 0000 46 ecff'],
    [65_517, '81 ffff0000 41 H 01000000 0000 46 edff'],
    [65_532, '81 10000100 81 H 01000000 00000000 46 fcff'],
    [65_535, '81 15000100 81 H 01000000 00000000 47 ffff0000'],
  ])('a text of %i bytes', (length, hex) => {
    const [Type, x] = [ab({ x: 'string' }), 'a'.repeat(length)];
    const bytes = encode(Type, { x });
    expect([toHex(bytes.subarray(0, -length)), decode(Type, bytes).x]).toEqual([
      toHex(fromHex(hex)),
      x,
    ]);
  });

  test("long elements of a tuple array are read under Go's codes too", () => {
    const Type = ab({ x: [ab({ s: 'string' })] });
    const values = { x: [{ s: 'a'.repeat(300) }] };
    const bytes = encode(Type, values);
    expect(bytes[18]).toBe(87);
    expect(decode(Type, bytes.with(18, 79))).toEqual(values);
  });
});

describe('a frame', () => {
  const V1 = ab({ x: 'string', y: maybe('uint8') });
  const V2 = V1.addVersion({ z: { type: 'int8', default: 5 } });

  test('tells its header, payload and offsets', () => {
    const frame = wireCodec(V2).decode(encode(V2, { x: 'hi', z: 1 }));
    expect(frame.header).toEqual({
      protocolVersion: 1,
      tupleVersion: 2,
      namespaceHash: V2.namespaceHash,
      hash: V2.hash,
      fieldCount: 3,
      fieldSize: 1,
      contentLength: 22,
      offsets: [0, null, 4],
    });
    expect([toHex(frame.payload), V2.fields.map((field) => frame.offset(field))]).toEqual([
      '450268691d01',
      [0, null, 4],
    ]);
    expect([V2, V1, V2.addVersion({ w: 'bool' }), Inner].map((Type) => frame.is(Type))).toEqual([
      true,
      true,
      false,
      false,
    ]);
    expect(frame.is(ab({ x: 'int8' }))).toBe(false);
    expect(inspect(frame)).toBe("Frame<a/b> { x: 'hi', y: null, z: 1 }");
    expectError(() => frame.get('w'), RangeError, 'got "w"');
    expect([0x01, 0x41, 0xc3].map(parseProtocolHeader)).toEqual([
      { lengthBytes: 1, version: 1 },
      { lengthBytes: 2, version: 1 },
      { lengthBytes: 8, version: 3 },
    ]);
  });

  test('opens under older and newer schemas', () => {
    expect(decode(V1, encode(V2, { x: 'a', z: 1 }))).toEqual({ x: 'a', y: null });
    expect([decode(V2, encode(V1, { x: 'a' })).z, decode(V2, encode(V2, { x: 'a' })).z]).toEqual([
      5, 5,
    ]);
  });

  test('is not made with a null that would read as a default', () => {
    expectError(
      () => encode(V2, { x: 'a', z: null }),
      TypeError,
      'field "z" must be given or left out',
    );
  });

  test('decodes one field alone', () => {
    const frame = wireCodec(V1).decode(fromHex('01 15 01 H 02000000 00 04 4502ff69 2407'));
    expect(frame.get('y')).toBe(7);
    expectDamage(() => frame.get('x'), { code: 'CorruptCell', path: 'x', position: 19 });
  });

  test('floors a time to a Date, and keeps it whole as nanoseconds', () => {
    const bytes = encode(ab({ t: 'timestamp_ns' }), { t: -1n });
    expect(decode(ab({ t: 'timestamp' }), bytes).t).toEqual(new Date(-1));
    expectError(() => encode(ab({ t: 'timestamp' }), { t: new Date('2263') }), RangeError, '2262');
  });

  test('lies beside others', () => {
    const bytes = Buffer.concat([encode(V1, { x: 'a' }), encode(Inner, { n: 1 })]);
    const wire = wireCodec([V1, Inner]);
    expect([...wire.decodeAll(bytes)].map((frame) => frame.toObject())).toEqual([
      { x: 'a', y: null },
      { n: 1 },
    ]);
    expectDamage(() => wire.decode(bytes), { code: 'TrailingBytes', position: 20 });
    expectDamage(() => [...wire.decodeAll(bytes.subarray(0, -1))], { code: 'TruncatedFrame' });
  });
});

describe('a builder', () => {
  const Type = ab({ x: 'bytes', y: maybe('uint8') });
  const wire = wireCodec(Type);

  test('takes fields in any order, as they are when put', () => {
    const x = Uint8Array.of(1);
    const builder = wire.builder(Type).put('y', 1).put('x', x).put('y', 2);
    x[0] = 9;
    expect(builder.build()).toEqual(wire.encode(Type, { x: Uint8Array.of(1), y: 2 }));
    expect(decode(Type, builder.put('y', null).build()).y).toBeNull();
    expectError(() => builder.put('y', 256), RangeError, 'field "y"');
    expectError(() => builder.put('z', 1), RangeError, 'got "z"');
    expectError(() => wire.builder(Type).build(), TypeError, 'field "x" must be given');
  });

  test("writes into the caller's buffer, or not at all", () => {
    const buffer = new Uint8Array(30);
    const build = (target) => wire.builder(Type, target).put('x', Uint8Array.of(1)).build();
    expectError(() => build(buffer.subarray(0, 19)), RangeError, 'at least 20; got 19');
    expect(buffer.some(Boolean)).toBe(false);
    const frame = build(buffer.subarray(3));
    expect([frame.buffer === buffer.buffer, frame.byteOffset, frame.length]).toEqual([true, 3, 20]);
  });
});

describe('damage', () => {
  const X = ab({ x: 'string' });

  test.each([
    [X, '', 'TruncatedFrame', '', 0],
    [X, '02 00', 'InvalidFormatVersion', '', 0],
    [X, 'c1 ffffffffffffffff', 'FrameTooLarge', '', 1],
    [X, '01 01 00', 'TruncatedTuple', '', 2],
    [X, '01 0d 01 H ffffffff', 'TruncatedTuple', '', 11],
    [Inner, '01 0d 01 H 00000000', 'UnknownType', '', 3],
    [X, '01 0e 01 H 01000000 ff', 'NullViolation', 'x', 15],
    [X, '01 10 01 H 01000000 03 4500', 'CorruptOffset', 'x', 15],
    [X, '01 10 01 H 01000000 00 2400', 'TypeMismatch', 'x', 16],
    [X, '01 13 01 H 01000000 00 47ffffffff', 'TruncatedValue', 'x', 16],
    [ab({ x: 'int8' }), '01 11 01 H 01000000 00 1e0100', 'TypeMismatch', 'x', 16],
    [ab({ x: 'bool[]' }), '01 12 01 H 01000000 00 03020102', 'CorruptCell', 'x[1]', 19],
    [
      ab({ x: maybe('string'), y: maybe('string') }),
      '01 13 01 H 02000000 00 00 45026869',
      'AmbiguousTuple',
      'x',
      17,
    ],
    [
      ab({ x: 'uint16[]', y: 'uint8' }),
      '01 16 01 H 02000000 00 05 1903010002 2409',
      'TruncatedValue',
      'x',
      17,
    ],
    [ab({ x: Inner }), '01 1d 01 H 01000000 00 520d 01 H 00000000', 'TypeMismatch', 'x', 19],
    [
      ab({ x: namedtypedtuple(['a'], { dtype: 'int8' }) }),
      '01 10 01 H 01000000 00 0800',
      'TypeMismatch',
      'x',
      16,
    ],
  ])('%# is reported with code, path and position', (Type, hex, code, path, position) => {
    expectDamage(() => decode(Type, fromHex(hex)), { code, path, position });
  });

  test('paths lead through nested tuples', () => {
    const Type = ab({ outer: ab({ list: [Inner] }) });
    expectError(
      () => encode(Type, { outer: { list: [{ n: 1 }, { n: 'a' }] } }),
      TypeError,
      'field "outer.list[1].n"',
    );
    const bytes = encode(Type, { outer: { list: [{ n: 1 }, { n: 2 }] } });
    expectDamage(() => decode(Type, bytes.with(-2, 0)), {
      path: 'outer.list[1].n',
      position: bytes.length - 2,
    });
  });

  test('size and depth have limits', () => {
    const nest = (depth, wrap, core) => Array.from({ length: depth - 1 }).reduce(wrap, core);
    const Deep = nest(65, (inner) => ab({ inner }), Inner);
    const bytes = encode(
      Deep,
      nest(65, (inner) => ({ inner }), { n: 1 }),
    );
    expectDamage(() => decode(Deep, bytes), { code: 'NestingTooDeep' });
    expect(decode(Deep, bytes, { maxDepth: 65, maxSize: bytes.length - 3 })).toHaveProperty(
      'inner.inner',
    );
    expectDamage(() => decode(Deep, bytes, { maxSize: bytes.length - 4 }), {
      code: 'FrameTooLarge',
    });
  });
});

describe('any values', () => {
  const Wide = namedtypedtuple(['a', 'b'], { dtype: 'uint64' });
  const inner = fc.record({ n: fc.nat(300) }, { noNullPrototype: true });
  const scalars = [
    ...COMMON_TYPES,
    ['uint64', fc.bigInt(0n, 2n ** 64n - 1n)],
    ['timestamp_ns', fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n)],
  ];
  const lists = scalars
    .filter(([type]) => typeof type === 'string' && type !== 'bytes')
    .map(([type, value]) => [
      `${type}[]`,
      fc.array(value).map((list) => (/\d/.test(type) ? typedArrayOf(type).from(list) : list)),
    ]);
  const samples = schemaAndValues([
    ...scalars,
    ...lists,
    [Inner, inner],
    [[Inner], fc.array(inner)],
    [Wide, fc.constant(Wide.of(0n, 2n ** 63n))],
  ]);

  test('round-trip, wherever the bytes lie and whatever becomes of them', () => {
    fc.assert(
      fc.property(samples, ([Type, values]) => {
        const wire = wireCodec(Type);
        const bytes = wire.encode(Type, values);
        expect(
          Object.entries(values)
            .reduce((builder, entry) => builder.put(...entry), wire.builder(Type))
            .build(),
        ).toEqual(bytes);
        for (const input of placements(bytes)) {
          const frame = wire.decode(input);
          new Uint8Array(input.buffer, input.byteOffset, input.byteLength).fill(0);
          expect(frame.toObject()).toStrictEqual(values);
          expect(Type.fields.map((field) => frame.get(field))).toStrictEqual(Object.values(values));
        }
      }),
    );
  });

  test('cut or damaged, decode or throw BinaryError', () => {
    fc.assert(
      fc.property(
        samples,
        fc.array(damages, { minLength: 5, maxLength: 5 }),
        ([Type, values], list) => {
          const wire = wireCodec(Type);
          for (const damage of list)
            expectSafe((input) => wire.decode(input).toObject(), wire.encode(Type, values), damage);
        },
      ),
    );
  });
});
