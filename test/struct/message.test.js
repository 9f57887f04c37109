import fc from 'fast-check';
import { interleave, namedtypedtuple } from 'named-typed-tuple';
import { arena } from 'named-typed-tuple/bulk';
import { shapes } from 'named-typed-tuple/math';
import { fromMessage, list, pick, struct, toMessage } from 'named-typed-tuple/struct';
import { expect, test } from 'vitest';
import { AWKWARD_NAMES, expectError } from '../support/index.js';
import { arrayIn, layoutsOf, noise, numberEncodings } from '../support/layouts.js';

const { Vec2, Vec3, Mat3, Rgba } = shapes();
const sent = (array, type) => fromMessage(structuredClone(toMessage(array)), type);

const Unit = struct(
  {
    position: Vec3,
    name: { type: 'text', length: 6 },
    state: { type: 'uint8', enum: ['idle', '7', '__proto__'] },
    level: { type: 'int32', bits: 5 },
    alive: { type: 'bool', bits: 1 },
    id: 'uint64',
    path: { type: struct({ at: Vec2, open: 'bool' }), length: 2 },
  },
  { name: 'Unit' },
);
const UNIT = {
  position: [1, 2, 3],
  name: 'café',
  state: '__proto__',
  level: -7,
  alive: true,
  id: 2n ** 60n,
  path: [
    { at: [4, 5], open: true },
    { at: [6, 7], open: false },
  ],
};
const Packed = struct(
  { a: 'uint8', b: 'int24', c: 'float64' },
  { layout: 'packed', littleEndian: false },
);
const Flags = struct(
  { a: { type: 'uint8', bits: 3 }, b: { type: 'uint64', bits: 50 } },
  { layout: 'packed' },
);
const Frame = struct({ m: Mat3, n: 'float32' }, { layout: 'wgsl' });
const Vertex = interleave({
  position: Vec3,
  color: { type: Rgba, dtype: 'uint8', normalized: true },
});
const frames = () => Frame.array([{ m: [1, 2, 3, 4, 5, 6, 7, 8, 9], n: 1 }]);

function listOf(options) {
  const units = list(Unit, options);
  units.push(Unit(), UNIT);
  return units;
}

test.each([
  ['structs', Unit, () => Unit.array([Unit(), UNIT])],
  ['planar structs', Unit, () => Unit.array([Unit(), UNIT], { planar: true })],
  ['structs with room between', Unit, () => Unit.array([UNIT, UNIT], { byteStride: 128 })],
  ['a list', Unit, () => listOf({ shared: true })],
  ['the end of a planar list', Unit, () => listOf({ planar: true }).subarray(1)],
  ['no records', Unit, () => listOf().subarray(2)],
  ['big-endian structs', Packed, () => Packed.array([{ a: 1, b: -2, c: 0.1 }])],
  ['packed bit fields', Flags, () => Flags.array([{ a: 5, b: 2n ** 49n }])],
  ['padded matrices', Frame, frames],
  ['an attribute of those', Mat3, () => frames().attributes.m],
  ['an attribute of a list', Vec3, () => listOf().attributes.position],
  ['picked fields', undefined, () => pick(listOf(), ['position.z', 'position.x'])],
  ['a mesh', Vertex, () => Vertex.array([{ position: [1, 2, 3], color: [1, 0.2, 0, 1] }])],
  [
    'an arena',
    Vec2,
    () => arena(64, { shared: true }).array(Vec2, 3, { planar: true }).fill([1, 2]),
  ],
])('a message carries %s, with or without the type', (_, type, create) => {
  const array = create();
  for (const received of [sent(array), sent(array, type)]) {
    expect(received.fields).toEqual(array.fields);
    expect(received.toJSON()).toEqual(array.toJSON());
  }
});

test('a message carries tuples in any layout, under any names', () => {
  const Awkward = namedtypedtuple(AWKWARD_NAMES.slice(0, 4));
  const property = fc.property(layoutsOf(numberEncodings), fc.nat(9), (layout, length) => {
    const made = arrayIn(Awkward, layout, length, noise(length));
    const array = made.array ?? made;
    for (const type of [undefined, Awkward])
      expect(sent(array, type).toJSON()).toEqual(array.toJSON());
  });
  fc.assert(property, { seed: 1, numRuns: 60 });
});

test('shared memory is not copied, and other memory can be transferred', () => {
  const units = Unit.array(2, { shared: true, planar: true });
  sent(units, Unit).set(1, UNIT);
  expect(units.at(1).name).toBe('café');
  const points = Vec2.array([[1, 2]], { planar: true });
  const message = toMessage(points);
  const received = fromMessage(structuredClone(message, { transfer: message.buffers }), Vec2);
  expect(received.get(0)).toEqual(Vec2.of(1, 2));
  expectError(() => toMessage(points), TypeError, /detached/);
  expectError(() => fromMessage(message), TypeError, 'fromMessage: message.buffers');
});

test.each([
  [Vec2, namedtypedtuple(['y', 'x']), 'the fields ["y", "x"] where the message has ["x", "y"]'],
  [Vec2, namedtypedtuple(['x', 'y'], { dtype: 'int64' }), 'int64 where the message has float32'],
  [Unit, Vec2, 'a tuple where the message has the struct Unit'],
  [
    struct({ a: 'int8', b: 'int8' }),
    struct({ b: 'int8', a: 'int8' }),
    'b: int8 at 0 where the message has a: int8 at 0',
  ],
  [
    struct({ a: 'int8', b: 'int8' }),
    struct({ a: 'int8' }),
    'no field where the message has b: int8 at 1',
  ],
  [struct({ a: 'int32' }), struct({ a: 'float32' }), 'a: float32 at 0 where'],
  [Frame, struct({ m: Mat3, n: 'float32' }), 'at 12 where the message has m.m21: float32 at 16'],
  [
    struct({ a: { type: 'int8', length: 2 } }),
    struct({ a: { type: 'int8', length: 3 } }),
    '3 of them',
  ],
  [
    struct({ a: { type: 'int8', enum: ['on', 'off'] } }),
    struct({ a: { type: 'int8', enum: ['off', 'on'] } }),
    'enum',
  ],
  [Vec2, 'Vec2', 'fromMessage: type must be a tuple factory, a struct'],
])('a type with other fields is an error: %#', (type, other, message) => {
  expectError(() => sent(type.array(1), other), TypeError, message);
});

test('what is no message, or a changed one, is an error', () => {
  const good = toMessage(Vec2.array(2));
  const withRecord = (from, to) => ({ ...good, record: good.record.replace(from, to) });
  expectError(() => toMessage(Vec2()), TypeError, 'toMessage: array must be');
  for (const [message, Class, text] of [
    [Vec2.array(2), TypeError, 'what toMessage gives'],
    [{ ...good, length: 3 }, RangeError, 'at least 24; got 16'],
    [{ ...good, planar: true }, TypeError, '2 places'],
    [{ ...good, regions: [[0, 0, 4]] }, RangeError, 'a byteStride'],
    [{ ...good, record: 'Vec2' }, TypeError, 'message.record'],
    [withRecord('"y",4', '"y","4]; throw 1; [0"'), TypeError, 'an offset'],
    [withRecord('"y",4', '"x",4'), TypeError, '"x"'],
  ]) {
    expectError(() => fromMessage(message), Class, text);
  }
});
