import { isIndexText } from '../../support/validate.ts';
import { checkEncoding, type Encoding } from '../encoding.ts';
import type { Arrangement, Leaf, Repeat } from '../layout.ts';
import type { Part } from './parts.ts';

/**
 * A part at its one place in a record. All elements of a fixed array share a site.
 *
 * A ref holds a position. Outside fixed arrays that is the record's; inside one, it is `at * zoom +
 * index * step` of the position outside, so a leaf is always at a constant distance from it.
 */
export interface Site {
  readonly part: Part;
  /** Counts the sites of the record, which is number 0. */
  readonly number: number;
  /** For messages: the names that lead here. */
  readonly label: string;
  /** One for each member, or one for all elements. */
  readonly children: readonly Site[];
  /** How many of its positions make one of the record's. */
  readonly scale: number;
  /** Of an array: see above. */
  readonly zoom: number;
  readonly step: number;
  /** In an interleaved record, where it begins when every index is 0. */
  readonly byteOffset: number;
  /** Its leaves, up to the one before `endLeaf`. */
  readonly firstLeaf: number;
  readonly endLeaf: number;
  /** How many numbers it holds. */
  readonly valueCount: number;
}

export interface SiteMap {
  readonly sites: readonly Site[];
  readonly leaves: readonly Leaf[];
  /** For each leaf, the scale of its site. */
  readonly scales: readonly number[];
}

export function largestValue(part: Part): number {
  if (part.kind === 'scalar') return part.byteLength;
  if (part.kind === 'array') return largestValue(part.element);
  return part.members.reduce((most, member) => Math.max(most, largestValue(member.part)), 1);
}

function liesAligned(part: Part, byteOffset: number): boolean {
  if (part.kind === 'scalar') return part.encoding.native && byteOffset % part.byteLength === 0;
  if (part.kind === 'group') {
    return part.members.every((member) => liesAligned(member.part, byteOffset + member.byteOffset));
  }
  return part.byteStride % largestValue(part) === 0 && liesAligned(part.element, byteOffset);
}

/** What a record's address must be a multiple of for typed arrays to read it; NaN if none will do. */
export function alignmentOf(root: Part): number {
  return liesAligned(root, 0) ? largestValue(root) : Number.NaN;
}

/** A column is a typed array, so it has the machine's byte order. */
function inColumn({ dtype, normalized }: Encoding): Encoding {
  return checkEncoding({ dtype, normalized }, 'uint8', 'array');
}

function withRepeats(leaf: Leaf, repeats: readonly Repeat[]): Leaf {
  const lastShift = repeats.reduce(
    (sum, { length, byteStride }) => sum + (length - 1) * byteStride,
    0,
  );
  return { ...leaf, repeats, lastShift };
}

/** The leaf in a lane of its own, where the elements of its fixed arrays lie side by side. */
export function columnLeaf(leaf: Leaf, encoding: Encoding, lane: number): Leaf {
  const { repeats = [] } = leaf;
  let byteStride = repeats.reduce((bytes, { length }) => bytes * length, encoding.size);
  const packed = repeats.map(({ length }) => {
    byteStride /= length;
    return { length, byteStride };
  });
  return withRepeats({ ...leaf, encoding, lane, offset: 0 }, packed);
}

interface Way {
  readonly path: readonly string[];
  readonly repeats: readonly Repeat[];
  readonly byteOffset: number;
  readonly scale: number;
}

export function mapSites(root: Part, { planar, aligned }: Arrangement): SiteMap {
  const sites: Site[] = [];
  const leaves: Leaf[] = [];
  const scales: number[] = [];
  const unitOf = (part: Part): number => (aligned ? largestValue(part) : 1);
  const rootUnit = unitOf(root);
  let siteCount = 0;

  const addLeaf = (encoding: Encoding, bool: boolean, way: Way): void => {
    const leaf = withRepeats(
      { path: way.path, encoding, lane: 0, offset: way.byteOffset, bool },
      way.repeats,
    );
    leaves.push(planar ? columnLeaf(leaf, inColumn(encoding), leaves.length) : leaf);
    scales.push(way.scale);
  };

  const visit = (part: Part, way: Way): Site => {
    const { path, repeats, byteOffset, scale } = way;
    const [number, firstLeaf] = [siteCount++, leaves.length];
    let children: Site[] = [];
    let [zoom, step, valueCount] = [1, 0, 1];
    if (part.kind === 'scalar') {
      addLeaf(part.encoding, part.bool, way);
    } else if (part.kind === 'group') {
      children = part.members.map((member) =>
        visit(member.part, {
          ...way,
          path: [...path, member.name],
          byteOffset: byteOffset + member.byteOffset,
        }),
      );
      valueCount = children.reduce((sum, child) => sum + child.valueCount, 0);
    } else {
      const unit = unitOf(part);
      [zoom, step] = planar ? [part.length, 1] : [rootUnit / unit / scale, part.byteStride / unit];
      // With the length in the path, only arrays of one length pair.
      const inner = { path: [...path, `[${part.length}]`], repeats: [...repeats, part] };
      children = [visit(part.element, { ...inner, byteOffset, scale: scale * zoom })];
      valueCount = part.length * children[0]!.valueCount;
    }
    const place = { scale, zoom, step, byteOffset, firstLeaf, endLeaf: leaves.length };
    sites[number] = { part, number, label: path.join('.'), children, valueCount, ...place };
    return sites[number];
  };

  visit(root, { path: [], repeats: [], byteOffset: 0, scale: 1 });
  return { sites, leaves, scales };
}

export function firstScalar(site: Site): Site {
  return site.part.kind === 'scalar' ? site : firstScalar(site.children[0]!);
}

/** A site, and the way to one of the places that share it. */
export interface Place {
  readonly site: Site;
  /** The index in each fixed array on the way. */
  readonly indexes: readonly number[];
  /** In an interleaved record. */
  readonly byteOffset: number;
}

function placeWithin({ site, indexes, byteOffset }: Place, path: string): Place | undefined {
  const { part, children } = site;
  // A name may have dots of its own, so each dot is tried as the end of the first step.
  for (let end = path.length; end >= 0; end = end === 0 ? -1 : path.lastIndexOf('.', end - 1)) {
    const first = path.slice(0, end);
    let next: Place | undefined;
    if (part.kind === 'group' && part.slotOf.has(first)) {
      const slot = part.slotOf.get(first)!;
      const offset = byteOffset + part.members[slot]!.byteOffset;
      next = { site: children[slot]!, indexes, byteOffset: offset };
    } else if (part.kind === 'array' && isIndexText(first) && +first < part.length) {
      const offset = byteOffset + +first * part.byteStride;
      next = { site: children[0]!, indexes: [...indexes, +first], byteOffset: offset };
    }
    const found = next && (end === path.length ? next : placeWithin(next, path.slice(end + 1)));
    if (found) return found;
  }
  return undefined;
}

const MAX_PATH_LENGTH = 2000;

/** Where a path such as `'lights.2.color.x'` leads. */
export function findPlace(root: Site, path: unknown): Place | undefined {
  if (typeof path !== 'string' || path.length > MAX_PATH_LENGTH) return undefined;
  return placeWithin({ site: root, indexes: [], byteOffset: 0 }, path);
}

/** A path to the first number of a record, to show in a message. */
export function examplePath({ part, children }: Site): string {
  if (part.kind === 'scalar') return '';
  const [first, rest] = [part.kind === 'group' ? part.fields[0]! : '0', examplePath(children[0]!)];
  return children[0]!.part.kind === 'scalar' ? first : `${first}.${rest}`;
}
