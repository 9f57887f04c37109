import { isObject } from '../../support/validate.ts';
import { mathName } from '../arguments.ts';
import { isKind } from '../tree/kinds.ts';
import type { Kind, Tree } from '../tree/tree.ts';
import type { Returned, Sent, SentObject } from './job.ts';

/** For each input, the properties that a loop reads of it, with their kinds. */
export type Reads = Map<Kind | undefined, Map<string, Kind>>;

export function noteRead(reads: Reads, tree: Tree): void {
  if (!('op' in tree) || tree.op !== 'read' || tree.key.op !== 'constant') return;
  const { kind } = tree.object;
  if (typeof kind === 'string' || isKind(kind, 'typed') || isKind(kind, 'tuple')) return;
  reads.set(kind, (reads.get(kind) ?? new Map()).set(`${tree.key.value}`, tree.kind));
}

/** The values of one job. What is one object here is one on a thread, and is this one when it comes back. */
export class Packer {
  readonly objects: SentObject[] = [];
  readonly #originals: unknown[] = [];
  readonly #reads: Reads;

  constructor(reads: Reads) {
    this.#reads = reads;
  }

  pack(value: unknown, kind: Kind | undefined): Sent {
    const type = typeof value;
    if (!isObject(value) && type !== 'function' && type !== 'symbol') return value as Sent;
    const holdsNumbers = isKind(kind, 'row') || (isKind(kind, 'object') && !!kind.depth);
    let at = this.#originals.indexOf(value);
    if (at < 0 || (holdsNumbers && !('list' in this.objects[at]!))) {
      at = this.#originals.push(value) - 1;
      if (type === 'function' || type === 'symbol')
        this.objects.push({ type, mathName: mathName(value) });
      else if (holdsNumbers) this.objects.push({ list: value as unknown[] });
      else this.objects.push(ArrayBuffer.isView(value) ? { view: value } : { entries: [] });
    }
    const { entries } = this.objects[at] as { entries?: [string, Sent][] };
    for (const [key, inner] of (entries && this.#reads.get(kind)) ?? [])
      entries!.push([key, this.pack(Reflect.get(value as object, key), inner)]);
    return { at };
  }

  unpack(returned: Returned): unknown {
    return 'at' in returned ? this.#originals[returned.at] : returned.value;
  }
}

/** A loop as a function for threads, with what it must be sent. */
export interface Range {
  readonly source: string;
  /** The code that gives each of its `values` in the kernel, and what is known of that. */
  readonly values: readonly string[];
  readonly kinds: readonly (Kind | undefined)[];
  readonly reads: Reads;
}
