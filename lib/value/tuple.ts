import { invalid, outOfRange } from '../support/errors.ts';
import { INSPECT, type Inspect, type InspectOptions } from '../support/inspect.ts';
import { keepFromVue, makerOf } from '../support/members.ts';
import { KIND } from '../support/protocol.ts';
import {
  checkBoolean,
  checkFunction,
  checkOptions,
  checkSpan,
  isArrayLike,
  isIterable,
} from '../support/validate.ts';
import { equals } from './equals.ts';
import { hash } from './hash.ts';
import { toDescription, toSource, toText } from './print.ts';
import { SIZE_NAMES, type TupleType } from './sizes.ts';
import { isValueTuple } from './structure.ts';
import type { Elements, Tuple, TupleMaker, TwoWayIterator } from './types.ts';

const MAX_ELEMENTS: number = 2 ** 24;

/**
 * What the mutating array methods of a value tuple throw.
 *
 * @example
 * (tuple(1) as unknown as number[]).push(2); // throws MutabilityError
 */
export class MutabilityError extends TypeError {}
MutabilityError.prototype.name = 'MutabilityError';

/** A new array of the elements of an iterable or array-like; holes become `undefined`. */
export function readElements(source: unknown, subject: string, limit: number): unknown[] {
  const list: unknown = typeof source === 'string' ? source[Symbol.iterator]() : source;
  const tooMany = (length: number): Error =>
    outOfRange(`${subject}'s length`, `at most ${limit}`, length);
  if (isArrayLike(list) && list.length > limit) throw tooMany(list.length);
  // A character takes two code units at most.
  if (typeof source === 'string' && source.length > 2 * limit) throw tooMany(source.length);
  if (!isIterable(list)) {
    if (!isArrayLike(list)) throw invalid(subject, 'an iterable or array-like', source);
    return Array.from(list);
  }
  const elements: unknown[] = [];
  for (const element of list) if (elements.push(element) > limit) throw tooMany(elements.length);
  return elements;
}

class Cursor implements TwoWayIterator<unknown> {
  readonly #elements: Elements;
  #index = -1;

  constructor(elements: Elements) {
    this.#elements = elements;
  }

  get index(): number {
    return this.#index;
  }

  get current(): unknown {
    return this.#elements[this.#index];
  }

  moveNext(): boolean {
    this.#index = Math.min(this.#index + 1, this.#elements.length);
    return this.#index < this.#elements.length;
  }

  movePrevious(): boolean {
    this.#index = Math.max(this.#index - 1, -1);
    return this.#index >= 0;
  }
}
keepFromVue(Cursor);

class ValueTuple extends Array<unknown> {
  get type(): TupleType | undefined {
    return SIZE_NAMES[this.length];
  }

  get elementCount(): number {
    return this.length;
  }

  get hashCode(): number {
    return hash(this);
  }

  equals(other: unknown): boolean {
    return equals(this, other);
  }

  toArray(): unknown[] {
    return [...this];
  }

  unpack(begin?: unknown, end?: unknown): unknown[] {
    return this.slice(...checkSpan(begin, end, 'unpack', this.length));
  }

  concatWith(other: unknown): Tuple {
    return freeze([
      ...this,
      ...readElements(other, 'concatWith: other', MAX_ELEMENTS - this.length),
    ]);
  }

  intoSplice(nested: unknown, predicate: unknown, options?: unknown): Tuple {
    const passes = checkFunction(predicate, 'intoSplice: predicate');
    const { before = true } = checkOptions(options, 'intoSplice', ['before']);
    const offset = checkBoolean(before, 'intoSplice: before') ? 0 : 1;
    const match = this.findIndex((element, index) => passes(element, index));
    if (match < 0) throw outOfRange('intoSplice: predicate', 'true of some element', this);
    return freeze(this.toSpliced(match + offset, 0, nested));
  }

  iterator(): Cursor {
    return new Cursor(this);
  }

  describe(): string {
    return toDescription(this);
  }

  override toString(): string {
    return toText(this);
  }

  [INSPECT](_depth: number, options: InspectOptions, inspect: Inspect): string {
    return toSource(this, options, inspect);
  }
}

const define = (key: PropertyKey, value: unknown): unknown =>
  Object.defineProperty(ValueTuple.prototype, key, { value });
define(KIND, 'value tuple');
// `map`, `slice` and cloning libraries fill in a `new t.constructor(length)`.
define('constructor', Array);
for (const method of 'push pop shift unshift splice sort reverse fill copyWithin'.split(' ')) {
  const refuse = (): never => {
    throw new MutabilityError(`${method}: a tuple cannot be changed; change its toArray() instead`);
  };
  define(method, Object.defineProperty(refuse, 'name', { value: method }));
}

/** Turns an array that no one else holds into a tuple. */
export function freeze(elements: unknown[]): Tuple {
  return Object.freeze(Object.setPrototypeOf(elements, ValueTuple.prototype));
}

/**
 * A frozen array of any values, which compares and hashes by content.
 *
 * @example
 * const result = tuple('ok', 200);
 * result.equals(tuple('ok', 200)); // => true
 */
export const tuple = makerOf(
  isValueTuple,
  Object.assign(
    function tuple(...values: unknown[]): Tuple {
      return freeze(values);
    },
    {
      from: (source: unknown): Tuple =>
        freeze(readElements(source, 'tuple.from: source', MAX_ELEMENTS)),
    },
  ),
) as unknown as TupleMaker;
