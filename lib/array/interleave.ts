import { cached } from '../support/cache.ts';
import { invalid, outOfRange, quote } from '../support/errors.ts';
import {
  checkBoolean,
  checkInteger,
  checkObject,
  checkOptions,
  checkRange,
} from '../support/validate.ts';
import { familyOf } from '../typed/constructor.ts';
import { dtypeOf } from '../typed/dtypes.ts';
import { allocateBytes, checkLength, MAX_BYTES } from './allocate.ts';
import { checkEncoding } from './encoding.ts';
import type { AttributeSpec, InterleavedLayout } from './interleave-types.ts';
import { type Attribute, createMesh, vertexLayout } from './mesh.ts';
import { checkPlacement } from './sources.ts';
import { type PlacedAttribute, webglAttributes, webgpuLayout } from './vertex-formats.ts';

type Placed = Attribute & PlacedAttribute & { readonly end: number };

const alignTo4 = (bytes: number): number => Math.ceil(bytes / 4) * 4;

function place(name: string, spec: unknown, nextOffset: number): Placed {
  const subject = `interleave: attribute ${quote(name)}`;
  const settings =
    typeof spec === 'function'
      ? { type: spec }
      : checkOptions(spec, subject, ['type', 'dtype', 'normalized', 'byteOffset']);
  const family = familyOf(settings.type);
  const count = family?.own.fields.length;
  if (!family || !count)
    throw invalid(`${subject}: type`, 'a tuple factory with fields', settings.type);
  const encoding = checkEncoding(settings, family.own.dtype, subject);
  const { byteOffset: given = nextOffset } = settings;
  const byteOffset = checkRange(given, `${subject}: byteOffset`, 0, MAX_BYTES);
  const end = byteOffset + count * encoding.size;
  return { name, count, encoding, byteOffset, end, family, factory: settings.type };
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

/** Bytes of one dtype read as another are nonsense, so only raw bytes may be any of them. */
function checkSourceDType(source: unknown, attributes: readonly Placed[]): void {
  const dtypes = attributes.map(({ encoding }) => encoding.dtype);
  const dtype = dtypeOf(source) ?? 'uint8';
  if (dtype === 'uint8' || dtypes.includes(dtype)) return;
  if (dtype === 'uint8c' && dtypes.includes('uint8')) return;
  throw invalid('view: source', `raw bytes, or of a dtype among ${quote(dtypes)}`, source);
}

/**
 * Lays several tuple types side by side in one vertex.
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
  if (placed.length === 0)
    throw outOfRange('interleave: the number of attributes', 'at least 1', 0);
  const width = checkNoOverlap(placed);
  const { byteStride: given = alignTo4(width) } = checkOptions(options, 'interleave', [
    'byteStride',
  ]);
  const byteStride = checkRange(given, 'interleave: byteStride', width, MAX_BYTES);

  const layoutIn = cached((movable: boolean) => vertexLayout(placed, movable));

  const view = (source: unknown, viewOptions?: unknown): object => {
    const { byteOffset, length } = checkOptions(viewOptions, 'view', ['byteOffset', 'length']);
    checkSourceDType(source, placed);
    const placement = checkPlacement(source, { byteOffset, length, byteStride }, width, true);
    return createMesh(placed, layoutIn(placement.lane.movable), placement);
  };
  const array = (givenLength: unknown, arrayOptions?: unknown): object => {
    const { shared = false } = checkOptions(arrayOptions, 'array', ['shared']);
    const length = checkInteger(givenLength, 'array: length');
    checkLength(length, byteStride);
    return view(allocateBytes(length * byteStride, checkBoolean(shared, 'array: shared')));
  };
  return Object.freeze({
    byteStride,
    array,
    view,
    webgl: () => webglAttributes(placed, byteStride),
    webgpu: () => webgpuLayout(placed, byteStride),
  }) as InterleavedLayout<Specs>;
}
