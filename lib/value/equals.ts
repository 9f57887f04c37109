import { Hasher } from './hash.ts';
import {
  frameContents,
  isFleeting,
  type Kind,
  kindOf,
  namedValuesOf,
  type Records,
} from './structure.ts';
import { Trail } from './trail.ts';

type Collection = ReadonlyMap<unknown, unknown>;

const SUBJECT = 'equals: the value';

/** Equality as Map keys have it. */
export function sameValueZero(a: unknown, b: unknown): boolean {
  return a === b || Object.is(a, b);
}

/** One walk. It remembers equal pairs, so a container that is met many times costs no more. */
class Comparer {
  readonly #trail = new Trail(SUBJECT);
  readonly #equalTo = new Map<unknown, Set<unknown>>();
  #hasher: Hasher | undefined;

  equal(a: unknown, b: unknown): boolean {
    const kind = kindOf(a);
    if (!kind) return sameValueZero(a, b);
    if (kind !== kindOf(b)) return false;
    if (isFleeting(a) && isFleeting(b)) return this.#contents(a as object, b as object, kind);
    if (this.#equalTo.get(a)?.has(b)) return true;
    const equal = this.#trail.inside(a, () => this.#contents(a as object, b as object, kind));
    if (equal) this.#equalTo.set(a, (this.#equalTo.get(a) ?? new Set()).add(b));
    return equal;
  }

  #contents(a: object, b: object, kind: Kind): boolean {
    switch (kind) {
      case 'Date':
        return sameValueZero((a as Date).getTime(), (b as Date).getTime());
      case 'list':
      case 'typed array':
        return this.#lists(a as unknown[], b as unknown[]);
      case 'Map':
      case 'Set':
        return this.#collections(a as Collection, b as Collection);
      case 'record array':
        return this.#records(a as Records, b as Records);
      case 'frame':
        return this.#lists(frameContents(a), frameContents(b));
      case 'record': {
        const [left, right] = [namedValuesOf(a), namedValuesOf(b)];
        return this.#lists(left.names, right.names) && this.#lists(left.values, right.values);
      }
      case 'typed tuple': {
        const [left, right] = [namedValuesOf(a), namedValuesOf(b)];
        const counterparts = left.names.map((name) => right.values[right.slotOf.get(name) ?? -1]);
        return left.names.length === right.names.length && this.#lists(left.values, counterparts);
      }
    }
  }

  #records(a: Records, b: Records): boolean {
    if (a.length !== b.length || !this.#lists(a.fields.toSorted(), b.fields.toSorted())) {
      return false;
    }
    for (let at = 0; at < a.length; at++) if (!this.equal(a.at(at), b.at(at))) return false;
    return true;
  }

  #lists(a: ArrayLike<unknown>, b: ArrayLike<unknown>): boolean {
    if (a.length !== b.length) return false;
    for (let at = 0; at < a.length; at++) if (!this.equal(a[at], b[at])) return false;
    return true;
  }

  /** Pairs each entry with an equal one. Hashes keep that from being quadratic. */
  #collections(a: Collection, b: Collection): boolean {
    if (a.size !== b.size) return false;
    this.#hasher ??= new Hasher(SUBJECT);
    const unpaired = new Map<number, [unknown, unknown][]>();
    for (const entry of b.entries()) {
      const hash = this.#hasher.hashEntry(entry);
      unpaired
        .set(hash, unpaired.get(hash) ?? [])
        .get(hash)!
        .push(entry);
    }
    for (const entry of a.entries()) {
      const hash = this.#hasher.hashEntry(entry);
      const candidates = unpaired.get(hash) ?? [];
      const at = candidates.findLastIndex((candidate) => this.#lists(entry, candidate));
      if (at < 0) return false;
      candidates.splice(at, 1);
    }
    return true;
  }
}

/**
 * Whether two values have the same content, through tuples, arrays, typed arrays, typed tuples and
 * refs (by field name), arrays of tuples or structs, records, frames, Dates, Maps and Sets. NaN equals NaN,
 * and -0 equals 0.
 *
 * @example
 * equals(tuple(1, [new Date(0)]), tuple(1, [new Date(0)])); // => true
 */
export function equals(a: unknown, b: unknown): boolean {
  return kindOf(a) ? new Comparer().equal(a, b) : sameValueZero(a, b);
}
