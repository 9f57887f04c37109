import fc from 'fast-check';
import { namedtypedtuple } from 'named-typed-tuple';
import { BinaryError, schema } from 'named-typed-tuple/binary';
import { expect } from 'vitest';
import { errorOf } from '../support/index.js';

/** Spaces and bars are for reading; H stands for the hashes of the type a/b. */
export const fromHex = (text) =>
  new Uint8Array(
    Buffer.from(text.replaceAll('H', '2c290ce4e52d0ce7').replace(/[\s|]/g, ''), 'hex'),
  );
export const toHex = (bytes) => Buffer.from(bytes).toString('hex');

export const ab = (fields) => schema({ namespace: 'a', name: 'b', fields });
export const maybe = (type) => ({ type, optional: true });
export const Vec3 = namedtypedtuple(['x', 'y', 'z'], { dtype: 'float32' });

export function expectDamage(action, details) {
  const error = errorOf(action);
  expect(error).toBeInstanceOf(BinaryError);
  expect(error).toMatchObject(details);
}

const whole = (bits, signed) =>
  fc.bigInt({
    min: signed ? -(2n ** BigInt(bits - 1)) : 0n,
    max: 2n ** BigInt(bits - +signed) - 1n,
  });
const small = (bits, signed) => whole(bits, signed).map(Number);
const text = fc.oneof(
  fc.string(),
  fc.string({ unit: 'binary' }),
  fc.string({ minLength: 230, maxLength: 270 }),
);

/** `[field type, arbitrary value]` for what both formats hold. */
export const COMMON_TYPES = [
  ...[8, 16, 32].flatMap((bits) => [
    [`int${bits}`, small(bits, true)],
    [`uint${bits}`, small(bits, false)],
  ]),
  ['int64', whole(64, true)],
  ['float32', fc.float()],
  ['float64', fc.double()],
  ['bool', fc.boolean()],
  ['string', text],
  ['bytes', fc.uint8Array()],
  ['timestamp', fc.date({ min: new Date('1678'), max: new Date('2262'), noInvalidDate: true })],
  [Vec3, fc.tuple(fc.float(), fc.float(), fc.float()).map((values) => Vec3(values))],
];

/** A schema of some of these types, and values for it. */
export function schemaAndValues(types) {
  const field = fc.tuple(fc.constantFrom(...types), fc.boolean());
  return fc
    .array(field, { minLength: 1, maxLength: 10 })
    .chain((fields) =>
      fc.tuple(
        fc.constant(
          ab(
            Object.fromEntries(
              fields.map(([[type], optional], i) => [`f${i}`, { type, optional }]),
            ),
          ),
        ),
        fc.record(
          Object.fromEntries(
            fields.map(([[, value], optional], i) => [
              `f${i}`,
              optional ? fc.option(value) : value,
            ]),
          ),
          { noNullPrototype: true },
        ),
      ),
    );
}

/** The same bytes at an odd offset of a Buffer, in shared memory, and as a DataView. */
export function placements(bytes) {
  const shared = new Uint8Array(new SharedArrayBuffer(bytes.length));
  shared.set(bytes);
  const odd = Buffer.concat([Uint8Array.of(9), bytes, Uint8Array.of(9)]).subarray(1, -1);
  return [odd, shared, new DataView(bytes.slice().buffer)];
}

export const damages = fc.array(
  fc.tuple(fc.nat(), fc.oneof(fc.nat(255), fc.constantFrom(0, 0xff, 0x7f, 0xc1))),
  { minLength: 1, maxLength: 4 },
);

/** Every cut and this damage either decodes or throws a BinaryError that points into the input. */
export function expectSafe(decode, bytes, damage) {
  const broken = bytes.slice();
  for (const [at, byte] of damage)
    broken[at % Math.min(broken.length, at % 2 ? 40 : Infinity)] = byte;
  const cuts = Array.from({ length: Math.min(bytes.length, 60) }, (_, n) =>
    bytes.subarray(0, n % 2 ? n : bytes.length - n - 1),
  );
  for (const input of [broken, ...cuts]) {
    try {
      decode(input);
    } catch (error) {
      if (!(error instanceof BinaryError && error.position >= 0 && error.position <= input.length))
        throw error;
    }
  }
}
