import { constructorOf, type ElementsConstructor } from '../typed/dtypes.ts';
import type { DType } from '../typed/types.ts';
import type { Encoding } from './encoding.ts';

/** One number in a record. */
export interface Leaf {
  /** The names that lead to it, such as `['position', 'x']`. */
  readonly path: readonly string[];
  readonly encoding: Encoding;
  /** Which lane holds it. */
  readonly lane: number;
  /** Its first byte, counted from where the record begins in that lane. */
  readonly offset: number;
}

/** What decides, beside its leaves, how a record is reached. */
export interface Arrangement {
  /** Whether each leaf has a lane of its own; if not, all share one. */
  readonly planar: boolean;
  /** Whether typed arrays can read every leaf where it lies. */
  readonly aligned: boolean;
  /** Whether the lane is in a WebAssembly.Memory, whose buffer may be replaced. */
  readonly movable: boolean;
}

/** A typed array over a lane, or a DataView where there is no `Base`. */
export interface ViewPlan {
  readonly lane: number;
  readonly Base: ElementsConstructor | undefined;
  /** The bytes from one index to the next. */
  readonly size: number;
}

/** For the record at position `at`, a leaf is at `at * step + index` of the view numbered `view`. */
export interface Address {
  readonly view: number;
  readonly step: number;
  readonly index: number;
}

/** How records lie in memory. It holds no address or stride, so many arrays share one. */
export interface Layout extends Arrangement {
  /** What messages call the record. */
  readonly name: string;
  readonly leaves: readonly Leaf[];
  /** For each lane, the bytes from the start of a record to the end of its last leaf. */
  readonly widths: readonly number[];
  readonly views: readonly ViewPlan[];
  /** For each leaf. */
  readonly addresses: readonly Address[];
  /** The bytes that one step of a position spans. A planar position counts records instead. */
  readonly unit: number;
  /** Whether its hot paths are generated code. */
  readonly compiled: boolean;
  /** Whether generated code also moves its records, with a statement for each leaf or word. */
  readonly unrolled: boolean;
  /** Whether those words can be read through an Int32Array. */
  readonly wordAligned: boolean;
}

const MAX_UNROLLED_LEAVES = 32;

/** Leaves of one encoding, side by side or each in a lane of its own. */
export function flatLeaves(fields: readonly string[], encoding: Encoding, planar: boolean): Leaf[] {
  return fields.map((field, slot) => ({
    path: [field],
    encoding,
    lane: planar ? slot : 0,
    offset: planar ? 0 : slot * encoding.size,
  }));
}

/** Whether a typed array can read values of this encoding at these places. */
export function isAligned(encoding: Encoding, byteOffset: number, byteStride: number): boolean {
  return encoding.native && byteOffset % encoding.size === 0 && byteStride % encoding.size === 0;
}

export function createLayout(
  name: string,
  leaves: readonly Leaf[],
  { planar, aligned, movable }: Arrangement,
  compiled: boolean,
): Layout {
  const widths: number[] = [];
  let unit = 1;
  for (const { encoding, lane, offset } of leaves) {
    widths[lane] = Math.max(widths[lane] ?? 0, offset + encoding.size);
    if (aligned) unit = Math.max(unit, encoding.size);
  }
  const views: ViewPlan[] = [];
  const viewNumbers = new Map<string, number>();
  const addresses = leaves.map(({ encoding, lane, offset }): Address => {
    const Base = aligned ? constructorOf(encoding.dtype as DType) : undefined;
    const size = aligned ? encoding.size : 1;
    const key = `${lane} ${Base?.name}`;
    if (!viewNumbers.has(key)) viewNumbers.set(key, views.push({ lane, Base, size }) - 1);
    const step = (planar ? widths[lane]! : unit) / size;
    return { view: viewNumbers.get(key)!, step, index: offset / size };
  });
  const unrolled = compiled && leaves.length <= MAX_UNROLLED_LEAVES;
  const wordAligned = unrolled && aligned && leaves.every(({ encoding }) => encoding.size >= 4);
  return {
    name,
    leaves,
    planar,
    aligned,
    movable,
    widths,
    views,
    addresses,
    unit,
    compiled,
    unrolled,
    wordAligned,
  };
}

/** Whether refs can hold the one view itself: there is no other, and none will take its place. */
export function hasLoneView({ views, planar, movable }: Layout): boolean {
  return views.length === 1 && !planar && !movable;
}

/** Whether a storage needs a probe, having no typed array that tells which records are there. */
export function needsProbe({ aligned, movable }: Layout): boolean {
  return !aligned || movable;
}
