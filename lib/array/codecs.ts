import type { Elements, Scalar } from '../typed/dtypes.ts';
import { memoryGone } from '../typed/model.ts';
import type { DType } from '../typed/types.ts';
import { type Encoding, scalingOf } from './encoding.ts';
import type { Layout } from './layout.ts';
import type { Storage } from './storage.ts';
import type { StoredDType } from './types.ts';

/** Reads and writes one value at an index of a view. */
export type Codec<View> = readonly [
  load: (view: View, index: number, littleEndian: boolean) => Scalar,
  save: (view: View, index: number, value: Scalar, littleEndian: boolean) => unknown,
];

type HalfView = DataView & {
  getFloat16: DataView['getFloat32'];
  setFloat16: DataView['setFloat32'];
};

const clamped = new Uint8ClampedArray(1);

/** Spelled out for each dtype: engines inline a DataView method only where it is called by name. */
export const BYTE_CODECS: Record<StoredDType, Codec<DataView>> = {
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

/** All alike, and spelled out so that each sees one class of typed array, and stays quick. */
export const ELEMENT_CODECS: Record<DType, Codec<Elements>> = {
  float64: [(view, at) => view[at]!, (view, at, value) => (view[at] = value)],
  float32: [(view, at) => view[at]!, (view, at, value) => (view[at] = value)],
  float16: [(view, at) => view[at]!, (view, at, value) => (view[at] = value)],
  int64: [(view, at) => view[at]!, (view, at, value) => (view[at] = value)],
  uint64: [(view, at) => view[at]!, (view, at, value) => (view[at] = value)],
  int32: [(view, at) => view[at]!, (view, at, value) => (view[at] = value)],
  uint32: [(view, at) => view[at]!, (view, at, value) => (view[at] = value)],
  int16: [(view, at) => view[at]!, (view, at, value) => (view[at] = value)],
  uint16: [(view, at) => view[at]!, (view, at, value) => (view[at] = value)],
  int8: [(view, at) => view[at]!, (view, at, value) => (view[at] = value)],
  uint8: [(view, at) => view[at]!, (view, at, value) => (view[at] = value)],
  uint8c: [(view, at) => view[at]!, (view, at, value) => (view[at] = value)],
};

/** Reads and writes a leaf's values as refs have them, in the view that holds it. */
export function leafCodec({ name, leaves, aligned }: Layout, leaf: number): Codec<unknown> {
  const { encoding } = leaves[leaf]!;
  const codec = aligned ? guarded(encoding, name) : BYTE_CODECS[encoding.dtype];
  const [load, save] = codec as Codec<unknown>;
  if (!encoding.normalized) return [load, save];
  const { scale, zero, minSteps, maxSteps } = scalingOf(encoding);
  return [
    (view, at, little) => Math.max((load(view, at, little) as number) - zero, minSteps) / scale,
    (view, at, value, little) => {
      const steps = Math.round(Math.min(Math.max((value as number) * scale, minSteps), maxSteps));
      save(view, at, (steps || 0) + zero, little);
    },
  ];
}

/** One leaf of a storage, by the index of the record. */
export function leafAccess(
  { layout, views, stride }: Storage,
  leaf: number,
): { get(record: number): Scalar; set(record: number, value: Scalar): void } {
  const { view, step, index } = layout.addresses[leaf]!;
  const { littleEndian } = layout.leaves[leaf]!.encoding;
  const [load, save] = leafCodec(layout, leaf);
  const [values, spacing] = [views[view], stride * step];
  return {
    get: (record) => load(values, record * spacing + index, littleEndian),
    set: (record, value) => save(values, record * spacing + index, value, littleEndian),
  };
}

/** A DataView throws by itself when its bytes are gone; a typed array must be asked. */
function guarded({ dtype }: Encoding, name: string): Codec<Elements> {
  const gone = (): never => {
    throw memoryGone(name);
  };
  const [load, save] = ELEMENT_CODECS[dtype as DType];
  return [
    (view, at) => load(view, at, true) ?? gone(),
    (view, at, value) => {
      load(view, at, true) ?? gone();
      save(view, at, value, true);
    },
  ];
}
