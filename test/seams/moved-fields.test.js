import fc from 'fast-check';
import { namedtypedtuple } from 'named-typed-tuple';
import { rowCodec, schema, wireCodec } from 'named-typed-tuple/binary';
import { shapes, vectorMath } from 'named-typed-tuple/math';
import { intern } from 'named-typed-tuple/value';
import { describe, expect, test } from 'vitest';
import { expectError } from '../support/index.js';

// A sort moves a tuple's fields with its values. Whatever reads it must follow them.

const FIELDS = ['a', 'b', 'c', 'd'];
const Floats = namedtypedtuple(FIELDS, { dtype: 'float32' });
const Bytes = namedtypedtuple(FIELDS, { dtype: 'uint8' });
const bytes = fc.array(fc.nat(255), { minLength: 4, maxLength: 4 });
const holder = (v) => schema({ name: 'Holder', fields: { v } });
const throughWire = (Type, values) =>
  wireCodec(Type).decode(wireCodec(Type).encode(Type, values)).get('v');
const throughRow = (Type, values) => rowCodec(Type).decode(rowCodec(Type).encode(values)).v;

function asDefault(v) {
  const Old = schema({ name: 'Holder', fields: { id: 'int8' } });
  const New = Old.addVersion({ v: { type: Bytes, default: v } });
  return wireCodec(New)
    .decode(wireCodec(Old).encode(Old, { id: 1 }))
    .get('v');
}

/** As state libraries wrap what has internal slots. */
const forward = (target, key) =>
  typeof target[key] === 'function' ? target[key].bind(target) : target[key];

describe.each([
  ['itself', (tuple) => tuple],
  ['behind a bare Proxy', (tuple) => new Proxy(tuple, {})],
  ['behind a Proxy that forwards', (tuple) => new Proxy(tuple, { get: forward })],
])('a sorted tuple, %s,', (_, wrap) => {
  test.each([
    ['a wire field', (v) => throughWire(holder(Bytes), { v })],
    ['a row field', (v) => throughRow(holder(Floats), { v })],
    ['a default', asDefault],
    ['an interned key', (v) => intern.from(v)],
  ])('keeps its fields as %s', (_, take) => {
    fc.assert(
      fc.property(bytes, (values) => {
        expect([...take(wrap(Bytes(values).sort()))]).toEqual(values);
      }),
      { numRuns: 30 },
    );
  });

  test('is refused if it has other fields', () => {
    const v = wrap(namedtypedtuple([...FIELDS, 'e'])());
    expectError(() => throughWire(holder(Floats), { v }), RangeError, 'of length 4');
  });
});

test('a sorted tuple behind a Proxy is a matrix in declared order', () => {
  const matrix = new Proxy(Floats.of(4, 3, 2, 1).sort(), { get: forward });
  expect([...vectorMath(shapes().Vec2).transform({ x: 1, y: 0 }, matrix)]).toEqual([4, 3]);
});

test('a json field stores the bytes of a tuple in declared order', () => {
  const Type = holder('json');
  fc.assert(
    fc.property(bytes, (values) => {
      const [sorted, expected] = [Bytes(values).sort(), Uint8Array.from(values)];
      expect(throughRow(Type, { v: [sorted, { sorted }] })).toEqual([
        expected,
        { sorted: expected },
      ]);
    }),
  );
});
