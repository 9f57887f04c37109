import { encode as pack, decode as unpack } from '@msgpack/msgpack';
import fc from 'fast-check';
import { rowCodec, schema } from 'named-typed-tuple/binary';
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
  Vec3,
} from './support.js';

// The examples are stored data: a release must keep reading every one of them.

const V1 = '4e445354 01 01000000';
const Account = ab({
  id: 'int64',
  name: 'string',
  email: maybe('string'),
  balance: 'decimal',
  active: maybe('bool'),
});
const ALICE = `${V1} | 00 | 2a00000000000000 00000200881300000000000000000000 01 | 00000000 05000000 16000000 | 416c696365 616c696365406578616d706c652e636f6d`;
const BOB = `${V1} | 14 | 0100000000000000 00000000000000000000000000000000 00 | 00000000 03000000 03000000 | 426f62`;
const Named = ab({ id: 'int64', name: 'string' });
const Scored = Named.addVersion({ score: { type: 'int64', default: 0n } });
const OLD_ALICE = `${V1} | 00 | 0700000000000000 | 00000000 05000000 | 416c696365`;
const Timed = schema({
  name: 'Timed',
  bitemporal: true,
  fields: { id: 'int64', name: maybe('string') },
});
const TIMED = `${V1} | 00 | 6400000000000000 c800000000000000 ffffffffffffff7f 2a00000000000000 | 00000000 05000000 | 616c696365`;
const Flags = Array.from({ length: 65_535 }).reduce(
  (older) => older.addVersion({}),
  ab({
    ...Object.fromEntries([...'abcdefgh'].map((name) => [name, maybe('bool')])),
    s: maybe('string'),
  }),
);

/** A row of one column, from the bytes of its cell. */
function rowOf(cell, variable) {
  const table = Buffer.alloc(8);
  table.writeUInt32LE(cell.length, 4);
  return Buffer.concat([
    fromHex(`${V1} 00`),
    ...(variable ? [table, cell] : [cell, table.subarray(0, 4)]),
  ]);
}
const one = (type) => rowCodec(ab({ v: type }));

test.each([
  [Account, [42n, 'Alice', 'alice@example.com', '50.00', true], ALICE],
  [Account, [1n, 'Bob', null, '0', null], BOB],
  [ab({ emb: Vec3 }), [Vec3.of(1, 2, 3)], `${V1} | 00 | 0000803f0000004000004040 | 00000000 |`],
  [
    ab({ ts: 'timestamp', f: 'float64', d: 'decimal', u: 'uuid' }),
    [new Date(1_700_000_000_000), 0.75, '-1.5', '550e8400-e29b-41d4-a716-446655440000'],
    `${V1} | 00 | 00401e18240a0600 000000000000e83f 000001800f0000000000000000000000 550e8400e29b41d4a716446655440000 | 00000000 |`,
  ],
  [
    Flags,
    [true, false, null, true, true, true, true, null, null],
    '4e445354 01 00000100 | 8401 | 01 00 00 01 01 01 01 00 | 00000000 00000000 |',
  ],
  [
    ab({ a: 'string', b: 'bytes', c: 'string' }),
    ['', fromHex('deadbeef'), 'é'],
    `${V1} | 00 | | 00000000 00000000 04000000 06000000 | deadbeef c3a9`,
  ],
  [
    ab({ id: 'int64', meta: maybe('json') }),
    [1n, { n: [3, 200, 1.5] }],
    `${V1} | 00 | 0100000000000000 | 00000000 11000000 | 81a16e9303d100c8cb3ff8000000000000`,
  ],
  [Timed, [100n, 200n, 2n ** 63n - 1n, 42n, 'alice'], TIMED],
  [Named, [7n, 'Alice'], OLD_ALICE],
  [
    Scored,
    [7n, 'Alice', 0n],
    '4e445354 01 02000000 | 00 | 0700000000000000 0000000000000000 | 00000000 05000000 | 416c696365',
  ],
  [
    ab({ u: 'ulid', d: 'duration', r: 'bytes' }),
    ['01ARZ3NDEKTSV4RRFFQ69G5FAV', -1500n, fromHex('9311a57573657273a23432')],
    `${V1} | 00 | 01563e3ab5d3d6764c61efb99302bd5b 24faffffffffffff | 00000000 0b000000 | 9311a57573657273a23432`,
  ],
])('worked example %#', (Type, list, hex) => {
  const values = Object.fromEntries(Type.fields.map((field, i) => [field, list[i]]));
  const rows = rowCodec(Type);
  expect([toHex(rows.encode(values)), rows.decode(fromHex(hex))]).toStrictEqual([
    toHex(fromHex(hex)),
    values,
  ]);
});

test('single fields, and the layout', () => {
  const [rows, bob] = [rowCodec(Account), fromHex(BOB)];
  expect([
    rows.get(bob, 'name'),
    rows.get(bob, 0),
    rows.isNull(bob, 'email'),
    rows.isNull(bob, 1),
    rows.schemaVersion(bob),
  ]).toEqual(['Bob', 1n, true, false, 1]);
  expect([
    toHex(rows.raw(bob, 'name')),
    rows.raw(bob, 'id').buffer === bob.buffer,
    rows.raw(bob, 'active'),
  ]).toEqual(['426f62', true, null]);
  const { layout } = rows;
  expect(layout).toMatchObject({
    fixedSectionStart: 10,
    offsetTableStart: 35,
    varDataStart: 47,
    varCount: 2,
  });
  expect([
    layout.fixedFieldLocation('balance'),
    layout.fixedFieldLocation(1),
    layout.varFieldIndex('email'),
    layout.varFieldIndex(0),
  ]).toEqual([{ offset: 18, size: 16 }, null, 1, null]);
  expectError(() => rows.get(bob, 5), RangeError, 'got 5');
  expectError(() => rows.reader('nom'), RangeError, 'got "nom"');
});

test('bitemporal rows', () => {
  const rows = rowCodec(Timed);
  expect(toHex(rows.encodeBitemporal(100n, 200n, 2n ** 63n - 1n, { id: 42n, name: 'alice' }))).toBe(
    toHex(fromHex(TIMED)),
  );
  expect(rows.timestamps(fromHex(TIMED))).toEqual({
    systemFrom: 100n,
    validFrom: 200n,
    validUntil: 2n ** 63n - 1n,
  });
  class Person {
    id = 1n;
    get name() {
      return 'getter';
    }
  }
  expect(rows.get(rows.encodeBitemporal(1n, 2n, 3n, new Person()), 'name')).toBe('getter');
  expectError(
    () => rows.encodeBitemporal(1n, 2, 3n, { id: 1n }),
    TypeError,
    '"__valid_from_ms" must be a bigint',
  );
  expectError(() => rowCodec(Named).timestamps(fromHex(OLD_ALICE)), TypeError, 'bitemporal');
  expectError(() => rowCodec(Named).encodeBitemporal(1n, 2n, 3n, {}), TypeError, 'bitemporal');
  expectError(() => Timed.dropField('__valid_from_ms'), TypeError, 'reserved');
});

test('encodeBitemporal takes the values that encode takes, and no others', () => {
  const fields = { x: maybe('float64'), y: maybe('float64'), z: maybe('float64') };
  const rows = rowCodec(schema({ name: 'Place', bitemporal: true, fields }));
  const encode = (values) => rows.encodeBitemporal(1n, 2n, 3n, values);
  for (const values of [new Map([['x', 1]]), [], Promise.resolve({ x: 1 })])
    expectError(() => encode(values), TypeError, 'must be an object');
  expectError(() => encode({ w: 1 }), TypeError, 'got "w"');

  const stored = rows.decode(encode(Vec3.of(4, 5, 6)));
  expect(stored).toMatchObject({ x: 4, y: 5, z: 6 });
  expect(rows.timestamps(rows.encodeBitemporal(7n, 8n, 9n, stored))).toEqual({
    systemFrom: 7n,
    validFrom: 8n,
    validUntil: 9n,
  });
});

describe('versions', () => {
  test('a field newer than the row takes its default, but must be given to encode', () => {
    const [rows, old] = [rowCodec(Scored), fromHex(OLD_ALICE)];
    expect([rows.decode(old), rows.isNull(old, 'score'), rows.raw(old, 'score')]).toEqual([
      { id: 7n, name: 'Alice', score: 0n },
      false,
      null,
    ]);
    expectError(() => rows.encode({ id: 7n, name: '' }), TypeError, 'field "score" must be given');
  });

  test('rows of every version read by the layout that wrote them', () => {
    const change = fc.tuple(
      fc.constantFrom(...'abcdefghijk'),
      fc.constantFrom('int32', 'string', 'float64'),
    );
    fc.assert(
      fc.property(fc.array(change, { maxLength: 25, size: 'max' }), (changes) => {
        // A name that is there is dropped, and one that is not is added, perhaps for the second time.
        let Type = ab({ id: 'int8' });
        const live = new Map([['id', { value: 1 }]]);
        const written = changes.map(([name, type], step) => {
          const cast = type === 'string' ? String : Number;
          Type = live.delete(name)
            ? Type.dropField(name)
            : Type.addVersion({ [name]: { type, default: cast(-1) } });
          if (Type.contains(name)) live.set(name, { value: cast(step), fallback: cast(-1) });
          return [
            rowCodec(Type).encode(
              Object.fromEntries([...live].map(([key, { value }]) => [key, value])),
            ),
            new Set(live.values()),
          ];
        });
        const rows = rowCodec(Type);
        for (const [bytes, had] of written) {
          const expected = [...live].map(([name, column]) => [
            name,
            had.has(column) ? column.value : column.fallback,
          ]);
          expect(Object.entries(rows.decode(bytes))).toEqual(expected);
          expect(Type.fields.map((name) => [name, rows.reader(name)(bytes)])).toEqual(expected);
        }
      }),
      { numRuns: 60 },
    );
  });
});

describe('cells', () => {
  test.each([
    ['decimal', '3.14159', '00000500 2fcb04000000000000000000'],
    ['decimal', '0.0000000000000000000000000001', '00001c00 010000000000000000000000'],
    ['decimal', '79228162514264337593543950335', '00000000 ffffffffffffffffffffffff'],
    ['int8', -2, 'feffffffffffffff'],
    ['uint32', 2 ** 32 - 1, 'ffffffff00000000'],
    ['float32', 0.5, '000000000000e03f'],
    ['float64', Number.NaN, '000000000000f87f'],
    ['timestamp_ns', -1000n, 'ffffffffffffffff'],
    [
      'json',
      [127, 128, -32, -33, 40_000, 2 ** 31],
      '96 7f d10080 e0 d0df d200009c40 d30000000080000000',
    ],
    ['json', '{"a":1}', 'a77b2261223a317d'],
    [
      'json',
      [new Date(1), Uint8Array.of(7), 2n ** 64n - 1n],
      '93 d70100000000000003e8 c40107 cfffffffffffffffff',
    ],
    ['json', JSON.parse('{"__proto__":1}'), '81 a95f5f70726f746f5f5f 01'],
  ])('%s %#', (type, v, hex) => {
    const row = rowOf(fromHex(hex), type === 'json');
    expect([toHex(one(type).encode({ v })), one(type).get(row, 0)]).toStrictEqual([toHex(row), v]);
  });

  test('spellings are made regular', () => {
    const again = (type, v) => one(type).get(one(type).encode({ v }), 0);
    expect([
      again('decimal', '-0.00'),
      again('decimal', '+007.50'),
      again('ulid', '01arz3ndektsv4rrffq69g5fav'),
    ]).toEqual(['0.00', '7.50', '01ARZ3NDEKTSV4RRFFQ69G5FAV']);
    expect(one('decimal').get(rowOf(fromHex('0000fd00 0f0000000000000000000000')), 0)).toBe(
      '0.0000000000000000000000000002',
    );
    expect([
      one('bool').get(rowOf(fromHex('02')), 0),
      one('json').get(rowOf(fromHex('ca3fc00000'), true), 0),
    ]).toEqual([true, 1.5]);
  });

  const loop = {};
  loop.self = loop;

  test.each([
    ['decimal', 1.5, TypeError, 'a decimal string'],
    ['decimal', '1e3', TypeError, 'a decimal string'],
    ['decimal', '79228162514264337593543950336', RangeError, '96 bits'],
    ['decimal', `0.${'0'.repeat(29)}`, RangeError, '28 places'],
    ['uuid', '550e8400e29b41d4a716446655440000', TypeError, 'UUID'],
    ['ulid', '81ARZ3NDEKTSV4RRFFQ69G5FAV', TypeError, 'ULID'],
    ['timestamp_ns', 1n, RangeError, 'whole microseconds'],
    ['json', { a: [undefined] }, TypeError, 'field "v.a[0]" must be a JSON value'],
    ['json', new Map(), TypeError, 'a JSON value'],
    ['json', Number.NaN, RangeError, 'finite'],
    ['json', 1n, TypeError, 'a number'],
    ['json', loop, RangeError, 'no cycle'],
  ])('%s refuses value %#', (type, v, Class, message) => {
    expectError(() => one(type).encode({ v }), Class, message);
  });

  test("JSON agrees with another MessagePack library's, both ways", () => {
    const large = fc
      .constantFrom(40, 300, 70_000)
      .chain((length) => fc.constantFrom('a'.repeat(length), new Array(length).fill(0)));
    fc.assert(
      fc.property(
        fc.oneof({ arbitrary: fc.jsonValue(), weight: 30 }, { arbitrary: large, weight: 1 }),
        (json) => {
          const text = JSON.stringify([json]);
          fc.pre(!text.includes('__proto__'));
          const [rows, v] = [one('json'), JSON.parse(text)];
          expect(
            JSON.stringify([
              unpack(rows.raw(rows.encode({ v }), 0)),
              rows.get(rowOf(pack(v), true), 0),
            ]),
          ).toBe(`[${text},${text}]`);
        },
      ),
    );
  });
});

test.each([
  ['string', '4e445354 01 010000', 'TruncatedTuple', '', 8],
  ['string', '4e445355 02 01000000', 'InvalidMagic', '', 0],
  ['string', '4e445354 02 01000000', 'InvalidFormatVersion', '', 4],
  ['string', '4e445354 01 00000000', 'InvalidSchemaVersion', '', 5],
  ['string', '4e445354 01 02000000', 'NewerSchemaVersion', '', 5],
  ['string', `${V1} 00 05000000`, 'TruncatedTuple', 'v', 14],
  ['string', `${V1} 00 05000000 04000000`, 'CorruptOffset', 'v', 10],
  ['string', `${V1} 00 00000000 ffffffff`, 'CorruptOffset', 'v', 10],
  ['string', `${V1} 01 00000000 00000000`, 'NullViolation', 'v', 9],
  ['string', `${V1} 00 00000000 01000000 ff`, 'CorruptCell', 'v', 18],
  ['float64', `${V1} 00 000000`, 'TruncatedTuple', 'v', 13],
  ['uint8', `${V1} 00 0001000000000000 00000000`, 'OutOfRange', 'v', 10],
  ['int32', `${V1} 00 0000008000000000 00000000`, 'OutOfRange', 'v', 10],
  ['timestamp', `${V1} 00 ffffffffffffff7f 00000000`, 'OutOfRange', 'v', 10],
  ['json', `${V1} 00 00000000 05000000 ddffffffff`, 'CorruptCell', 'v', 23],
  ['json', `${V1} 00 00000000 03000000 810101`, 'CorruptCell', 'v', 19],
  ['json', `${V1} 00 00000000 02000000 0101`, 'CorruptCell', 'v', 19],
  ['json', `${V1} 00 00000000 2c010000 ${'91'.repeat(300)}`, 'NestingTooDeep', 'v', 275],
])('damage %# is reported with code, path and position', (type, hex, code, path, position) => {
  const [rows, bytes] = [one(type), fromHex(hex)];
  for (const read of [rows.decode, rows.reader('v'), (input) => rows.get(input, 0)])
    expectDamage(() => read(bytes), { code, path, position });
});

describe('any values', () => {
  const decimal = fc
    .tuple(fc.bigInt(1n, 2n ** 96n - 1n), fc.nat(28), fc.constantFrom('', '-'))
    .map(([mantissa, scale, sign]) => {
      const digits = String(mantissa).padStart(scale + 1, '0');
      return sign + (scale ? `${digits.slice(0, -scale)}.${digits.slice(-scale)}` : digits);
    });
  const micros = fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n);
  const json = fc.jsonValue().map((value) => JSON.parse(JSON.stringify([value])));
  const samples = schemaAndValues([
    ...COMMON_TYPES,
    ['decimal', decimal],
    ['uuid', fc.uuid()],
    ['ulid', fc.ulid()],
    ['duration', micros],
    ['timestamp_ns', micros.map((n) => n * 1000n)],
    ['json', json],
  ]);

  test('round-trip, wherever the bytes lie and whatever becomes of them', () => {
    fc.assert(
      fc.property(samples, ([Type, values]) => {
        const rows = rowCodec(Type);
        for (const input of placements(rows.encode(values))) {
          const results = [
            rows.decode(input),
            Object.fromEntries(Type.fields.map((field) => [field, rows.reader(field)(input)])),
          ];
          new Uint8Array(input.buffer, input.byteOffset, input.byteLength).fill(0);
          expect(results).toEqual([values, values]);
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
          const rows = rowCodec(Type);
          const bytes = rows.encode(values);
          expectDamage(() => rows.decode(bytes.subarray(0, rows.layout.varDataStart - 1)), {
            code: expect.stringMatching(/TruncatedTuple|CorruptOffset/),
          });
          for (const damage of list) expectSafe(rows.decode, bytes, damage);
        },
      ),
    );
  });
});

test('versions that branch from one schema leave each other alone', () => {
  const Base = schema({ name: 'Base', fields: { a: 'int8', b: 'int8' } });
  const Dropped = Base.dropField('a');
  const [Left, Right] = [
    Base.addVersion({ c: maybe('int8') }),
    Base.addVersion({ c: maybe('string') }).dropField('b'),
  ];
  const Again = Dropped.addVersion({ a: maybe('bool') });
  const row = rowCodec(Base).encode({ a: 1, b: 2 });
  expect([Base, Dropped, Left, Right, Again].map((Type) => rowCodec(Type).decode(row))).toEqual([
    { a: 1, b: 2 },
    { b: 2 },
    { a: 1, b: 2, c: null },
    { a: 1, c: null },
    { b: 2, a: null },
  ]);
  expect([Base.contains('a'), Base.contains('c'), Dropped.contains('a')]).toEqual([
    true,
    false,
    false,
  ]);
});
