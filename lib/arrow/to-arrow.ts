import {
  Batch,
  bool,
  Column,
  type DataType,
  Endianness,
  type Field,
  field,
  fixedSizeList,
  float,
  int,
  struct,
  Table,
  tableToIPC,
  utf8,
  Version,
} from '@uwdata/flechette';
import type { ArrayLayout } from '../array/array-layout.ts';
import { recordsOf } from '../bulk/arguments.ts';
import { valueDType } from '../layout/encoding.ts';
import type { GroupPart, Part, ScalarPart } from '../layout/parts.ts';
import { recordBytesOf } from '../memory/allocate.ts';
import type { Storage } from '../memory/storage.ts';
import { invalid, outOfRange } from '../support/errors.ts';
import { checkOptions, checkWellFormed } from '../support/validate.ts';
import type { Elements } from '../typed/dtypes.ts';
import { channelsOf, columnLayoutOf } from './channels.ts';
import { metadataOf, type Notes } from './notes.ts';
import { textBuffers } from './text.ts';
import type { AnyRecords } from './types.ts';

/** flechette counts the bytes of a batch in 32 bits. */
const MAX_BATCH_BYTES = 2_000_000_000;
const NO_NULLS = /* @__PURE__ */ new Uint8Array(0);

function checkSize({ layout, length }: Storage, method: string): void {
  const byteLength = length * recordBytesOf(columnLayoutOf(layout));
  if (byteLength > MAX_BATCH_BYTES) {
    throw outOfRange(
      `${method}: the bytes of one array`,
      `at most ${MAX_BATCH_BYTES} (writeArrow takes many)`,
      byteLength,
    );
  }
}

function asBits(channel: Elements): Uint8Array {
  const bits = new Uint8Array(Math.ceil(channel.length / 8));
  for (let index = 0; index < channel.length; index++) {
    if (channel[index]) bits[index >> 3]! |= 1 << (index & 7);
  }
  return bits;
}

function numberType(part: ScalarPart): DataType {
  const dtype = part.bits?.dtype ?? valueDType(part.encoding);
  const bits = Number(/\d+/.exec(dtype)) as 8 | 16 | 32 | 64;
  return dtype.startsWith('float')
    ? float(Math.log2(bits / 16) as 0 | 1 | 2)
    : int(bits, dtype.startsWith('int'));
}

function notesOf(part: Part): Notes {
  if (part.kind === 'array') return part.text ? { text: part.length } : {};
  if (part.kind === 'group') {
    const { tuple, name } = part;
    return {
      kind: tuple ? 'tuple' : 'struct',
      name,
      ...(tuple && tuple.columns > 1 && { columns: tuple.columns }),
    };
  }
  if (part.names) return { enum: [...part.names.numbers] };
  const { dtype, normalized } = part.encoding;
  if (normalized) return { dtype, normalized };
  return dtype === 'uint8c' ? { dtype } : {};
}

type Built = readonly [field: Field, batch: Batch<unknown>];

function buildMembers(
  { members }: GroupPart,
  length: number,
  channels: Iterator<Elements>,
): Built[] {
  return members.map(({ name, part }) =>
    build(checkWellFormed(name, "an Arrow column's name"), part, length, channels),
  );
}

/** Takes one channel for each leaf. */
function build(name: string, part: Part, length: number, channels: Iterator<Elements>): Built {
  let [type, values, inner]: [DataType | undefined, unknown, Built[]] = [undefined, undefined, []];
  let offsets: Int32Array | undefined;
  if (part.kind === 'scalar') {
    const channel: Elements = channels.next().value;
    [type, values] = part.bool ? [bool(), asBits(channel)] : [numberType(part), channel];
  } else if (part.kind === 'array' && part.text) {
    type = utf8();
    ({ offsets, values } = textBuffers(part.text, channels.next().value, part.length));
  } else if (part.kind === 'array') {
    inner = [build('item', part.element, length * part.length, channels)];
    type = fixedSizeList(inner[0]![0], part.length);
  } else {
    inner = buildMembers(part, length, channels);
    type = struct(inner.map(([child]) => child));
  }
  const children = inner.map(([, batch]) => batch);
  const batch = new Batch({
    length,
    nullCount: 0,
    type,
    validity: NO_NULLS,
    values: values as Uint8Array,
    offsets,
    children,
  });
  return [field(name, type, false, metadataOf(notesOf(part))), batch];
}

export function encode(
  storage: Storage<ArrayLayout>,
  format: 'file' | 'stream',
  method: string,
): Uint8Array<ArrayBuffer> {
  const root = storage.open().layout.record;
  checkSize(storage, method);
  const built = buildMembers(root, storage.length, channelsOf(storage).values());
  return bytesOf(built, notesOf(root), format);
}

/** A stream must have a schema, even where there is no array to take one from. */
export function encodeNothing(): Uint8Array<ArrayBuffer> {
  return bytesOf([], {}, 'stream');
}

function bytesOf(
  built: readonly Built[],
  notes: Notes,
  format: 'file' | 'stream',
): Uint8Array<ArrayBuffer> {
  const schema = {
    version: Version.V5,
    endianness: Endianness.Little,
    fields: built.map(([column]) => column),
    metadata: metadataOf(notes) ?? null,
  };
  const table = new Table(
    schema,
    built.map(([, batch]) => new Column([batch])),
  );
  return tableToIPC(table, { format }) as Uint8Array<ArrayBuffer>;
}

/**
 * The bytes of a tuple array, a struct array, a mesh or a list, as Apache Arrow.
 *
 * @example
 * const bytes = toArrow(Point.array([[1, 2]]));
 * String.fromCharCode(...bytes.subarray(0, 6)); // => 'ARROW1'
 */
export function toArrow(
  array: AnyRecords,
  options?: {
    /** Arrow's file format, also called Feather, or its stream format; `'file'` by default. */
    readonly format?: 'file' | 'stream' | undefined;
  },
): Uint8Array<ArrayBuffer> {
  const { format = 'file' } = checkOptions(options, 'toArrow', ['format']);
  if (format !== 'file' && format !== 'stream') {
    throw invalid('toArrow: format', '"file" or "stream"', format);
  }
  return encode(recordsOf(array, 'toArrow', 'array'), format, 'toArrow');
}
