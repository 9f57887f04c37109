import type { Family } from '../typed/constructor.ts';
import type { TupleClass } from '../typed/subclass.ts';
import type { ScalarName } from './checks.ts';

export type ElementName =
  | `${'int' | 'uint'}${8 | 16 | 32 | 64}`
  | `float${32 | 64}`
  | 'bool'
  | 'string'
  | 'timestamp'
  | 'timestamp_ns';

export type FieldType =
  | { readonly kind: 'scalar'; readonly name: ScalarName }
  | { readonly kind: 'array'; readonly name: ElementName }
  | { readonly kind: 'tuple'; readonly family: Family; readonly Class: TupleClass }
  | { readonly kind: 'schema' | 'schemas'; readonly definition: Definition };

export interface Field {
  readonly name: string;
  readonly type: FieldType;
  /** The type as the user wrote it. */
  readonly declared: unknown;
  readonly optional: boolean;
  /** `undefined` if there is none. */
  readonly fallback: unknown;
  readonly addedIn: number;
  readonly droppedIn: number;
}

interface Identity {
  readonly namespace: string;
  readonly name: string;
  readonly namespaceHash: number;
  readonly hash: number;
  readonly bitemporal: boolean;
}

/** What a line of versions has added and dropped. They share it, so a new one costs only its own fields. */
interface Ledger {
  version: number;
  readonly added: Field[];
  readonly droppedIn: Map<Field, number>;
  readonly live: Map<string, Field>;
}

/** A schema, as codecs see it. */
export class Definition implements Identity {
  readonly namespace: string;
  readonly name: string;
  readonly namespaceHash: number;
  readonly hash: number;
  readonly bitemporal: boolean;
  readonly version: number;
  /** 1, plus that of the deepest schema inside. */
  readonly depth: number;
  /** The length of `history`. */
  readonly fieldCount: number;
  readonly #ledger: Ledger;
  #history: readonly Field[] | undefined;
  #fields: readonly Field[] | undefined;
  #slotOf: ReadonlyMap<string, number> | undefined;

  private constructor(identity: Identity, ledger: Ledger, depth: number) {
    this.namespace = identity.namespace;
    this.name = identity.name;
    this.namespaceHash = identity.namespaceHash;
    this.hash = identity.hash;
    this.bitemporal = identity.bitemporal;
    this.version = ledger.version;
    this.depth = depth;
    this.fieldCount = ledger.added.length;
    this.#ledger = ledger;
  }

  /** What comes before version 1. */
  static empty(identity: Identity): Definition {
    return new Definition(
      identity,
      { version: 0, added: [], droppedIn: new Map(), live: new Map() },
      1,
    );
  }

  /** Every field there has been, in the order added. */
  get history(): readonly Field[] {
    this.#history ??= this.#ledger.added.slice(0, this.fieldCount).map((field) => {
      const droppedIn = this.#ledger.droppedIn.get(field) ?? Infinity;
      return droppedIn > this.version ? field : { ...field, droppedIn };
    });
    return this.#history;
  }

  get fields(): readonly Field[] {
    this.#fields ??= this.history.filter(({ droppedIn }) => droppedIn > this.version);
    return this.#fields;
  }

  get slotOf(): ReadonlyMap<string, number> {
    this.#slotOf ??= new Map(this.fields.map(({ name }, slot) => [name, slot]));
    return this.#slotOf;
  }

  get #isNewest(): boolean {
    return this.#ledger.version === this.version;
  }

  has(name: string): boolean {
    return (this.#isNewest ? this.#ledger.live : this.slotOf).has(name);
  }

  /** The next version. Its changes have been checked. */
  next(added: readonly Field[], dropped?: string): Definition {
    const ledger = this.#isNewest ? this.#ledger : this.#branch();
    ledger.version++;
    if (dropped !== undefined) {
      ledger.droppedIn.set(ledger.live.get(dropped)!, ledger.version);
      ledger.live.delete(dropped);
    }
    for (const field of added) {
      ledger.added.push(field);
      ledger.live.set(field.name, field);
    }
    return new Definition(this, ledger, Math.max(this.depth, depthWith(added)));
  }

  #branch(): Ledger {
    const live = new Map(this.fields.map((field) => [field.name, field]));
    return { version: this.version, added: [...this.history], droppedIn: new Map(), live };
  }
}

export function depthWith(fields: readonly Field[]): number {
  return fields.reduce(
    (most, { type }) => Math.max(most, 'definition' in type ? type.definition.depth + 1 : 1),
    1,
  );
}
