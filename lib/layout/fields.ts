import { checkEncoding, type Encoding } from './encoding.ts';
import type { ArrayPart, Part, Reading, ScalarPart } from './parts.ts';
import { isText } from './parts.ts';

/** The names that lead to a field. A fixed array on the way adds its length, as a number. */
export type Path = readonly (string | number)[];

/**
 * A part at its one place in a layout. All elements of a fixed array are one field.
 *
 * A ref holds a position. Outside fixed arrays that is the record's. Inside one it is `at * zoom +
 * index * step` of the position outside, so each leaf is at a constant distance from it.
 */
export interface Field {
  readonly part: Part;
  /** Its index in the layout's `fields`. The record itself is number 0. */
  readonly number: number;
  readonly path: Path;
  /** One for each member, or one for all elements. */
  readonly children: readonly Field[];
  /** How many of its positions make one of the record's. */
  readonly scale: number;
  /** Of a fixed array: see above. */
  readonly zoom: number;
  readonly step: number;
  /** In an interleaved record, where it begins when every index is 0. */
  readonly byteOffset: number;
  /** The indexes of its leaves in the layout's `leaves`, up to the one before `endLeaf`. */
  readonly firstLeaf: number;
  readonly endLeaf: number;
  /** How many numbers it holds. */
  readonly valueCount: number;
}

/** A fixed array on the way to a leaf. */
export type Repeat = Pick<ArrayPart, 'length' | 'byteStride'>;

/** A field that is one number or, inside a fixed array, the same number of each element. */
export interface Leaf extends Field, Reading {
  readonly part: ScalarPart;
  /** Which region holds it. */
  readonly region: number;
  /** Its first byte, counted from where the record begins in that region. */
  readonly offset: number;
  /** The fixed arrays that it is in, from the outside in. */
  readonly repeats: readonly Repeat[];
  /** With those, the bytes from its first value to its last. */
  readonly lastShift: number;
  /** Its address: for the position `at`, it is at `at * spacing + index` of this view. */
  readonly view: number;
  readonly spacing: number;
  readonly index: number;
}

export function isLeaf(field: Field): field is Leaf {
  return field.part.kind === 'scalar';
}

/** Whether refs read it as a value, and not as another ref. */
export const isOneValue = ({ part }: Field): boolean => part.kind === 'scalar' || isText(part);

/** The same, read as its number if it is an enum. */
export const asNumber = (leaf: Leaf): Leaf => (leaf.names ? { ...leaf, names: undefined } : leaf);

/** The bytes of the largest number in a part. */
export function largestValue(part: Part): number {
  if (part.kind === 'scalar') return part.byteLength;
  if (part.kind === 'array') return largestValue(part.element);
  return part.members.reduce((most, member) => Math.max(most, largestValue(member.part)), 1);
}

/** A channel is a typed array, so it has the machine's byte order. */
function inChannel({ encoding: { dtype, normalized }, bits }: Reading): Encoding {
  return checkEncoding({ dtype: bits?.dtype ?? dtype, normalized }, 'uint8', 'array');
}

/** In a channel, the elements of fixed arrays lie side by side. */
function withoutGaps(repeats: readonly Repeat[], size: number): Repeat[] {
  let byteStride = repeats.reduce((bytes, { length }) => bytes * length, size);
  return repeats.map(({ length }) => {
    byteStride /= length;
    return { length, byteStride };
  });
}

/** Gives each part of a record its place. Both lists are in declared order. */
export function placeFields(
  record: Part,
  planar: boolean,
  aligned: boolean,
): { fields: Field[]; leaves: Leaf[] } {
  const fields: Field[] = [];
  const leaves: Leaf[] = [];
  const viewNumbers = new Map<unknown, number>();
  const unitOf = (part: Part): number => (aligned ? largestValue(part) : 1);
  const recordUnit = unitOf(record);

  const asLeaf = (field: Field, part: ScalarPart, outer: readonly Repeat[]): Leaf => {
    const encoding = planar ? inChannel(part) : part.encoding;
    const repeats = planar ? withoutGaps(outer, encoding.size) : outer;
    const [region, offset] = planar ? [leaves.length, 0] : [0, field.byteOffset];
    const viewKey = planar ? region : aligned && encoding.dtype;
    if (!viewNumbers.has(viewKey)) viewNumbers.set(viewKey, viewNumbers.size);
    const size = unitOf(part);
    return {
      ...field,
      part,
      encoding,
      bits: (planar && part.bits?.alone) || part.bits,
      bool: part.bool,
      names: part.names,
      region,
      offset,
      repeats,
      lastShift: repeats.reduce(
        (sum, { length, byteStride }) => sum + (length - 1) * byteStride,
        0,
      ),
      view: viewNumbers.get(viewKey)!,
      spacing: planar ? 1 : recordUnit / size / field.scale,
      index: offset / size,
    };
  };

  const place = (
    part: Part,
    path: Path,
    byteOffset: number,
    scale: number,
    repeats: readonly Repeat[],
  ): Field => {
    const [number, firstLeaf] = [fields.length++, leaves.length];
    let children: Field[] = [];
    let [zoom, step, valueCount] = [1, 0, 1];
    if (part.kind === 'group') {
      children = part.members.map((member) =>
        place(member.part, [...path, member.name], byteOffset + member.byteOffset, scale, repeats),
      );
      valueCount = children.reduce((sum, child) => sum + child.valueCount, 0);
    } else if (part.kind === 'array') {
      const { element, length, byteStride } = part;
      const unit = unitOf(part);
      [zoom, step] = planar ? [length, 1] : [recordUnit / unit / scale, byteStride / unit];
      children = [place(element, [...path, length], byteOffset, scale * zoom, [...repeats, part])];
      valueCount = length * children[0]!.valueCount;
    }
    const endLeaf = leaves.length + +(part.kind === 'scalar');
    const position = { scale, zoom, step, byteOffset };
    let field: Field = {
      part,
      number,
      path,
      children,
      ...position,
      firstLeaf,
      endLeaf,
      valueCount,
    };
    if (part.kind === 'scalar') field = leaves[firstLeaf] = asLeaf(field, part, repeats);
    fields[number] = field;
    return field;
  };

  place(record, [], 0, 1, []);
  return { fields, leaves };
}
