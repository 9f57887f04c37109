import { invalid } from '../support/errors.ts';
import { checkBoolean, type Properties } from '../support/validate.ts';
import { checkDType, constructorOf, NATIVE_LITTLE_ENDIAN } from '../typed/dtypes.ts';
import type { DType } from '../typed/types.ts';

/** The dtypes that a tuple array can hold: those of tuples, and packed 24-bit integers. */
export type StoredDType = DType | 'int24';

/** How integers read: as they are, by glTF's rule, or as audio samples. */
export type Normalization = boolean | 'pcm';

/** How one value lies in memory. Equal encodings are the same object. */
export interface Encoding {
  readonly dtype: StoredDType;
  readonly size: number;
  readonly normalized: Normalization;
  readonly littleEndian: boolean;
  /** Whether a typed array can read it, given an aligned address. */
  readonly native: boolean;
  /** Of an integer of an odd size, which only a packed bit field needs: how a DataView reads and writes it. */
  readonly codec?: unknown;
}

const NORMALIZATIONS: readonly unknown[] = [false, true, 'pcm'];
const encodings = new Map<unknown, Encoding[]>();

/** The encoding that the options `dtype`, `normalized` and `littleEndian` ask for. */
export function checkEncoding(options: Properties, fallback: DType, method: string): Encoding {
  const { dtype = fallback, normalized = false, littleEndian = NATIVE_LITTLE_ENDIAN } = options;
  const known = encodings.get(dtype) ?? [];
  for (const encoding of known) {
    if (encoding.normalized === normalized && encoding.littleEndian === littleEndian) {
      return encoding;
    }
  }
  const stored = dtype === 'int24' ? dtype : checkDType(dtype, `${method}: dtype`);
  if (!NORMALIZATIONS.includes(normalized)) {
    throw invalid(`${method}: normalized`, 'true or false, or "pcm"', normalized);
  }
  if (normalized && /float|64/.test(stored)) {
    throw invalid(`${method}: a normalized dtype`, 'an integer of 8 to 32 bits', stored);
  }
  const size = stored === 'int24' ? 3 : constructorOf(stored).BYTES_PER_ELEMENT;
  const encoding: Encoding = {
    dtype: stored,
    size,
    normalized: normalized as Normalization,
    littleEndian: checkBoolean(littleEndian, `${method}: littleEndian`),
    native: size === 1 || (size !== 3 && littleEndian === NATIVE_LITTLE_ENDIAN),
  };
  encodings.set(dtype, [...known, encoding]);
  return encoding;
}

/** The dtype that holds every value exactly as a ref reads it. */
export function valueDType({ dtype, normalized }: Encoding): DType {
  if (normalized) return 'float64';
  return dtype === 'int24' ? 'int32' : dtype;
}

/** A normalized value is `steps / scale`, where `steps` is the stored integer less `zero`. */
export interface Scaling {
  readonly scale: number;
  readonly zero: number;
  readonly minSteps: number;
  readonly maxSteps: number;
}

export function scalingOf({ dtype, size, normalized }: Encoding): Scaling {
  const signed = dtype[0] === 'i';
  const half = 2 ** (size * 8 - 1);
  if (normalized === 'pcm') {
    return { scale: half, zero: signed ? 0 : half, minSteps: -half, maxSteps: half - 1 };
  }
  // glTF's rule, which leaves the lowest signed integer unused.
  const scale = (signed ? half : 2 * half) - 1;
  return { scale, zero: 0, minSteps: signed ? -scale : 0, maxSteps: scale };
}
