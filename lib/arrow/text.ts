import type { Text } from '../layout/parts.ts';
import { outOfRange } from '../support/errors.ts';
import { decodeStrictly, utf8Length, writeUtf8 } from '../support/utf8.ts';
import { type ArrowType, TYPE_IDS } from './column-types.ts';
import { integersIn } from './columns.ts';
import { Damage } from './errors.ts';
import { type Chunk, elementsOf } from './tables.ts';

// Columns of text, for text fields and for the names of enums.

const VIEW_BYTES = 16;
/** A view holds so many bytes itself, after their number. */
const MAX_INLINE_BYTES = 12;
const MAX_OFFSET = 2 ** 31 - 1;

const bytesIn = (view: ArrayBufferView | undefined): Uint8Array =>
  elementsOf(view, 'uint8') as unknown as Uint8Array;

function textAt(bytes: Uint8Array, start: number, end: number): string {
  if (!(start >= 0 && start <= end && end <= bytes.length))
    throw new Damage('a text lies outside its column');
  const text = decodeStrictly(bytes, start, end);
  if (text === undefined) throw new Damage('a text is not UTF-8');
  return text;
}

export function textReader({ typeId }: ArrowType, chunk: Chunk): (index: number) => string {
  const bytes = bytesIn(chunk.values);
  if (typeId !== TYPE_IDS.textView) {
    const startOf = integersIn(chunk.offsets ?? chunk.valueOffsets, typeId === TYPE_IDS.largeText);
    return (index) => textAt(bytes, startOf(index), startOf(index + 1));
  }
  const wordAt = integersIn(chunk.values, false);
  const buffers = (chunk.variadicBuffers ?? chunk.data ?? []).map(bytesIn);
  return (index) => {
    const [length, start] = [wordAt(4 * index), VIEW_BYTES * index + 4];
    if (length <= MAX_INLINE_BYTES) return textAt(bytes, start, start + length);
    const offset = wordAt(4 * index + 3);
    return textAt(buffers[wordAt(4 * index + 2)] ?? bytesIn(undefined), offset, offset + length);
  };
}

/** The buffers of a column, from a channel that has so many bytes for each text. */
export function textBuffers(
  text: Text,
  channel: Uint8Array,
  length: number,
): { offsets: Int32Array; values: Uint8Array } {
  const texts = Array.from({ length: channel.length / length }, (_, at) =>
    text.read(channel, at * length),
  );
  const byteLength = texts.reduce((sum, one) => sum + utf8Length(one), 0);
  if (byteLength > MAX_OFFSET)
    throw outOfRange('the bytes of a column of text', `at most ${MAX_OFFSET}`, byteLength);
  const [offsets, values] = [new Int32Array(texts.length + 1), new Uint8Array(byteLength)];
  for (const [at, one] of texts.entries()) {
    writeUtf8(one, values, offsets[at]!);
    offsets[at + 1] = offsets[at]! + utf8Length(one);
  }
  return { offsets, values };
}
