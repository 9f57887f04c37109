import { readInt32 } from '../../support/bytes.ts';
import { Damage } from '../errors.ts';
import { FlatTable } from './flatbuffer.ts';
import { CONTINUATION, cutShort, type Message, nextIn } from './messages.ts';
import { joinedFiles } from './refusals.ts';
import { readSchema } from './schema.ts';

// A file is the magic, a stream, a footer, the footer's length, and the magic again. The footer
// (Arrow's File.fbs) has the schema and says where each batch is.

const MAGIC = [65, 82, 82, 79, 87, 49]; // "ARROW1"
export const PADDED_MAGIC_BYTES = 8;
/** The footer's length and the magic. */
export const TRAILER_BYTES = 10;
/** Writers pad to a multiple of 8, or of this. */
export const MAX_PADDING_BYTES = 64;
/** No message has less metadata. */
const MIN_HEAD_BYTES = 16;

export function hasMagic(bytes: Uint8Array, at: number): boolean {
  return MAGIC.every((byte, index) => bytes[at + index] === byte);
}

/**
 * Where the first message is in a file's first bytes. `undefined` if they are no message: Polars
 * writes its schema there with no length before it.
 */
export function startOfMessages(bytes: Uint8Array): number | undefined {
  let at = PADDED_MAGIC_BYTES;
  while (at < MAX_PADDING_BYTES && readInt32(bytes, at) === 0) at += 8;
  const word = readInt32(bytes, at);
  return word === CONTINUATION || word >= MIN_HEAD_BYTES ? at : undefined;
}

/** Takes bytes that end where the file does. */
export function footerLengthIn(bytes: Uint8Array): number {
  const length = readInt32(bytes, bytes.length - TRAILER_BYTES);
  if (length > 0 && hasMagic(bytes, bytes.length - MAGIC.length)) return length;
  throw cutShort();
}

/** Whether one file ends and another begins somewhere in these bytes. */
function hasSeam(bytes: Uint8Array): boolean {
  for (let at = 0; at >= 0; at = bytes.indexOf(MAGIC[0]!, at + 1)) {
    const isTwice = hasMagic(bytes, at) && hasMagic(bytes, at + MAGIC.length);
    if (isTwice && bytes[at + 2 * MAGIC.length] === 0) return true;
  }
  return false;
}

type Placed = readonly [offset: number, message: Message];

/** Where the batches must begin; `undefined` if the bytes before them do not tell. */
function endOfSchema(stream: Uint8Array): number | undefined {
  const start = startOfMessages(stream);
  const next = start === undefined ? undefined : nextIn(stream.subarray(start));
  if (!next || !('message' in next)) return undefined;
  return start! + (next.message.content.kind === 'schema' ? next.message.bytes.length : 0);
}

/**
 * The footer must account for the whole stream, but for padding and an end marker. Else it has lost
 * batches, or it belongs to another file that was appended to this one.
 */
function checkCovered(stream: Uint8Array, inOrder: readonly Placed[]): void {
  let end = endOfSchema(stream) ?? inOrder[0]?.[0];
  if (end === undefined) {
    if (hasSeam(stream)) throw joinedFiles();
    return;
  }
  for (const [offset, message] of [...inOrder, [stream.length, undefined] as const]) {
    if (offset < end || stream.subarray(end, offset).some((byte) => byte !== 0 && byte !== 255)) {
      throw new Damage('its footer does not list the batches that it has');
    }
    end = offset + (message?.bytes.length ?? 0);
  }
}

function readFile(bytes: Uint8Array): Message[] {
  const footerStart = bytes.length - TRAILER_BYTES - footerLengthIn(bytes);
  if (footerStart < PADDED_MAGIC_BYTES) throw cutShort();
  const stream = bytes.subarray(0, footerStart);
  const footerBytes = bytes.subarray(footerStart, -TRAILER_BYTES);
  const footer = FlatTable.rootOf(footerBytes);
  const schema = readSchema(footer.table(1));

  let total = 0;
  const listed = (member: number, kind: string): Placed[] => {
    const offsets = footer.longs(member, 3).filter((_, at) => at % 3 === 0);
    return offsets.map((offset) => {
      const next = offset >= PADDED_MAGIC_BYTES && nextIn(stream.subarray(offset));
      if (next && 'message' in next && next.message.content.kind === kind) {
        total += next.message.bytes.length;
        if (total <= stream.length) return [offset, next.message];
      }
      throw new Damage('its footer points at no message of its own');
    });
  };
  const placed = [...listed(2, 'dictionary'), ...listed(3, 'records')];
  const inOrder = [...placed].sort(([a], [b]) => a - b);
  checkCovered(stream, inOrder);

  // A file's dictionaries hold for all its batches. If a writer replaces one even so, it means a stream.
  const ids = placed.flatMap(([, { content }]) =>
    content.kind === 'dictionary' && !content.isDelta ? [content.id] : [],
  );
  const messages = (new Set(ids).size < ids.length ? inOrder : placed).map(
    ([, message]) => message,
  );
  const body = footerBytes.subarray(0, 0);
  return [{ content: { kind: 'schema', schema }, body, bytes: footerBytes }, ...messages];
}

/** A file as the messages of a stream. Only its footer is sure to have the schema. */
export function messagesOfFile(bytes: Uint8Array): Message[] {
  try {
    return readFile(bytes);
  } catch (error) {
    throw error instanceof Damage && hasSeam(bytes) ? joinedFiles() : error;
  }
}
