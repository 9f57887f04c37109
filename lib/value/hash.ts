import { frameContents, isFleeting, type Kind, kindOf, namedValuesOf } from './structure.ts';
import { Trail } from './trail.ts';

const float = new Float64Array(1);
const floatBits = new Int32Array(float.buffer);
const identities = new WeakMap<object, number>();
let lastIdentity = 0;

function mix(state: number, word: number): number {
  const mixed = Math.imul(state ^ word ^ (word >>> 16), 0x85ebca6b);
  return (Math.imul(mixed ^ (mixed >>> 15), 0xc2b2ae35) + 0x9e3779b9) | 0;
}

function hashText(seed: number, text: string): number {
  let state = seed;
  for (let at = 0; at < text.length; at++) {
    state = Math.imul(state ^ text.charCodeAt(at), 0x01000193);
  }
  return mix(state, text.length);
}

function hashNumber(number: number): number {
  if (Number.isNaN(number)) return 1;
  // Adding 0 turns -0 into 0.
  float[0] = number + 0;
  return mix(mix(2, floatBits[0]!), floatBits[1]!);
}

function hasIdentity(value: unknown): boolean {
  if (typeof value !== 'symbol') return Object(value) === value;
  try {
    // The result is used, or a bundler might drop the probe.
    return new WeakRef(value).deref() === value;
  } catch {
    // A registered symbol, or any in an older runtime, cannot be a weak key.
    return false;
  }
}

function hashLeaf(value: unknown): number {
  if (typeof value === 'number') return hashNumber(value);
  if (typeof value === 'string') return hashText(3, value);
  if (!hasIdentity(value)) return hashText(4, String(value));
  if (!identities.has(value as object)) identities.set(value as object, ++lastIdentity);
  return mix(5, identities.get(value as object)!);
}

/** One walk. It remembers each container, so one that is met many times costs no more. */
export class Hasher {
  readonly #trail: Trail;
  readonly #known = new Map<unknown, number>();

  constructor(subject: string) {
    this.#trail = new Trail(subject);
  }

  hash(value: unknown): number {
    const kind = kindOf(value);
    if (!kind) return hashLeaf(value);
    if (isFleeting(value)) return this.#contents(value as object, kind);
    let result = this.#known.get(value);
    if (result === undefined) {
      result = this.#trail.inside(value, () => this.#contents(value as object, kind));
      this.#known.set(value, result);
    }
    return result;
  }

  hashEntry([key, value]: readonly [unknown, unknown]): number {
    return mix(mix(7, this.hash(key)), this.hash(value));
  }

  #contents(container: object, kind: Kind): number {
    let state = hashText(6, kind);
    switch (kind) {
      case 'Date':
        return mix(state, hashNumber((container as Date).getTime()));
      case 'frame':
        return mix(state, this.hash(frameContents(container)));
      case 'list':
      case 'typed array':
      case 'record array':
        for (const element of container as unknown[]) state = mix(state, this.hash(element));
        return state;
      // The rest are sums, which no order changes.
      case 'Map':
      case 'Set':
        for (const entry of (container as Map<unknown, unknown>).entries()) {
          state = (state + this.hashEntry(entry)) | 0;
        }
        return state;
      default: {
        const { names, values } = namedValuesOf(container);
        for (let at = 0; at < names.length; at++) {
          state = (state + mix(hashText(8, names[at]!), this.hash(values[at]))) | 0;
        }
        return state;
      }
    }
  }
}

/**
 * A 32-bit hash of a value's content. Values that `equals` takes for equal hash alike. Hashes may
 * differ between runs, so do not store them.
 *
 * @example
 * hash(tuple(1, [2])) === hash(tuple(1, [2])); // => true
 */
export function hash(value: unknown): number {
  return new Hasher('hash: the value').hash(value);
}
