import type { Codec } from '../compression/frames.ts';
import { LZ4 } from '../compression/lz4.ts';
import { ZSTD } from '../compression/zstd/frame.ts';
import { Damage } from '../errors.ts';
import { FlatTable } from './flatbuffer.ts';
import { notATable, tooOld, unknown } from './refusals.ts';
import { readMetadata, readSchema, type Schema } from './schema.ts';

// The metadata of one message. The numbers are the places of members in Arrow's Message.fbs.

const V4 = 3;
const KINDS = [undefined, 'schema', 'dictionary', 'records', 'tensor', 'tensor'] as const;
const CODECS = [LZ4, ZSTD];
/** Where Arrow 0.17 named the codec, before the format had a place for it. */
const EARLY_CODEC_KEY = 'ARROW:experimental_compression';

export interface BatchHead {
  readonly length: number;
  /** The length and the count of nulls of each column in turn, nested ones included. */
  readonly nodes: readonly number[];
  /** The offset and the length of each buffer in turn. */
  readonly buffers: readonly number[];
  /** For each column of views, how many buffers it has for their data. */
  readonly extraBuffers: readonly number[];
  readonly codec: Codec | undefined;
  /** Before V5, even the types that have no nulls of their own had a buffer for them. */
  readonly isV4: boolean;
}

export type Content =
  | { readonly kind: 'schema'; readonly schema: Schema }
  | { readonly kind: 'records'; readonly batch: BatchHead }
  | {
      readonly kind: 'dictionary';
      readonly batch: BatchHead;
      readonly id: number;
      /** Whether it adds to the dictionary. Else it takes its place. */
      readonly isDelta: boolean;
    };

function codecOf(message: FlatTable, compression: FlatTable | undefined): Codec | undefined {
  if (!compression) {
    const name = readMetadata(message, 4).get(EARLY_CODEC_KEY)?.toUpperCase();
    return CODECS.find((codec) => name?.startsWith(codec.name));
  }
  const [id, method] = [compression.integer(0, 1), compression.integer(1, 1)];
  if (method !== 0) throw unknown('compression method', method);
  if (!CODECS[id]) throw unknown('codec', id);
  return CODECS[id];
}

function readBatch(
  message: FlatTable,
  batch: FlatTable | undefined,
  bodyLength: number,
): BatchHead {
  if (!batch) throw new Damage('a message has no batch');
  const buffers = batch.longs(2, 2);
  for (let at = 0, total = 0; at < buffers.length; at += 2) {
    const [offset, length] = [buffers[at]!, buffers[at + 1]!];
    total += length;
    if (offset < 0 || length < 0 || Math.max(offset + length, total) > bodyLength) {
      throw new Damage('a buffer lies outside its batch');
    }
  }
  return {
    length: batch.integer(0, 8),
    nodes: batch.longs(1, 2),
    buffers,
    extraBuffers: batch.longs(4, 1),
    codec: codecOf(message, batch.table(3)),
    isV4: message.integer(0, 2) === V4,
  };
}

export function readHead(bytes: Uint8Array): { content: Content; bodyLength: number } {
  const message = FlatTable.rootOf(bytes);
  const [version, kind] = [message.integer(0, 2), KINDS[message.integer(1, 1)]];
  const [header, bodyLength] = [message.table(2), message.integer(3, 8)];
  if (!kind || !header || bodyLength < 0) throw new Damage('a message is no schema and no batch');
  if (version < V4) throw tooOld(version);
  if (kind === 'tensor') throw notATable();
  if (kind === 'schema') return { bodyLength, content: { kind, schema: readSchema(header) } };
  if (kind === 'records') {
    return { bodyLength, content: { kind, batch: readBatch(message, header, bodyLength) } };
  }
  const batch = readBatch(message, header.table(1), bodyLength);
  const [id, isDelta] = [header.integer(0, 8), header.integer(2, 1) !== 0];
  return { bodyLength, content: { kind, batch, id, isDelta } };
}
