import { invalid, outOfRange, quote } from '../support/errors.ts';
import {
  checkBoolean,
  checkInteger,
  checkObject,
  checkOptions,
  checkRange,
} from '../support/validate.ts';
import { type Family, familyOf } from '../typed/constructor.ts';
import type { TupleClass } from '../typed/subclass.ts';
import { allocateBytes, MAX_BYTES } from './allocate.ts';
import { checkEncoding } from './encoding.ts';
import type { AttributeSpec, InterleavedLayout } from './interleave-types.ts';
import { checkWindow, holdsOther } from './sources.ts';
import { bufferOf, Storage } from './storage.ts';
import { createArray } from './tuple-array.ts';
import { type PlacedAttribute, webglAttributes, webgpuLayout } from './vertex-formats.ts';

interface Attribute extends PlacedAttribute {
  readonly family: Family;
  readonly Owner: TupleClass;
  readonly end: number;
}

const alignTo4 = (bytes: number): number => Math.ceil(bytes / 4) * 4;

function place(name: string, spec: unknown, nextOffset: number): Attribute {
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
  return { name, count, encoding, byteOffset, end, family, Owner: settings.type as TupleClass };
}

/** Gives the bytes up to the end of the last attribute. */
function checkNoOverlap(attributes: readonly Attribute[]): number {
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

function viewMesh(
  attributes: readonly Attribute[],
  window: ReturnType<typeof checkWindow>,
): object {
  const { source, byteOffset, byteStride, length, reach } = window;
  const arrays = attributes.map(({ family, Owner, encoding, byteOffset: offset, end }) => {
    const width = end - offset;
    const part = {
      source,
      byteOffset: byteOffset + offset,
      byteStride,
      width,
      length,
      reach: reach && reach - offset,
    };
    return createArray(family, new Storage(family.own.name, encoding, [part], false), Owner);
  });
  return {
    attributes: Object.freeze(
      Object.fromEntries(attributes.map(({ name }, index) => [name, arrays[index]])),
    ),
    get length(): number {
      return arrays[0]!.length;
    },
    get buffer(): ArrayBufferLike {
      return bufferOf(window);
    },
    get bytes(): Uint8Array {
      for (const array of arrays) array.storage.open();
      const buffer = bufferOf(window);
      // The padding after the last vertex is included where the source has it.
      const end = Math.min(
        byteOffset + arrays[0]!.length * byteStride,
        window.end,
        buffer.byteLength,
      );
      return new Uint8Array(buffer, byteOffset, end - byteOffset);
    },
  };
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
  const placed: Attribute[] = [];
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

  const view = (source: unknown, viewOptions?: unknown): object => {
    const { byteOffset, length } = checkOptions(viewOptions, 'view', ['byteOffset', 'length']);
    const dtypes = placed.map(({ encoding }) => encoding.dtype);
    if (holdsOther(source, dtypes))
      throw invalid('view: source', `raw bytes, or of a dtype among ${quote(dtypes)}`, source);
    return viewMesh(placed, checkWindow(source, { byteOffset, length, byteStride }, width, true));
  };
  const array = (length: unknown, arrayOptions?: unknown): object => {
    const { shared = false } = checkOptions(arrayOptions, 'array', ['shared']);
    return view(
      allocateBytes(
        checkInteger(length, 'array: length'),
        byteStride,
        checkBoolean(shared, 'array: shared'),
      ),
    );
  };
  return Object.freeze({
    byteStride,
    array,
    view,
    webgl: () => webglAttributes(placed, byteStride),
    webgpu: () => webgpuLayout(placed, byteStride),
  }) as InterleavedLayout<Specs>;
}
