import { canCompile } from '../support/codegen.ts';
import { constructorOf, type ElementsConstructor } from '../typed/dtypes.ts';
import type { DType } from '../typed/types.ts';
import { type Field, type Leaf, largestValue, placeFields } from './fields.ts';
import type { GroupPart } from './parts.ts';
import { pathText } from './paths.ts';

/** What decides, beside its parts, how a record is reached. */
export interface Arrangement {
  /** Whether each leaf has a region of its own; if not, all share one. */
  readonly planar: boolean;
  /** Whether typed arrays can read every leaf where it lies. */
  readonly aligned: boolean;
  /** Whether the regions are in a WebAssembly.Memory or a list, whose buffer may be replaced. */
  readonly movable: boolean;
  /** Whether it is a list's own, whose length changes and whose views cover its spare room. */
  readonly growing?: boolean;
}

/** A typed array over a region, or a DataView where there is no `Base`. */
export interface ViewKind {
  readonly region: number;
  readonly Base: ElementsConstructor | undefined;
  /** The bytes from one index to the next. */
  readonly size: number;
}

/** How records lie in memory. It holds no address or stride, so many arrays share one. */
export interface Layout extends Arrangement {
  /** What messages call the record. */
  readonly name: string;
  readonly record: GroupPart;
  /** The record as a field, and all fields and leaves in it. */
  readonly root: Field;
  readonly fields: readonly Field[];
  readonly leaves: readonly Leaf[];
  /** The leaves in words, by which deep equality tells the same bytes under other names apart. */
  readonly signature: string;
  /** For each region, the bytes from the start of a record to the end of its last leaf. */
  readonly widths: readonly number[];
  /** For each region, the bytes that a record takes in new memory, padding included. */
  readonly strides: readonly number[];
  readonly views: readonly ViewKind[];
  /** The bytes that one step of a position spans. A planar position counts records instead. */
  readonly unit: number;
  /** The names of a ref's two own properties. */
  readonly valuesKey: string;
  readonly atKey: string;
  /** Whether its refs and members are generated code. */
  readonly compiled: boolean;
  /** Whether generated code also moves its records, with a statement for each leaf or word. */
  readonly unrolled: boolean;
  /** Whether those words can be read through an Int32Array. */
  readonly wordAligned: boolean;
}

/**
 * A ref keeps its place under these names. Symbols or private fields would hide them, but make a
 * loop in Firefox twice as slow or worse.
 */
export const VALUES = '#values';
export const AT = '#at';

/** Engines keep larger prototypes as dictionaries, where compiled accessors gain little. */
const MAX_COMPILED_FIELDS = 1000;
const MAX_UNROLLED_LEAVES = 32;

/** The name or, if a field has it, one like it that none has. */
export function unusedName(name: string, fields: readonly Field[]): string {
  return fields.some(({ path }) => path.at(-1) === name) ? unusedName(`#${name}`, fields) : name;
}

export function describeLeaf({ path, encoding, offset, bool, bits, names }: Leaf): string {
  const { dtype, normalized, littleEndian } = encoding;
  const notes = [
    bool && 'bool',
    names?.text,
    bits?.text,
    normalized && `normalized ${normalized}`,
    !littleEndian && 'big-endian',
  ];
  return [`${pathText(path)}:`, ...notes.filter(Boolean), dtype, 'at', offset].join(' ');
}

export function createLayout(record: GroupPart, arrangement: Arrangement): Layout {
  const { planar, aligned, movable, growing = false } = arrangement;
  const { fields, leaves } = placeFields(record, planar, aligned);
  const widths: number[] = [];
  const views: ViewKind[] = [];
  for (const { encoding, region, offset, lastShift, view } of leaves) {
    widths[region] = Math.max(widths[region] ?? 0, offset + lastShift + encoding.size);
    views[view] ??= aligned
      ? { region, Base: constructorOf(encoding.dtype as DType), size: encoding.size }
      : { region, Base: undefined, size: 1 };
  }
  const [valuesKey, atKey] = [unusedName(VALUES, fields), unusedName(AT, fields)];
  const compiled =
    fields.length - 1 <= MAX_COMPILED_FIELDS &&
    valuesKey === VALUES &&
    atKey === AT &&
    record.tuple?.family.own.compiled !== false &&
    canCompile();
  const unrolled = compiled && leaves.length <= MAX_UNROLLED_LEAVES;
  return {
    name: record.name,
    record,
    root: fields[0]!,
    fields,
    leaves,
    signature: leaves.map(describeLeaf).join(', '),
    planar,
    aligned,
    movable,
    growing,
    widths,
    strides: planar ? widths : [record.byteLength],
    views,
    unit: aligned ? largestValue(record) : 1,
    valuesKey,
    atKey,
    compiled,
    unrolled,
    wordAligned: unrolled && aligned && leaves.every(({ encoding }) => encoding.size >= 4),
  };
}

/** Whether refs can hold the one view itself: there is no other, and none will take its place. */
export function hasLoneView({ views, planar, movable, growing }: Layout): boolean {
  return views.length === 1 && !planar && !movable && !growing;
}

/** Whether a storage needs a guard, having no typed array that tells which records are there. */
export function needsGuard({ aligned, movable }: Layout): boolean {
  return !aligned || movable;
}
