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

const CLASS_NAMES: Record<DType, string> = {
  float64: 'Float64Array',
  float32: 'Float32Array',
  float16: 'Float16Array',
  int64: 'BigInt64Array',
  uint64: 'BigUint64Array',
  int32: 'Int32Array',
  uint32: 'Uint32Array',
  int16: 'Int16Array',
  uint16: 'Uint16Array',
  int8: 'Int8Array',
  uint8: 'Uint8Array',
  uint8c: 'Uint8ClampedArray',
};
const DTYPES = Object.keys(CLASS_NAMES) as DType[];
const DTYPES_BY_CLASS = new Map(DTYPES.map((dtype) => [CLASS_NAMES[dtype], dtype]));

export function constructorOf(dtype: DType): ElementsConstructor {
  return Reflect.get(globalThis, CLASS_NAMES[dtype]);
}

export function checkDType(value: unknown, subject: string): DType {
  if (!DTYPES.includes(value as DType)) {
    throw invalid(subject, `one of ${DTYPES.join(', ')}`, value);
  }
  const dtype = value as DType;
  if (!constructorOf(dtype)) {
    throw invalid(subject, `a dtype this runtime has (it lacks ${CLASS_NAMES[dtype]})`, dtype);
  }
  return dtype;
}

export function holdsBigInts(dtype: string): boolean {
  return dtype === 'int64' || dtype === 'uint64';
}

/** The dtype of a typed array from any realm; `undefined` for anything else. */
export function dtypeOf(value: unknown): DType | undefined {
  if (!ArrayBuffer.isView(value)) return undefined;
  return DTYPES_BY_CLASS.get((value as Uint8Array)[Symbol.toStringTag]);
}
