import standardConstructor from '@stdlib/array/typed-real-ctors/lib/index.js';
import { invalid } from '../support/errors.ts';
import type { DType } from './types.ts';

export type Scalar = number | bigint;

/** A typed array of any dtype, as the implementation sees it. */
export type Elements = Omit<Float64Array, number | 'set'> & {
  [index: number]: Scalar;
  set(source: ArrayLike<Scalar>, offset?: number): void;
};

export interface ElementsConstructor<Instance = Elements> {
  new (source?: unknown, byteOffset?: unknown, length?: unknown): Instance;
  readonly prototype: Elements;
  readonly BYTES_PER_ELEMENT: number;
}

export const NATIVE_LITTLE_ENDIAN: boolean = new Uint8Array(Uint16Array.of(1).buffer)[0] === 1;

const DTYPES =
  'float64 float32 float16 int64 uint64 int32 uint32 int16 uint16 int8 uint8 uint8c'.split(' ');

const NEWER_CLASSES: Partial<Record<DType, string>> = {
  int64: 'BigInt64Array',
  uint64: 'BigUint64Array',
  float16: 'Float16Array',
};

export function constructorOf(dtype: DType): ElementsConstructor {
  const newer = NEWER_CLASSES[dtype];
  return newer ? Reflect.get(globalThis, newer) : standardConstructor(dtype);
}

export function checkDType(value: unknown, subject: string): DType {
  if (!DTYPES.includes(value as string)) {
    throw invalid(subject, `one of ${DTYPES.join(', ')}`, value);
  }
  const dtype = value as DType;
  if (!constructorOf(dtype)) {
    throw invalid(subject, `a dtype this runtime has (it lacks ${NEWER_CLASSES[dtype]})`, dtype);
  }
  return dtype;
}

export function holdsBigInts(dtype: string): boolean {
  return dtype === 'int64' || dtype === 'uint64';
}

let dtypesByClass: Map<unknown, DType> | undefined;

/** The dtype of a typed array from any realm; `undefined` for anything else. */
export function dtypeOf(value: unknown): DType | undefined {
  if (!ArrayBuffer.isView(value)) return undefined;
  dtypesByClass ??= new Map(
    (DTYPES as DType[]).map((dtype) => [NEWER_CLASSES[dtype] ?? constructorOf(dtype).name, dtype]),
  );
  return dtypesByClass.get((value as Uint8Array)[Symbol.toStringTag]);
}
