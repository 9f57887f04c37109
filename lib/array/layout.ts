import { constructorOf, type ElementsConstructor, holdsBigInts } from '../typed/dtypes.ts';
import type { DType } from '../typed/types.ts';
import type { Encoding } from './encoding.ts';
import type { Mover, Pairing } from './pairing.ts';

/** A fixed array on the way to a leaf. */
export interface Repeat {
  readonly length: number;
  readonly byteStride: number;
}

/** One number in a record or, inside a fixed array, the same number of each element. */
export interface Leaf {
  /** The names that lead to it, such as `['position', 'x']`. */
  readonly path: readonly string[];
  readonly encoding: Encoding;
  /** Which lane holds it. */
  readonly lane: number;
  /** Its first byte, counted from where the record begins in that lane. */
  readonly offset: number;
  /** The fixed arrays that it is in, from the outside in. */
  readonly repeats?: readonly Repeat[];
  /** With those, the bytes from its first value to its last. */
  readonly lastShift?: number;
  /** Whether refs read it as true or false. */
  readonly bool?: boolean;
}

/** What decides, beside its leaves, how a record is reached. */
export interface Arrangement {
  /** Whether each leaf has a lane of its own; if not, all share one. */
  readonly planar: boolean;
  /** Whether typed arrays can read every leaf where it lies. */
  readonly aligned: boolean;
  /** Whether the lanes are in a WebAssembly.Memory or a list, whose buffer may be replaced. */
  readonly movable: boolean;
  /** Whether it is a list's own, whose length changes and whose views cover its spare room. */
  readonly growing?: boolean;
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
  /** The leaves in words, by which deep equality tells the same bytes under other names apart. */
  readonly signature: string;
  /** For each lane, the bytes from the start of a record to the end of its last leaf. */
  readonly widths: readonly number[];
  /** For each lane, the bytes that a record takes in new memory: a struct's include its padding. */
  readonly strides: readonly number[];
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
  /** Set where leaves repeat, which the usual movers know nothing of. */
  readonly ownMover?: ((pairing: Pairing) => Mover) | undefined;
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

/** The `typeof` of what refs read. */
export function kindOfValue({ bool, encoding }: Pick<Leaf, 'bool' | 'encoding'>): string {
  if (bool) return 'boolean';
  return holdsBigInts(encoding.dtype) ? 'bigint' : 'number';
}

/** Whether a typed array can read values of this encoding at these places. */
export function isAligned(encoding: Encoding, byteOffset: number, byteStride: number): boolean {
  return encoding.native && byteOffset % encoding.size === 0 && byteStride % encoding.size === 0;
}

function describeLeaf({ path, encoding, offset, bool }: Leaf): string {
  const { dtype, normalized, littleEndian } = encoding;
  const notes = [
    bool && 'bool',
    normalized && `normalized ${normalized}`,
    !littleEndian && 'big-endian',
  ];
  return [`${path.join('.')}:`, ...notes.filter(Boolean), dtype, 'at', offset].join(' ');
}

export function createLayout(
  name: string,
  leaves: readonly Leaf[],
  { planar, aligned, movable, growing = false }: Arrangement,
  compiled: boolean,
): Layout {
  const widths: number[] = [];
  let unit = 1;
  for (const { encoding, lane, offset, lastShift = 0 } of leaves) {
    widths[lane] = Math.max(widths[lane] ?? 0, offset + lastShift + encoding.size);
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
    signature: leaves.map(describeLeaf).join(', '),
    planar,
    aligned,
    movable,
    growing,
    widths,
    strides: widths,
    views,
    addresses,
    unit,
    compiled,
    unrolled,
    wordAligned,
  };
}

/** Whether refs can hold the one view itself: there is no other, and none will take its place. */
export function hasLoneView({ views, planar, movable, growing }: Layout): boolean {
  return views.length === 1 && !planar && !movable && !growing;
}

/** Whether a storage needs a probe, having no typed array that tells which records are there. */
export function needsProbe({ aligned, movable }: Layout): boolean {
  return !aligned || movable;
}
