import { readInt32 } from '../support/bytes.ts';
import { NATIVE_LITTLE_ENDIAN } from '../typed/dtypes.ts';

// Little-endian reads, byte by byte: making a DataView for each input would cost more than a field.

const halves = new Int32Array(2);
const [LOW, HIGH] = NATIVE_LITTLE_ENDIAN ? [0, 1] : [1, 0];
const asFloat32 = new Float32Array(halves.buffer);
const asFloat64 = new Float64Array(halves.buffer);
const asInt64 = new BigInt64Array(halves.buffer);
const asUint64 = new BigUint64Array(halves.buffer);

/** A copy; a Buffer's own `slice` would be a view. */
export function copyBytes(bytes: Uint8Array, start: number, end: number): Uint8Array {
  const copy = new Uint8Array(end - start);
  copy.set(bytes.subarray(start, end));
  return copy;
}

export function readUint16(bytes: Uint8Array, at: number): number {
  return bytes[at]! | (bytes[at + 1]! << 8);
}

export function readUint32(bytes: Uint8Array, at: number): number {
  return readInt32(bytes, at) >>> 0;
}

function load8(bytes: Uint8Array, at: number): void {
  halves[LOW] = readInt32(bytes, at);
  halves[HIGH] = readInt32(bytes, at + 4);
}

export function readFloat32(bytes: Uint8Array, at: number): number {
  halves[0] = readInt32(bytes, at);
  return asFloat32[0]!;
}

export function readFloat64(bytes: Uint8Array, at: number): number {
  load8(bytes, at);
  return asFloat64[0]!;
}

export function readInt64(bytes: Uint8Array, at: number): bigint {
  load8(bytes, at);
  return asInt64[0]!;
}

export function readUint64(bytes: Uint8Array, at: number): bigint {
  load8(bytes, at);
  return asUint64[0]!;
}

/** The Date that a count of ticks since 1970 falls in. */
export function dateOf(ticks: bigint, ticksPerMs: bigint): Date {
  const ms = ticks / ticksPerMs;
  return new Date(Number(ticks < 0n && ms * ticksPerMs !== ticks ? ms - 1n : ms));
}
