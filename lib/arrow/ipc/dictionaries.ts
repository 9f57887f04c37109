import { outOfRange } from '../../support/errors.ts';
import { type ArrowField, type ArrowType, isTextType, storedTypeOf } from '../column-types.ts';
import type { Expander } from '../compression/buffers.ts';
import { Damage } from '../errors.ts';
import type { Chunk, Dictionary } from '../tables.ts';
import { chunksOf } from './batch.ts';
import type { Content } from './head.ts';

/** One dictionary and its deltas. A stream may add to it without end, so past a limit it is dropped. */
class Held implements Dictionary {
  readonly #maxBytes: number;
  readonly #chunks: Chunk[] = [];
  #byteLength = 0;

  constructor(maxBytes: number) {
    this.#maxBytes = maxBytes;
  }

  add(chunk: Chunk, byteLength: number): void {
    this.#byteLength += byteLength;
    if (this.#byteLength <= this.#maxBytes) this.#chunks.push(chunk);
    else this.#chunks.length = 0;
  }

  /** Only a column that is read makes the limit an error. */
  get data(): readonly Chunk[] {
    if (this.#byteLength <= this.#maxBytes) return this.#chunks;
    const limit = `at most ${this.#maxBytes} (maxBytes)`;
    throw outOfRange('readArrow: the bytes of a dictionary', limit, this.#byteLength);
  }
}

/** The dictionaries of one stream, as they now stand. Only those that may be read are kept. */
export class Dictionaries {
  /** By id: the type of the values, if they may be read. */
  readonly #types = new Map<number, ArrowType | undefined>();
  readonly #held = new Map<number, Held>();
  readonly #expander: Expander;
  readonly #maxBytes: number;
  readonly #readsText: boolean;

  constructor(expander: Expander, maxBytes: number, readsText: boolean) {
    this.#readsText = readsText;
    this.#expander = expander;
    this.#maxBytes = maxBytes;
  }

  declare(fields: readonly ArrowField[]): void {
    for (const { type } of fields) {
      const { id, dictionary } = type;
      this.declare((dictionary ?? type).children!);
      if (id === undefined) continue;
      const isRead = storedTypeOf(dictionary!) || (this.#readsText && isTextType(dictionary!));
      const values = isRead ? dictionary : undefined;
      const known = this.#types.has(id) ? this.#types.get(id) : values;
      if (JSON.stringify(known) !== JSON.stringify(values)) {
        throw new Damage('columns of two types share a dictionary');
      }
      this.#types.set(id, values);
    }
  }

  accept({ id, isDelta, batch }: Content & { kind: 'dictionary' }, body: Uint8Array): void {
    if (!this.#types.has(id)) throw new Damage('it has a dictionary for no column');
    const type = this.#types.get(id);
    if (!type) return;
    if (!isDelta) this.#held.set(id, new Held(this.#maxBytes));
    const held = this.#held.get(id);
    if (!held) throw new Damage('it adds to a dictionary that it has not begun');
    // A copy, so that the bytes which it came among can be freed.
    const [chunk] = chunksOf([type], batch, new Uint8Array(body), this.#expander, () => undefined);
    if (chunk!.length > 0) held.add(chunk!, body.length);
  }

  /** `undefined` before it has come, which is sound as long as its columns are all null. */
  get(id: number): Dictionary | undefined {
    return this.#held.get(id);
  }
}
