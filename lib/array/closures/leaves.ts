import type { Scalar } from '../../typed/dtypes.ts';
import { memoryGone } from '../../typed/model.ts';
import type { DType } from '../../typed/types.ts';
import { BYTE_CODECS, type Codec, ELEMENT_CODECS } from '../codecs.ts';
import { scalingOf } from '../encoding.ts';
import type { Layout } from '../layout.ts';
import type { Storage } from '../storage.ts';

/** Reads and writes a leaf's values as refs have them, in the view that holds it. */
export function leafCodec(
  { name, leaves, aligned }: Layout,
  leaf: number,
): readonly [...Codec<unknown, unknown>, hint: unknown] {
  const { encoding } = leaves[leaf]!;
  const codec = aligned ? ELEMENT_CODECS[encoding.dtype as DType] : BYTE_CODECS[encoding.dtype];
  const [load, save] = codec as Codec<unknown, unknown>;
  const gone = (): never => {
    throw memoryGone(name);
  };
  const hint = aligned ? gone : encoding.littleEndian;
  if (!encoding.normalized) return [load, save, hint];
  const { scale, zero, minSteps, maxSteps } = scalingOf(encoding);
  return [
    (view, at) => Math.max((load(view, at, hint) as number) - zero, minSteps) / scale,
    (view, at, value) => {
      const steps = Math.round(Math.min(Math.max((value as number) * scale, minSteps), maxSteps));
      save(view, at, (steps || 0) + zero, hint);
    },
    hint,
  ];
}

export interface LeafAccess {
  get(record: number): Scalar;
  set(record: number, value: Scalar): void;
}

/** One leaf of a storage, by the index of the record. */
export function leafAccess({ layout, views, stride }: Storage, leaf: number): LeafAccess {
  const { view, step, index } = layout.addresses[leaf]!;
  const [load, save, hint] = leafCodec(layout, leaf);
  const [values, spacing] = [views[view], stride * step];
  return {
    get: (record) => load(values, record * spacing + index, hint),
    set: (record, value) => save(values, record * spacing + index, value, hint),
  };
}
