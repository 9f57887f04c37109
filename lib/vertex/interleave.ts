import { structArray, structView } from '../array/struct-statics.ts';
import { roundUp } from '../layout/alignment.ts';
import { checkEncoding } from '../layout/encoding.ts';
import type { Member } from '../layout/parts.ts';
import { groupPart, scalarPart, tuplePart } from '../layout/parts.ts';
import { checkColumns, checkScalarEncoding } from '../layout/specs.ts';
import { MAX_BYTES } from '../memory/allocate.ts';
import { invalid, outOfRange, quote } from '../support/errors.ts';
import { checkObject, checkOptions, checkRange, type Properties } from '../support/validate.ts';
import { familyOf } from '../typed/constructor.ts';
import type { PlacedAttribute } from './formats.ts';
import { webglAttributes, webgpuLayout } from './formats.ts';
import { withOwnMembers } from './mesh-members.ts';
import type { AttributeSpec, InterleavedLayout } from './types.ts';

type Placed = Member & PlacedAttribute & { readonly end: number };

const alignTo4 = (bytes: number): number => roundUp(bytes, 4);

function contentsOf(
  settings: Properties,
  subject: string,
): Omit<Placed, 'name' | 'byteOffset' | 'end'> {
  const { type: factory } = settings;
  if (typeof factory === 'string') {
    const encoding = checkScalarEncoding(settings, subject);
    return { part: scalarPart(encoding), encoding, count: 1, columns: 1 };
  }
  const family = familyOf(factory);
  const fieldCount = family?.own.fields.length;
  if (!family || !fieldCount) {
    throw invalid(`${subject}: type`, 'a tuple factory with fields, or a dtype', factory);
  }
  const encoding = checkEncoding(settings, family.own.dtype, subject);
  const columns = checkColumns(settings, subject);
  const part = tuplePart({ family, factory, encoding, columns });
  return { part, encoding, count: fieldCount / columns, columns };
}

function place(name: string, spec: unknown, nextOffset: number): Placed {
  const subject = `interleave: attribute ${quote(name)}`;
  const settings =
    typeof spec === 'function' || typeof spec === 'string'
      ? { type: spec }
      : checkOptions(spec, subject, ['type', 'dtype', 'normalized', 'columns', 'byteOffset']);
  const contents = contentsOf(settings, subject);
  const { byteOffset: given = nextOffset } = settings;
  const byteOffset = checkRange(given, `${subject}: byteOffset`, 0, MAX_BYTES);
  return { ...contents, name, byteOffset, end: byteOffset + contents.part.byteLength };
}

/** Gives the bytes up to the end of the last attribute. */
function checkNoOverlap(attributes: readonly Placed[]): number {
  let end = 0;
  for (const attribute of attributes.toSorted((a, b) => a.byteOffset - b.byteOffset)) {
    if (attribute.byteOffset < end) {
      const subject = `interleave: attribute ${quote(attribute.name)}: byteOffset`;
      throw outOfRange(
        subject,
        `at least ${end}, past the attribute before it`,
        attribute.byteOffset,
      );
    }
    end = attribute.end;
  }
  return end;
}

/**
 * Lays tuples and scalars side by side in one vertex, as a vertex buffer has them.
 *
 * @example
 * const Vertex = interleave({ position: Vec3, color: { type: Rgba, normalized: true } });
 * const mesh = Vertex.array(3);
 * mesh.attributes.color.at(0).r = 1;
 */
export function interleave<const Specs extends Readonly<Record<string, AttributeSpec>>>(
  attributes: Specs,
  options?: {
    /** The bytes of one vertex; by default those of its attributes, rounded up to 4. */
    readonly byteStride?: number | undefined;
  },
): InterleavedLayout<Specs> {
  const placed: Placed[] = [];
  for (const [name, spec] of Object.entries(checkObject(attributes, 'interleave: attributes'))) {
    placed.push(place(name, spec, alignTo4(placed.at(-1)?.end ?? 0)));
  }
  if (placed.length === 0) {
    throw outOfRange('interleave: the number of attributes', 'at least 1', 0);
  }
  const width = checkNoOverlap(placed);
  const { byteStride: given = alignTo4(width) } = checkOptions(options, 'interleave', [
    'byteStride',
  ]);
  const byteStride = checkRange(given, 'interleave: byteStride', width, MAX_BYTES);

  const root = groupPart('Vertex', placed, byteStride);
  return Object.freeze({
    byteStride,
    array: (contents: unknown, arrayOptions?: unknown) =>
      withOwnMembers(structArray(root, contents, checkOptions(arrayOptions, 'array', ['shared']))),
    view: (source: unknown, viewOptions?: unknown) =>
      withOwnMembers(structView(root, width, source, viewOptions)),
    webgl: () => webglAttributes(placed, byteStride),
    webgpu: (gpuOptions?: unknown) => webgpuLayout(placed, byteStride, gpuOptions),
  }) as InterleavedLayout<Specs>;
}
