import { canCompile } from '../support/codegen.ts';
import { invalid, quote } from '../support/errors.ts';
import { INSPECT, type Inspect, type InspectOptions, orDetached } from '../support/inspect.ts';
import { iterate } from '../support/iterator.ts';
import {
  checkFunction,
  checkIndex,
  checkPosition,
  checkSpan,
  type Properties,
} from '../support/validate.ts';
import { bindCallback } from '../typed/callback-methods.ts';
import type { Family } from '../typed/constructor.ts';
import type { Elements, Scalar } from '../typed/dtypes.ts';
import type { Tuple, TupleType } from '../typed/model.ts';
import { instantiate, type TupleClass } from '../typed/subclass.ts';
import { allocate } from './allocate.ts';
import { valueDType } from './encoding.ts';
import { readItem } from './items.ts';
import { loopFinder, type Visit } from './loops.ts';
import { copyRecords, swapRecords } from './moves.ts';
import { closureRefs, compiledRefs, completeRefs, type Ref, type RefKernel } from './refs.ts';
import { bufferOf, Storage } from './storage.ts';

const MAX_PRINTED_RECORDS = 100;

/** What the arrays of one shape, encoding and arrangement share. */
interface Kind extends RefKernel {
  readonly family: Family;
  /** The type that holds values as refs read them. */
  readonly type: TupleType;
  readonly findLoop: ReturnType<typeof loopFinder>;
  /** The prototype of its arrays, which has the kind's own `at`. */
  readonly Class: new (
    kind: Kind,
    storage: Storage,
    Owner: TupleClass,
  ) => TupleArray;
}

const kinds = new WeakMap<Family, Map<string, Kind>>();

/** A shared memory grows without detaching anything, so nothing else tells that the end moved. */
function withFreshEnd(at: RefKernel['at']): RefKernel['at'] {
  return {
    at(this: TupleArray, index: number, ref?: Ref): Ref {
      if (index < 0) this.storage.open();
      return at.call(this, index, ref);
    },
  }.at;
}

function kindOf(family: Family, storage: Storage): Kind {
  const { encoding, planar, aligned, inMemory, growing } = storage;
  const known = kinds.get(family) ?? new Map<string, Kind>();
  const key = `${Object.values(encoding)},${[planar, aligned, inMemory, growing]}`;
  let kind = known.get(key);
  if (!kind) {
    const { own } = family;
    const kernel = (own.compiled && canCompile() ? compiledRefs : closureRefs)(own, storage);
    completeRefs(own, kernel);
    const Class = class extends (growing ? GrowingArray : TupleArray) {};
    Object.defineProperty(Class.prototype, 'at', {
      value: growing ? withFreshEnd(kernel.at) : kernel.at,
    });
    const type = family.typeIn(valueDType(encoding));
    kind = { ...kernel, family, type, findLoop: loopFinder(kernel), Class };
    kinds.set(family, known.set(key, kind));
  }
  return kind;
}

/** `Owner` is the factory or subclass whose tuples `get` and `tuple` give. */
export function createArray(family: Family, storage: Storage, Owner: TupleClass): TupleArray {
  const kind = kindOf(family, storage);
  return new kind.Class(kind, storage, Owner);
}

export class TupleArray {
  declare readonly storage: Storage;
  declare at: (index: number, ref?: Ref) => Ref;
  readonly #kind: Kind;
  readonly #Owner: TupleClass;

  constructor(kind: Kind, storage: Storage, Owner: TupleClass) {
    this.storage = storage;
    this.#kind = kind;
    this.#Owner = Owner;
  }

  /** Stores what `readItem` gave, which needs no second check. */
  static write(array: TupleArray, index: number, values: readonly Scalar[]): void {
    const ref = array.at(index);
    const { accessors } = array.#kind;
    for (let slot = 0; slot < values.length; slot++) accessors[slot]!.set.call(ref, values[slot]!);
  }

  get length(): number {
    return this.storage.length;
  }

  get fields(): readonly string[] {
    return Reflect.get(this.#Owner, 'fields');
  }

  get buffer(): ArrayBufferLike {
    return bufferOf(this.#interleaved('buffer').windows[0]!);
  }

  get bytes(): Uint8Array {
    return this.#interleaved('bytes').lanes[0]!.subarray();
  }

  get layout(): Properties {
    const { windows, byteStride, length, encoding } = this.#interleaved('layout');
    const { dtype, normalized, littleEndian } = encoding;
    const byteOffset = Math.min(windows[0]!.byteOffset, this.buffer.byteLength);
    return { byteOffset, byteStride, length, dtype, normalized, littleEndian };
  }

  #interleaved(member: string): Storage {
    if (this.storage.planar) {
      throw invalid(`${member}: the array`, 'interleaved (slice() gives such a copy)', 'planar');
    }
    return this.storage.open();
  }

  #native(member: string): Storage {
    const { aligned, encoding } = this.storage;
    if (!aligned || encoding.normalized) {
      const layout = JSON.stringify(this.layout).replaceAll('"', '');
      throw new TypeError(
        `${member}: the layout must be a typed array's (aligned, in native byte order, not int24, not normalized); got ${layout}`,
      );
    }
    return this.storage.open();
  }

  #index(index: unknown, subject: string): number {
    return checkIndex(index, subject, this.storage.open().length);
  }

  #over(storage: Storage): TupleArray {
    return createArray(this.#kind.family, storage, this.#Owner);
  }

  #copy(first: number, end: number): Storage {
    const copy = allocate(this.#kind.type, this.storage.encoding, end - first);
    copyRecords(this.storage, copy, 0, end - first, first);
    return copy;
  }

  #tuple(...args: unknown[]): Tuple {
    const { family, type } = this.#kind;
    if (this.#Owner === family.Factory) return new type.Class(...args);
    return instantiate(type, this.#Owner, ...args, ...(type === family.own ? [] : [type.dtype]));
  }

  forEach(callback: unknown, thisArg?: unknown): void {
    const visit = bindCallback('forEach', callback, thisArg) as Visit;
    const { length, stride, byteStride } = this.storage.open();
    if (length === 0) return;
    const step = this.#kind.typed ? stride : byteStride;
    this.#kind.findLoop(callback as Visit, step, length)(this.at(0).values, step, length, visit);
  }

  [Symbol.iterator](): IterableIterator<Ref> {
    return iterate(this.storage.open().length, (index) => this.at(index));
  }

  get(index: unknown): Tuple {
    const { type, accessors } = this.#kind;
    const ref = this.at(this.#index(index, 'get: index'));
    const tuple = this.#tuple(type.fields.length);
    for (let slot = 0; slot < accessors.length; slot++) {
      type.write(tuple, slot, accessors[slot]!.get.call(ref));
    }
    return tuple;
  }

  tuple(index: unknown): Tuple {
    this.#interleaved('tuple');
    const { lanes, byteStride } = this.#native('tuple');
    const byteOffset = this.#index(index, 'tuple: index') * byteStride + lanes[0]!.byteOffset;
    return this.#tuple(lanes[0]!.buffer, byteOffset, this.#kind.type.fields.length);
  }

  set(index: unknown, item: unknown): void {
    const values = readItem(this.#kind.type, item, 'set: item');
    TupleArray.write(this, this.#index(index, 'set: index'), values);
  }

  fill(item: unknown, begin?: unknown, end?: unknown): this {
    const values = readItem(this.#kind.type, item, 'fill: item');
    const [first, stop] = checkSpan(begin, end, 'fill', this.storage.open().length);
    if (first < stop) TupleArray.write(this, first, values);
    copyRecords(this.storage, this.storage, first, stop - first, () => first);
    return this;
  }

  swap(a: unknown, b: unknown): this {
    swapRecords(this.storage, this.#index(a, 'swap: a'), this.#index(b, 'swap: b'));
    return this;
  }

  sort(compare: unknown): this {
    const comparator = checkFunction(compare, 'sort: compare');
    const { length } = this.storage.open();
    const copy = this.#over(this.#copy(0, length));
    // Nothing moves before the last comparison, which may throw.
    const order = Array.from({ length }, (_, index) => index).sort((a, b) =>
      Number(comparator(copy.at(a), copy.at(b))),
    );
    copyRecords(copy.storage, this.storage.open(), 0, length, (position) => order[position]!);
    return this;
  }

  copyWithin(target: unknown, begin?: unknown, end?: unknown): this {
    const { length } = this.storage.open();
    const to = checkPosition(target, 'copyWithin: target', length);
    const [first, stop] = checkSpan(begin, end, 'copyWithin', length);
    const count = Math.min(stop - first, length - to);
    copyRecords(this.#copy(first, first + count), this.storage, to, count, 0);
    return this;
  }

  subarray(begin?: unknown, end?: unknown): TupleArray {
    const { name, encoding, windows, planar, length, byteStride } = this.storage.open();
    const [first, stop] = checkSpan(begin, end, 'subarray', length);
    const narrowed = windows.map(({ source, byteOffset, width }) => ({
      source,
      byteOffset: byteOffset + first * byteStride,
      byteStride,
      width,
      length: stop - first,
    }));
    return this.#over(new Storage(name, encoding, narrowed, planar));
  }

  slice(begin?: unknown, end?: unknown): TupleArray {
    return this.#over(this.#copy(...checkSpan(begin, end, 'slice', this.storage.open().length)));
  }

  column(field: unknown): { data: Elements; offset: number; stride: number; length: number } {
    const { slotOf, fields } = this.#kind.type;
    const slot = slotOf.get(field as string);
    if (slot === undefined) throw invalid('column: field', `one of ${quote(fields)}`, field);
    const { elements, planar, stride, length } = this.#native('column');
    return { data: elements[planar ? slot : 0]!, offset: planar ? 0 : slot, stride, length };
  }

  toJSON(): unknown[] {
    return Array.from(this, (ref) => (ref.toJSON as () => unknown)());
  }

  [INSPECT](_depth: number, options: InspectOptions, inspect: Inspect): unknown {
    if (!this.storage) return this;
    const { name, encoding } = this.storage;
    const { length } = this;
    const head = `${name}Array<${encoding.normalized ? 'normalized ' : ''}${encoding.dtype}>(${length})`;
    const shown = Math.min(length, options.maxArrayLength ?? MAX_PRINTED_RECORDS);
    return `${head} ${orDetached(() => {
      // Holes past the records shown make Node count the rest.
      const refs = Array.from({ length: shown }, (_, index) => this.at(index));
      return inspect(Object.assign(refs, { length }), { ...options, maxArrayLength: shown });
    })}`;
  }
}

class GrowingArray extends TupleArray {
  override get length(): number {
    return this.storage.open().length;
  }
}
