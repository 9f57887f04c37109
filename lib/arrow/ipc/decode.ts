import {
  CompressionType,
  getCompressionCodec,
  setCompressionCodec,
  type Table,
  tableFromIPC,
  tableToIPC,
} from '@uwdata/flechette';
import { readInt32 } from '../../support/bytes.ts';
import { outOfRange } from '../../support/errors.ts';
import { isOurs } from '../notes.ts';
import { Damage } from './damage.ts';
import { checkFooter, checkHead, DICTIONARY, SCHEMA } from './guard.ts';
import { decompressLz4 } from './lz4.ts';
import {
  cutShort,
  hasMagic,
  MAGIC,
  type Message,
  messagesOfStream,
  nextIn,
  PADDED_MAGIC_BYTES,
} from './messages.ts';
import { decompressZstd } from './zstd.ts';

type Codec = Parameters<typeof setCompressionCodec>[1];

/** Each with the most that one byte can stand for. */
const CODECS = [
  [CompressionType.LZ4_FRAME, decompressLz4, 255],
  [CompressionType.ZSTD, decompressZstd, 32_768],
] as const;

/** flechette's codecs are global, so ours are there only during the call. */
function decode(input: Uint8Array | Uint8Array[], maxBytes: number): Table {
  const theirs = CODECS.map(([id]) => getCompressionCodec(id));
  let total = 0;
  for (const [id, expand, ratio] of CODECS) {
    const decodeBuffer = (bytes: Uint8Array, length: number): Uint8Array => {
      if (!(length >= 0 && length <= ratio * bytes.length)) {
        throw new Damage('a compressed buffer has an impossible length');
      }
      total += length;
      if (total > maxBytes) {
        throw outOfRange('the decompressed bytes', `at most ${maxBytes} (maxBytes)`, total);
      }
      const output = new Uint8Array(length);
      expand(bytes, output);
      return output;
    };
    setCompressionCodec(id, { decode: decodeBuffer } as Codec);
  }
  try {
    return tableFromIPC(input);
  } catch (error) {
    const { message } = error as Error;
    // The host's failure to allocate is no fault of the bytes.
    if (error instanceof Damage || total > maxBytes || /allocat|out of memory/i.test(message)) {
      throw error;
    }
    throw new Damage(message, { cause: error });
  } finally {
    for (const [at, [id]] of CODECS.entries()) setCompressionCodec(id, theirs[at] as Codec);
  }
}

/** No column that we read has a dictionary, and flechette would decode each of its strings. */
function emptied({ bytes, headStart, bodyLength, sizes }: Message): Uint8Array {
  const copy = new Uint8Array(bytes.subarray(0, bytes.length - bodyLength));
  for (const at of sizes) copy.fill(0, headStart + at, headStart + at + 8);
  checkHead(copy.subarray(headStart));
  return copy;
}

/** Takes the messages of a stream in turn, and decodes its batches. */
export class StreamDecoder {
  readonly #maxBytes: number;
  readonly #dictionaries = new Map<number, Uint8Array>();
  #schema: Message | undefined;

  constructor(maxBytes: number) {
    this.#maxBytes = maxBytes;
  }

  /** Gives whether the message is a batch of records. */
  accept(message: Message): boolean {
    const { kind, dictionaryId, bytes } = message;
    if ((kind === SCHEMA) !== (this.#schema === undefined)) {
      throw new Damage(kind === SCHEMA ? 'it has two schemas' : 'it does not begin with a schema');
    }
    // A copy, so that the chunk which it came in can be freed.
    this.#schema ??= { ...message, bytes: new Uint8Array(bytes) };
    if (kind === SCHEMA) return false;
    if (kind === DICTIONARY) {
      if (!this.#dictionaries.has(dictionaryId)) {
        this.#dictionaries.set(dictionaryId, emptied(message));
      }
      if (this.#dictionaries.size > this.#schema.fieldCount) {
        throw new Damage('it has more dictionaries than fields');
      }
      return false;
    }
    if (bytes.length < this.#schema.fieldCount) {
      throw new Damage('a batch is too short for its columns');
    }
    return true;
  }

  /** Arrow lets a stream end with no marker, but ours always have one, so there it shows a cut. */
  checkUnmarkedEnd(): void {
    if (!this.#schema || isOurs(this.tableOf([]).schema.metadata)) throw cutShort();
  }

  tableOf(batches: readonly Message[]): Table {
    if (!this.#schema) throw new Damage('it has no schema');
    // Typed arrays must be aligned, and a small Buffer may lie anywhere.
    const aligned = batches.map(({ bytes }) =>
      bytes.byteOffset % 8 === 0 ? bytes : new Uint8Array(bytes),
    );
    return decode([this.#schema.bytes, ...this.#dictionaries.values(), ...aligned], this.#maxBytes);
  }
}

/** A file as the messages of a stream. Only its footer is sure to have the schema. */
export function messagesOfFile(bytes: Uint8Array): Message[] {
  const footerEnd = bytes.length - MAGIC.length - 4;
  const footerStart = footerEnd - readInt32(bytes, footerEnd);
  if (
    !hasMagic(bytes, footerEnd + 4) ||
    !(footerStart >= PADDED_MAGIC_BYTES && footerStart < footerEnd)
  ) {
    throw cutShort();
  }
  const empty = new Uint8Array(PADDED_MAGIC_BYTES + bytes.length - footerStart);
  empty.set(MAGIC);
  empty.set(bytes.subarray(footerStart), PADDED_MAGIC_BYTES);
  const footer = empty.subarray(PADDED_MAGIC_BYTES, PADDED_MAGIC_BYTES + footerEnd - footerStart);
  const { offsets, counts } = checkFooter(footer);
  for (const at of counts) footer.fill(0, at, at + 4);
  if (checkFooter(footer).offsets.length > 0) throw new Damage('its footer overlaps itself');

  let total = 0;
  const messages = offsets.map((offset) => {
    const next = offset >= PADDED_MAGIC_BYTES && nextIn(bytes.subarray(offset, footerStart));
    if (next && 'message' in next) total += next.message.bytes.length;
    if (next && 'message' in next && total <= footerStart) return next.message;
    throw new Damage('its footer points at no message of its own');
  });
  return [
    ...messagesOfStream(tableToIPC(decode(empty, 0), { format: 'stream' })!).messages,
    ...messages,
  ];
}

/** The table in a whole file or stream. */
export function tableIn(bytes: Uint8Array, maxBytes: number): Table {
  const decoder = new StreamDecoder(maxBytes);
  const { messages, isMarked } = hasMagic(bytes, 0)
    ? { messages: messagesOfFile(bytes), isMarked: true }
    : messagesOfStream(bytes);
  const batches = messages.filter((message) => decoder.accept(message));
  if (!isMarked) decoder.checkUnmarkedEnd();
  return decoder.tableOf(batches);
}
