import { namedtypedtuple } from '../../dist/index.js';
import { shapes, vectorMath } from '../../dist/math.js';
import { struct } from '../../dist/struct.js';

export { struct };
export const { Vec3, Mat4 } = shapes();
export const v3 = vectorMath(Vec3);
export const Pixel = namedtypedtuple(['r', 'g', 'b', 'a'], { dtype: 'uint8c' });

export function seeded(seed) {
  return (low = 0, high = 1) => {
    seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0;
    const mixed = Math.imul(seed ^ (seed >>> 15), 0x2c1b3c6d);
    return low + (((mixed ^ (mixed >>> 13)) >>> 0) / 2 ** 32) * (high - low);
  };
}
/** A bare typed array over the memory of a record array. */
export const bare = (Type, { bytes }) =>
  new Type(bytes.buffer, bytes.byteOffset, bytes.length / Type.BYTES_PER_ELEMENT);
export const filled = (values, next) => {
  for (let i = 0; i < values.length; i++) values[i] = next(i);
  return values;
};

/** An array does not tell its type, which a shared copy needs. */
const typeOfArray = new WeakMap();
export function arrayOf(type, n) {
  const array = type.array(n);
  typeOfArray.set(array, type);
  return array;
}

/** A copy of a program's data whose arrays are in shared memory. Lone tuples stay as they are. */
export function inSharedMemory(data) {
  if (typeOfArray.has(data)) return typeOfArray.get(data).array(data, { shared: true });
  if (typeof data !== 'object' || data.fields) return data;
  if (ArrayBuffer.isView(data)) {
    const copy = new data.constructor(new SharedArrayBuffer(data.byteLength));
    copy.set(data);
    return copy;
  }
  return Object.fromEntries(Object.entries(data).map(([key, part]) => [key, inSharedMemory(part)]));
}

export const records = (S, n, Type, next) => {
  const array = arrayOf(S, n);
  filled(bare(Type, array), next);
  return array;
};
export const image = (n, rnd) => records(Pixel, n, Uint8Array, () => rnd(0, 256));

const Sphere = struct({ center: Vec3, radius: 'float32' });
export const spheresOf = (n, rnd) =>
  records(Sphere, n, Float32Array, (i) => (i % 4 === 3 ? rnd(0.5, 3) : rnd(-100, 100)));
export const noise = (n, rnd) => filled(new Float32Array(n), () => rnd(-1, 1));
export const call =
  (twin, ...args) =>
  () =>
    twin(...args);
