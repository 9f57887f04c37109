import { scalingOf } from '../layout/encoding.ts';
import type { Leaf } from '../layout/fields.ts';
import type { Layout } from '../layout/layout.ts';
import { hasLoneView } from '../layout/layout.ts';
import { kindOfValue } from '../layout/parts.ts';
import { viewName } from '../memory/named-views.ts';
import type { Storage } from '../memory/storage.ts';
import { remembered } from '../support/cache.ts';
import { visible } from '../support/errors.ts';
import type { Properties } from '../support/validate.ts';
import type { Scalar } from '../typed/dtypes.ts';
import { memoryGone } from '../typed/model.ts';
import type { DType } from '../typed/types.ts';
import { byteCodecOf, type Codec, ELEMENT_CODECS } from './codecs.ts';

// The closures that read and write a value at its address. value-code.ts is their twin.

/** What a list's refs hold, beside its views. */
export interface ListValues {
  /** The position after the last live record. */
  end: number;
}

/** Makes the function that throws for a position that has no record any more. */
export function thrower({ name, growing }: Layout): () => never {
  return () => {
    if (!growing) throw memoryGone(name);
    throw new TypeError(
      `${visible(name)}: the record has left its list, or the buffer is detached`,
    );
  };
}

/** Reads and writes a leaf's numbers as refs have them, at any index of the view that holds it. */
export function codecOf(
  layout: Layout,
  { encoding, bits }: Leaf,
): readonly [...Codec<unknown, unknown>, hint: unknown] {
  const { aligned } = layout;
  const codec = aligned ? ELEMENT_CODECS[encoding.dtype as DType] : byteCodecOf(encoding);
  const [load, save] = codec as Codec<unknown, unknown>;
  const hint = aligned ? thrower(layout) : encoding.littleEndian;
  if (bits) {
    return [
      (view, at) => bits.read(load(view, at, hint)),
      (view, at, value) =>
        save(
          view,
          at,
          bits.write(value, () => load(view, at, hint)),
          hint,
        ),
      hint,
    ];
  }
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

/** One leaf of an open storage, by the index of the record. */
export function leafAccess(
  { layout, views, stride }: Storage,
  leafNumber: number,
): { get(record: number): Scalar; set(record: number, value: Scalar): void } {
  const leaf = layout.leaves[leafNumber]!;
  const [load, save, hint] = codecOf(layout, leaf);
  const [view, step, index] = [views[leaf.view], stride * leaf.scale * leaf.spacing, leaf.index];
  return {
    get: (record) => load(view, record * step + index, hint),
    set: (record, value) => save(view, record * step + index, value, hint),
  };
}

/** Finds a view in what a ref holds. */
export function viewFinder(layout: Layout, view: number): (values: unknown) => unknown {
  if (hasLoneView(layout)) return (values) => values;
  if (layout.movable) return (values) => (values as Storage).current().views[view];
  if (!layout.compiled) return (values) => (values as unknown[])[view];
  const name = viewName(view);
  return (values) => (values as Properties)[name];
}

export type Getter = (values: unknown, at: number) => unknown;
export type Setter = (values: unknown, at: number, value: unknown) => void;

export interface Access {
  readonly get: Getter;
  readonly set: Setter;
}

function checkedAccess(layout: Layout, leaf: Leaf): Access {
  const { view, spacing, index, scale, names } = leaf;
  const { growing, movable } = layout;
  const [load, save, hint] = codecOf(layout, leaf);
  const [find, gone] = [viewFinder(layout, view), thrower(layout)];
  const indexOf = (values: unknown, at: number): number =>
    growing && at >= (values as ListValues).end * scale ? gone() : at * spacing + index;
  const get: Getter = (values, at) => load(find(values), indexOf(values, at), hint);
  const set: Setter = (values, at, value) =>
    save(find(values), indexOf(values, at), value as Scalar, hint);
  if (leaf.bool) {
    return {
      get: (values, at) => get(values, at) !== 0,
      set: (values, at, value) => set(values, at, value ? 1 : 0),
    };
  }
  if (names) {
    return {
      get: (values, at) => names.nameOf(get(values, at) as number),
      set: (values, at, value) => set(values, at, names.numberOf(value)),
    };
  }
  if (!growing && !movable) return { get, set };
  // A `valueOf` may move the memory, so it must run before the view is fetched.
  return kindOfValue(leaf) === 'bigint'
    ? { get, set: (values, at, value) => set(values, at, BigInt.asIntN(64, value as bigint)) }
    : { get, set: (values, at, value) => set(values, at, +(value as number)) };
}

/** For each leaf, functions of a ref's two properties. They throw if the record is not there. */
export const valueAccess = /* @__PURE__ */ remembered((layout: Layout) =>
  layout.leaves.map((leaf) => checkedAccess(layout, leaf)),
);
