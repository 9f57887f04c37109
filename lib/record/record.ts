import { invalid, outOfRange, quote } from '../support/errors.ts';
import { INSPECT, type Inspect, type InspectOptions } from '../support/inspect.ts';
import { iterate } from '../support/iterator.ts';
import { randomUuid } from '../support/uuid.ts';
import { checkIndex, checkString, type Properties } from '../support/validate.ts';
import { blankTuple, familyOf } from '../typed/constructor.ts';
import type { Scalar } from '../typed/dtypes.ts';
import type { TupleClass } from '../typed/subclass.ts';
import { toSource, toText } from '../value/print.ts';
import { type NamedValues, RECORD_CONTENTS } from '../value/structure.ts';
import { ConversionError } from './conversion-error.ts';
import { convert, isBlank } from './convert.ts';
import { Header, sharedHeader } from './header.ts';
import { selectSlots } from './select/select.ts';
import { checkDatePattern, type Settings } from './settings.ts';
import {
  customTarget,
  DTYPE_TARGETS,
  TARGETS,
  type Target,
  trueWhen,
  typeNameOf,
} from './targets.ts';

const MAX_LISTED_NAMES = 50;

/** `values` and, in a mutable record, `header` belong to this record alone. */
export class ImmutableRecord {
  readonly #header: Header;
  readonly #values: unknown[];
  readonly #settings: Settings;
  readonly #timestamp = Date.now();
  #id: string | undefined;

  constructor(header: Header, values: unknown[], settings: Settings) {
    this.#header = header;
    this.#values = values;
    this.#settings = settings;
  }

  [RECORD_CONTENTS](): NamedValues {
    const { names, slotOf } = this.#header;
    return { names, slotOf, values: this.#values };
  }

  #unknownName(name: string): RangeError {
    const { names } = this.#header;
    const listed = names.slice(0, MAX_LISTED_NAMES).map((known) => quote(known));
    if (names.length > listed.length) listed.push('…');
    return outOfRange('record: the name', `one of [${listed.join(', ')}]`, name);
  }

  /** -1 for an unknown name that a default covers. */
  #slot(key: unknown, fallback: unknown): number {
    if (typeof key !== 'string') return checkSlot(key, this.#values.length);
    const slot = this.#header.slotOf.get(key) ?? -1;
    if (slot < 0 && fallback === undefined) throw this.#unknownName(key);
    return slot;
  }

  #get(target: Target, key: unknown, fallback: unknown, settings = this.#settings): unknown {
    const slot = this.#slot(key, fallback);
    const value = slot < 0 ? null : (this.#values[slot] ?? null);
    if (fallback !== undefined && (value === null || isBlank(value))) return fallback;
    return value === null
      ? target.zero
      : convert(this.#header.names[slot]!, value, target, settings);
  }

  getBoolean(key: unknown, trueValueOrFallback?: unknown, fallback?: unknown): unknown {
    return typeof trueValueOrFallback === 'string'
      ? this.#get(trueWhen(trueValueOrFallback), key, fallback)
      : this.#get(TARGETS.boolean, key, trueValueOrFallback);
  }

  getByte(key: unknown, fallback?: unknown): unknown {
    return this.#get(TARGETS.byte, key, fallback);
  }

  getChar(key: unknown, fallback?: unknown): unknown {
    return this.#get(TARGETS.char, key, fallback);
  }

  getShort(key: unknown, fallback?: unknown): unknown {
    return this.#get(TARGETS.short, key, fallback);
  }

  getInt(key: unknown, fallback?: unknown): unknown {
    return this.#get(TARGETS.int, key, fallback);
  }

  getLong(key: unknown, fallback?: unknown): unknown {
    return this.#get(TARGETS.long, key, fallback);
  }

  getFloat(key: unknown, fallback?: unknown): unknown {
    return this.#get(TARGETS.float, key, fallback);
  }

  getDouble(key: unknown, fallback?: unknown): unknown {
    return this.#get(TARGETS.double, key, fallback);
  }

  getString(key: unknown, fallback?: unknown): unknown {
    return this.#get(TARGETS.string, key, fallback);
  }

  getRawString(key: unknown, fallback?: unknown): unknown {
    return this.#get(TARGETS.rawString, key, fallback);
  }

  getBigDecimal(key: unknown, fallback?: unknown): unknown {
    return this.#get(TARGETS.bigDecimal, key, fallback);
  }

  getDate(key: unknown, fallback?: unknown): unknown {
    return this.#get(TARGETS.date, key, fallback);
  }

  getDateWithPattern(key: unknown, pattern: unknown, fallback?: unknown): unknown {
    const datePattern = checkDatePattern(pattern, 'getDateWithPattern: pattern');
    return this.#get(TARGETS.date, key, fallback, { ...this.#settings, datePattern });
  }

  getValue(key: unknown, type?: unknown, fallback?: unknown): unknown {
    if (type === undefined) {
      const value = this.#values[this.#slot(key, fallback)];
      return fallback === undefined ? value : (value ?? fallback);
    }
    const name = typeNameOf(type);
    if (typeof name === 'string' && Object.hasOwn(TARGETS, name)) {
      return this.#get(TARGETS[name as keyof typeof TARGETS], key, fallback);
    }
    if (typeof name !== 'function' && !this.#settings.converters?.has(name)) {
      throw invalid(
        'getValue: type',
        `a class, a converter's name or one of ${Object.keys(TARGETS).join(', ')}`,
        type,
      );
    }
    return this.#get(customTarget(name), key, fallback);
  }

  getValues(): unknown[] {
    return this.#values.slice();
  }

  getFieldNames(): string[] {
    return this.#header.names.slice();
  }

  getFieldTypes(): unknown[] {
    return this.#values.map((value) =>
      value === null || value === undefined
        ? null
        : (Object.getPrototypeOf(value)?.constructor ?? Object),
    );
  }

  getFieldCount(): number {
    return this.#values.length;
  }

  size(): number {
    return this.#values.length;
  }

  hasFieldName(name: unknown): boolean {
    return this.#header.slotOf.has(checkString(name, 'hasFieldName: name'));
  }

  getId(): string {
    this.#id ??= randomUuid();
    return this.#id;
  }

  getTimestamp(): number {
    return this.#timestamp;
  }

  toTuple(Factory: unknown): unknown {
    const family = familyOf(Factory);
    if (!family) throw invalid('toTuple: the argument', 'a tuple factory', Factory);
    const type = family.own;
    const { fields } = type;
    const target = DTYPE_TARGETS[type.dtype];
    const tuple = blankTuple(family, Factory as TupleClass);
    for (let index = 0; index < fields.length; index++) {
      const field = fields[index]!;
      const value = this.#values[this.#slot(field, undefined)];
      if (value === null || value === undefined)
        throw new ConversionError(field, value, target.expected, 'it has no value');
      type.write(tuple, index, convert(field, value, target, this.#settings) as Scalar);
    }
    return tuple;
  }

  select(selector: unknown): ImmutableRecord {
    const { names } = this.#header;
    const slots = selectSlots(selector, names, this.#values);
    const header = sharedHeader(
      slots.map((slot) => names[slot]),
      'select',
    );
    return new ImmutableRecord(
      header,
      slots.map((slot) => this.#values[slot]),
      this.#settings,
    );
  }

  [Symbol.iterator](): IterableIterator<[string, unknown]> {
    return iterate(this.#values.length, (slot) => [this.#header.names[slot]!, this.#values[slot]]);
  }

  toJSON(): Properties {
    return Object.fromEntries(
      Array.from(this, ([name, value]) => [
        name,
        typeof value === 'bigint' ? String(value) : value,
      ]),
    );
  }

  toString(): string {
    return toText(this);
  }

  [INSPECT](_depth: number, options: InspectOptions, inspect: Inspect): string {
    return toSource(this, options, inspect);
  }
}

function checkSlot(key: unknown, size: number): number {
  if (typeof key !== 'number') throw invalid('record: the key', 'a name or an index', key);
  if (key < 0) throw outOfRange('record: the index', 'at least 0', key);
  return checkIndex(key, 'record: the index', size);
}

export class MutableRecord extends ImmutableRecord {
  readonly #header: Header;
  readonly #values: unknown[];

  constructor(names: readonly string[], values: unknown[], settings: Settings) {
    const header = new Header(names, 'buildMutable');
    super(header, values, settings);
    this.#header = header;
    this.#values = values;
  }

  setValue(key: unknown, value: unknown): this {
    const { slotOf } = this.#header;
    if (typeof key === 'string' && !slotOf.has(key)) this.#header.add([key], 'setValue');
    this.#values[typeof key === 'string' ? slotOf.get(key)! : checkSlot(key, this.#values.length)] =
      value;
    return this;
  }
}
