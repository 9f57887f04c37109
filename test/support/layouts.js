import fc from 'fast-check';
import { namedtypedtuple } from 'named-typed-tuple';
import { arena } from 'named-typed-tuple/bulk';
import { NUMBER_DTYPES } from './index.js';

// Arrays in any layout over guarded bytes, and a model of their values that uses no library code.

const CLASSES = { ...NUMBER_DTYPES, int64: BigInt64Array, uint64: BigUint64Array };
const INTEGERS = ['int8', 'uint8', 'uint8c', 'int16', 'uint16', 'int24', 'int32', 'uint32'];
const FLOATS = Object.keys(NUMBER_DTYPES).filter((dtype) => dtype.startsWith('float'));

export const sizeOf = (dtype) => CLASSES[dtype]?.BYTES_PER_ELEMENT ?? 3;

export const numberEncodings = fc.oneof(
  fc.record({ dtype: fc.constantFrom(...FLOATS), normalized: fc.constant(false) }),
  fc.record({
    dtype: fc.constantFrom(...INTEGERS),
    normalized: fc.constantFrom(false, true, 'pcm'),
  }),
);

export const bigintEncodings = fc.record({
  dtype: fc.constantFrom('int64', 'uint64'),
  normalized: fc.constant(false),
});

export const layoutsOf = (encodings) =>
  fc
    .record({
      encoding: encodings,
      place: fc.constantFrom('buffer', 'buffer', 'planar', 'memory'),
      byteOffset: fc.constantFrom(0, 0, 1, 8),
      gap: fc.constantFrom(0, 0, 1, 8),
      littleEndian: fc.constantFrom(true, true, false),
    })
    .map(({ encoding, ...layout }) => ({ ...encoding, ...layout }));

function scaling({ dtype, normalized }) {
  const [half, signed] = [2 ** (sizeOf(dtype) * 8 - 1), dtype.startsWith('int')];
  if (normalized === 'pcm')
    return { scale: half, zero: signed ? 0 : half, low: -half, high: half - 1 };
  const scale = signed ? half - 1 : 2 * half - 1;
  return { scale, zero: 0, low: signed ? -scale : 0, high: scale };
}

/** What a field of this encoding reads after `value` is written to it. */
export function storedAs(encoding, value) {
  if (encoding.normalized) {
    const { scale, low, high } = scaling(encoding);
    return (Math.round(Math.min(Math.max(value * scale, low), high)) || 0) / scale;
  }
  return encoding.dtype === 'int24' ? (value << 8) >> 8 : CLASSES[encoding.dtype].of(value)[0];
}

/** Gives what a field of this encoding reads at a byte of a Buffer. */
function decoder(encoding, bytes, littleEndian) {
  const { dtype, normalized } = encoding;
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const getter = `get${CLASSES[dtype]?.name.replace(/(Clamped)?Array/, '')}`;
  const stored = (at) =>
    dtype === 'int24'
      ? bytes[littleEndian ? 'readIntLE' : 'readIntBE'](at, 3)
      : view[getter](at, littleEndian);
  const { scale, zero, low } = scaling(encoding);
  return normalized ? (at) => Math.max(stored(at) - zero, low) / scale : stored;
}

const Byte = namedtypedtuple(['byte'], { dtype: 'uint8' });
let shared = arena(0);

function bytesFor(byteLength, inArena) {
  if (!inArena) return new Uint8Array(byteLength);
  if (shared.bytesLeft < byteLength + 64) shared = arena(2 ** 24);
  return shared.array(Byte, byteLength).bytes;
}

/**
 * An array of a layout over bytes from `byteAt(index)`. `cells()` gives the bytes of each field of
 * each record, `rows()` their values, and `outside()` all other bytes.
 */
export function arrayIn(Factory, layout, length, byteAt = () => 0xaa) {
  const { dtype, normalized, gap } = layout;
  const [size, count] = [sizeOf(dtype), Factory.fields.length];
  const planar = layout.place === 'planar' && dtype !== 'int24';
  const littleEndian = planar || layout.littleEndian;
  const byteOffset = planar ? 8 : layout.byteOffset;
  const byteStride = planar ? size : count * size + gap;
  const fieldStride = planar ? (length + 1) * size : size;
  const placeOf = (record, field) => byteOffset + record * byteStride + field * fieldStride;
  const byteLength = placeOf(length, count) + 8;
  const memory =
    layout.place === 'memory' &&
    new WebAssembly.Memory({ initial: Math.ceil(byteLength / 65_536) });
  const whole = layout.place === 'memory' ? undefined : bytesFor(byteLength, layout.inArena);
  const [buffer, base] = [whole?.buffer, whole?.byteOffset ?? 0];
  const bytes = () => whole ?? new Uint8Array(memory.buffer, 0, byteLength);
  bytes().set(bytes().map((_, index) => byteAt(index)));

  const array = planar
    ? Factory.array(0, { dtype, normalized, planar }).rebind(
        Factory.fields.map(
          (_, field) => new CLASSES[dtype](buffer, base + placeOf(0, field), length),
        ),
      )
    : Factory.view(whole ?? memory, {
        dtype,
        normalized,
        littleEndian,
        byteOffset,
        byteStride,
        length,
      });
  const places = Array.from({ length }, (_, record) =>
    Factory.fields.map((_, field) => placeOf(record, field)),
  );
  const cells = (all = bytes()) =>
    places.map((record) => record.map((at) => [...all.subarray(at, at + size)]));
  return {
    array,
    memory,
    cells,
    rows() {
      const decode = decoder(layout, Buffer.from(bytes()), littleEndian);
      return places.map((record) => record.map(decode));
    },
    outside() {
      const copy = bytes().slice();
      for (const record of places) for (const at of record) copy.fill(0, at, at + size);
      return Buffer.from(copy).toString('hex');
    },
  };
}

/** Bytes that look random, and are often 0xff, so that floats are often NaNs of many kinds. */
export const noise = (seed) => (index) => {
  const mixed = Math.imul(Math.imul(index + seed, 0x9e3779b1) ^ (index >> 1), 0x85ebca6b) >>> 16;
  return mixed % 3 === 0 ? 0xff : mixed >> 8;
};

export const rowsOf = (array) =>
  Array.from(array, (ref) => array.fields.map((field) => ref[field]));
