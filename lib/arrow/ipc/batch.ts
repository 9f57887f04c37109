import { type ArrowType, TYPE_IDS } from '../column-types.ts';
import type { Expander } from '../compression/buffers.ts';
import { Damage } from '../errors.ts';
import type { Chunk, Dictionary } from '../tables.ts';
import type { BatchHead } from './head.ts';

// Shares the buffers of a batch out among its columns. None is touched until its column is read, so
// the columns that are left out cost nothing, compressed or not.

type Role = 'validity' | 'values' | 'offsets' | 'sizes';

const DENSE = 1;

/** The buffers that a column has for itself, in order. */
function rolesOf({ typeId, mode }: ArrowType, { isV4 }: BatchHead): readonly Role[] {
  switch (typeId) {
    case TYPE_IDS.null:
      return [];
    case TYPE_IDS.runEndEncoded:
      return isV4 ? ['validity'] : [];
    case TYPE_IDS.struct:
    case TYPE_IDS.fixedList:
      return ['validity'];
    case TYPE_IDS.list:
    case TYPE_IDS.largeList:
    case TYPE_IDS.map:
      return ['validity', 'offsets'];
    case TYPE_IDS.listView:
    case TYPE_IDS.largeListView:
      return ['validity', 'offsets', 'sizes'];
    case TYPE_IDS.binary:
    case TYPE_IDS.text:
    case TYPE_IDS.largeBinary:
    case TYPE_IDS.largeText:
      return ['validity', 'offsets', 'values'];
    case TYPE_IDS.union:
      return (['validity', 'values', 'offsets'] as const).slice(
        isV4 ? 0 : 1,
        mode === DENSE ? 3 : 2,
      );
    default:
      return ['validity', 'values'];
  }
}

class LazyChunk implements Chunk {
  readonly length: number;
  readonly nullCount: number;
  children: readonly Chunk[] = [];
  dictionary: Dictionary | undefined;
  /** Opens the buffers that views of text point into. */
  openExtra: (() => Uint8Array[]) | undefined;
  readonly #open: (role: Role) => Uint8Array | undefined;
  readonly #opened: { [Name in Role]?: Uint8Array } = {};

  constructor(length: number, nullCount: number, open: (role: Role) => Uint8Array | undefined) {
    this.length = length;
    this.nullCount = nullCount;
    this.#open = open;
  }

  #buffer(role: Role): Uint8Array | undefined {
    this.#opened[role] ??= this.#open(role);
    return this.#opened[role];
  }

  get validity(): Uint8Array | undefined {
    return this.#buffer('validity');
  }

  get values(): Uint8Array | undefined {
    return this.#buffer('values');
  }

  get offsets(): Uint8Array | undefined {
    return this.#buffer('offsets');
  }

  get data(): Uint8Array[] | undefined {
    return this.openExtra?.();
  }

  get sizes(): Uint8Array | undefined {
    return this.#buffer('sizes');
  }
}

const misfit = (): Damage => new Damage('a batch does not fit its schema');

/** A chunk for each of the types. */
export function chunksOf(
  types: readonly ArrowType[],
  head: BatchHead,
  body: Uint8Array,
  expander: Expander,
  dictionaryOf: (id: number) => Dictionary | undefined,
): Chunk[] {
  const { nodes, buffers, extraBuffers, codec } = head;
  let [node, buffer, view] = [0, 0, 0];

  const open = (index: number): Uint8Array => {
    const [offset, length] = [buffers[2 * index]!, buffers[2 * index + 1]!];
    const stored = body.subarray(offset, offset + length);
    const bytes = codec ? expander.expand(stored, codec) : stored;
    // Typed arrays must be aligned, and a small Buffer may lie anywhere.
    return bytes.byteOffset % 8 === 0 ? bytes : new Uint8Array(bytes);
  };

  const chunkOf = (type: ArrowType): Chunk => {
    const [roles, first] = [rolesOf(type, head), buffer];
    const hasViews = type.typeId === TYPE_IDS.binaryView || type.typeId === TYPE_IDS.textView;
    const extra = hasViews ? (extraBuffers[view++] ?? 0) : 0;
    const [length, nullCount] = [nodes[node++]!, nodes[node++]!];
    buffer += roles.length + extra;
    if (!(length >= 0 && extra >= 0 && 2 * buffer <= buffers.length)) throw misfit();
    const chunk = new LazyChunk(length, nullCount, (role) =>
      roles.includes(role) ? open(first + roles.indexOf(role)) : undefined,
    );
    let extras: Uint8Array[] | undefined;
    if (hasViews)
      chunk.openExtra = () =>
        (extras ??= Array.from({ length: extra }, (_, at) => open(first + roles.length + at)));
    if (type.typeId === TYPE_IDS.dictionary) chunk.dictionary = dictionaryOf(type.id!);
    else chunk.children = type.children!.map((child) => chunkOf(child.type));
    return chunk;
  };

  const chunks = types.map(chunkOf);
  if (node !== nodes.length) throw misfit();
  if (chunks.some(({ length }) => length !== head.length)) {
    throw new Damage('a column and its batch differ in length');
  }
  return chunks;
}
