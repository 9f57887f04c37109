import { invalid } from '../support/errors.ts';
import { checkBoolean, type Properties } from '../support/validate.ts';
import { checkDType, constructorOf, NATIVE_LITTLE_ENDIAN } from '../typed/dtypes.ts';
import type { DType } from '../typed/types.ts';
import type { StoredDType } from './types.ts';

/** How one value lies in memory. */
export interface Encoding {
  readonly dtype: StoredDType;
  readonly size: number;
  readonly normalized: boolean;
  readonly littleEndian: boolean;
}

export function checkEncoding(options: Properties, fallback: DType, method: string): Encoding {
  const {
    dtype: wanted = fallback,
    normalized = false,
    littleEndian = NATIVE_LITTLE_ENDIAN,
  } = options;
  const dtype = wanted === 'int24' ? wanted : checkDType(wanted, `${method}: dtype`);
  if (checkBoolean(normalized, `${method}: normalized`) && /float|64/.test(dtype)) {
    throw invalid(`${method}: a normalized dtype`, 'an integer of 8 to 32 bits', dtype);
  }
  return {
    dtype,
    size: dtype === 'int24' ? 3 : constructorOf(dtype).BYTES_PER_ELEMENT,
    normalized: normalized as boolean,
    littleEndian: checkBoolean(littleEndian, `${method}: littleEndian`),
  };
}

/** The dtype that holds every value exactly as a ref reads it. */
export function valueDType({ dtype, normalized }: Encoding): DType {
  if (normalized) return 'float64';
  return dtype === 'int24' ? 'int32' : dtype;
}

/** glTF's mapping between integers and 0..1 or -1..1. */
export function normalization({ dtype, size }: Encoding): {
  toUnit(stored: number): number;
  fromUnit(value: number): number;
} {
  const signed = dtype[0] === 'i';
  const min = signed ? -1 : 0;
  const scale = 2 ** (size * 8 - +signed) - 1;
  return {
    toUnit: (stored) => Math.max(stored / scale, min),
    fromUnit: (value) => Math.round(Math.min(Math.max(value, min), 1) * scale),
  };
}
