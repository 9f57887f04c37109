import { Expander } from '../compression/buffers.ts';
import { Damage } from '../errors.ts';
import { isOurs } from '../notes.ts';
import type { Batches, Chunk } from '../tables.ts';
import { chunksOf } from './batch.ts';
import { Dictionaries } from './dictionaries.ts';
import { hasMagic, messagesOfFile } from './file.ts';
import { cutShort, type Message, messagesOfStream } from './messages.ts';
import { refuseOtherFormats } from './refusals.ts';
import type { Schema } from './schema.ts';

/** Takes the messages of a stream in turn, and gives its batches. */
export class StreamDecoder {
  readonly #expander: Expander;
  readonly #dictionaries: Dictionaries;
  #schema: Schema | undefined;

  constructor(maxExpandedBytes: number, maxDictionaryBytes: number, readsText: boolean) {
    this.#expander = new Expander(maxExpandedBytes);
    this.#dictionaries = new Dictionaries(this.#expander, maxDictionaryBytes, readsText);
  }

  /** Gives the columns, if the message is a batch of records. */
  accept({ content, body }: Message): Chunk[] | undefined {
    if (content.kind === 'schema') {
      if (this.#schema) throw new Damage('it has two schemas');
      this.#schema = content.schema;
      this.#dictionaries.declare(content.schema.fields);
      return undefined;
    }
    if (!this.#schema) throw new Damage('it does not begin with a schema');
    if (content.kind === 'dictionary') {
      this.#dictionaries.accept(content, body);
      return undefined;
    }
    const types = this.#schema.fields.map(({ type }) => type);
    return chunksOf(types, content.batch, body, this.#expander, (id) => this.#dictionaries.get(id));
  }

  /** Arrow lets a stream end with no marker, but ours always have one, so there it shows a cut. */
  checkUnmarkedEnd(): void {
    if (!this.#schema || isOurs(this.#schema.metadata)) throw cutShort();
  }

  /** Each table may expand to the limit anew. */
  tableOf(batches: readonly Chunk[][]): Batches {
    if (!this.#schema) throw new Damage('it has no schema');
    this.#expander.reset();
    return { ...this.#schema, batches: batches.filter((chunks) => chunks.length > 0) };
  }
}

/** The table in a whole file or stream. */
export function tableIn(bytes: Uint8Array, maxBytes: number, readsText: boolean): Batches {
  refuseOtherFormats(bytes);
  // The dictionaries are all in memory already.
  const decoder = new StreamDecoder(maxBytes, Infinity, readsText);
  const { messages, isMarked } = hasMagic(bytes, 0)
    ? { messages: messagesOfFile(bytes), isMarked: true }
    : messagesOfStream(bytes);
  const batches = messages.map((message) => decoder.accept(message));
  if (!isMarked) decoder.checkUnmarkedEnd();
  return decoder.tableOf(batches.filter((chunks) => chunks !== undefined));
}
