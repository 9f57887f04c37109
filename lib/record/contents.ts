import { keepFromVue } from '../support/members.ts';
import { randomUuid } from '../support/uuid.ts';
import type { Header } from './header.ts';
import type { Settings } from './settings.ts';

interface Stamp {
  readonly time: number;
  readonly id: string;
}

/** A deep clone has no private fields. It is another record, and is stamped when first asked. */
const stampsOfClones = new WeakMap<Contents, Stamp>();

/** All that a record holds. Deep equality sees the public fields, and so not the id or the time. */
export class Contents {
  /** These two belong to this record alone, except for an immutable record's header. */
  readonly header: Header;
  readonly values: unknown[];
  readonly settings: Settings;
  readonly #time = Date.now();
  #id: string | undefined;

  constructor(header: Header, values: unknown[], settings: Settings) {
    this.header = header;
    this.values = values;
    this.settings = settings;
  }

  get time(): number {
    return #time in this ? this.#time : stampOfClone(this).time;
  }

  get id(): string {
    if (!(#id in this)) return stampOfClone(this).id;
    this.#id ??= randomUuid();
    return this.#id;
  }
}
keepFromVue(Contents);

function stampOfClone(clone: Contents): Stamp {
  if (!stampsOfClones.has(clone)) stampsOfClones.set(clone, { time: Date.now(), id: randomUuid() });
  return stampsOfClones.get(clone)!;
}
