import type { Encoding, StoredDType } from '../layout/encoding.ts';
import type { Elements, Scalar } from '../typed/dtypes.ts';
import type { DType } from '../typed/types.ts';

/** Reads and writes one value at an index of a view. */
export type Codec<View, Hint> = readonly [
  load: (view: View, index: number, hint: Hint) => Scalar,
  save: (view: View, index: number, value: Scalar, hint: Hint) => unknown,
];

type HalfView = DataView & {
  getFloat16: DataView['getFloat32'];
  setFloat16: DataView['setFloat32'];
};

const clamped = new Uint8ClampedArray(1);

/** Spelled out for each dtype: engines inline a DataView method only where it is called by name. */
const BYTE_CODECS: Record<StoredDType, Codec<DataView, boolean>> = {
  float64: [
    (view, at, little) => view.getFloat64(at, little),
    (view, at, value, little) => view.setFloat64(at, value as number, little),
  ],
  float32: [
    (view, at, little) => view.getFloat32(at, little),
    (view, at, value, little) => view.setFloat32(at, value as number, little),
  ],
  float16: [
    (view, at, little) => (view as HalfView).getFloat16(at, little),
    (view, at, value, little) => (view as HalfView).setFloat16(at, value as number, little),
  ],
  int64: [
    (view, at, little) => view.getBigInt64(at, little),
    (view, at, value, little) => view.setBigInt64(at, value as bigint, little),
  ],
  uint64: [
    (view, at, little) => view.getBigUint64(at, little),
    (view, at, value, little) => view.setBigUint64(at, value as bigint, little),
  ],
  int32: [
    (view, at, little) => view.getInt32(at, little),
    (view, at, value, little) => view.setInt32(at, value as number, little),
  ],
  uint32: [
    (view, at, little) => view.getUint32(at, little),
    (view, at, value, little) => view.setUint32(at, value as number, little),
  ],
  int16: [
    (view, at, little) => view.getInt16(at, little),
    (view, at, value, little) => view.setInt16(at, value as number, little),
  ],
  uint16: [
    (view, at, little) => view.getUint16(at, little),
    (view, at, value, little) => view.setUint16(at, value as number, little),
  ],
  int8: [(view, at) => view.getInt8(at), (view, at, value) => view.setInt8(at, value as number)],
  uint8: [(view, at) => view.getUint8(at), (view, at, value) => view.setUint8(at, value as number)],
  uint8c: [
    (view, at) => view.getUint8(at),
    (view, at, value) => {
      clamped[0] = value as number;
      view.setUint8(at, clamped[0]);
    },
  ],
  int24: [
    (view, at, little) =>
      (view.getInt8(little ? at + 2 : at) << 16) | view.getUint16(little ? at : at + 1, little),
    (view, at, value, little) => {
      view.setUint16(little ? at : at + 1, value as number, little);
      view.setInt8(little ? at + 2 : at, (value as number) >> 16);
    },
  ],
};

export const byteCodecOf = ({ dtype, codec }: Encoding): Codec<DataView, boolean> =>
  (codec as Codec<DataView, boolean> | undefined) ?? BYTE_CODECS[dtype];

// biome-ignore-start lint/suspicious/noAssignInExpressions: one line each keeps the table short
/**
 * All alike, and spelled out so that each sees one class of typed array, and stays quick. They call
 * `gone` where there is no such index; a DataView throws by itself.
 */
export const ELEMENT_CODECS: Record<DType, Codec<Elements, () => never>> = {
  float64: [
    (view, at, gone) => view[at] ?? gone(),
    (view, at, value, gone) => (view[at] === undefined ? gone() : (view[at] = value)),
  ],
  float32: [
    (view, at, gone) => view[at] ?? gone(),
    (view, at, value, gone) => (view[at] === undefined ? gone() : (view[at] = value)),
  ],
  float16: [
    (view, at, gone) => view[at] ?? gone(),
    (view, at, value, gone) => (view[at] === undefined ? gone() : (view[at] = value)),
  ],
  int64: [
    (view, at, gone) => view[at] ?? gone(),
    (view, at, value, gone) => (view[at] === undefined ? gone() : (view[at] = value)),
  ],
  uint64: [
    (view, at, gone) => view[at] ?? gone(),
    (view, at, value, gone) => (view[at] === undefined ? gone() : (view[at] = value)),
  ],
  int32: [
    (view, at, gone) => view[at] ?? gone(),
    (view, at, value, gone) => (view[at] === undefined ? gone() : (view[at] = value)),
  ],
  uint32: [
    (view, at, gone) => view[at] ?? gone(),
    (view, at, value, gone) => (view[at] === undefined ? gone() : (view[at] = value)),
  ],
  int16: [
    (view, at, gone) => view[at] ?? gone(),
    (view, at, value, gone) => (view[at] === undefined ? gone() : (view[at] = value)),
  ],
  uint16: [
    (view, at, gone) => view[at] ?? gone(),
    (view, at, value, gone) => (view[at] === undefined ? gone() : (view[at] = value)),
  ],
  int8: [
    (view, at, gone) => view[at] ?? gone(),
    (view, at, value, gone) => (view[at] === undefined ? gone() : (view[at] = value)),
  ],
  uint8: [
    (view, at, gone) => view[at] ?? gone(),
    (view, at, value, gone) => (view[at] === undefined ? gone() : (view[at] = value)),
  ],
  uint8c: [
    (view, at, gone) => view[at] ?? gone(),
    (view, at, value, gone) => (view[at] === undefined ? gone() : (view[at] = value)),
  ],
};
// biome-ignore-end lint/suspicious/noAssignInExpressions: the table ends
