import { invalid, outOfRange } from '../support/errors.ts';
import { INSPECT, type Inspect, type InspectOptions } from '../support/inspect.ts';
import { iterate } from '../support/iterator.ts';
import { KIND, type Kind, NAMED, type NamedSource } from '../support/protocol.ts';
import { checkIndex, checkString, type Properties } from '../support/validate.ts';
import { blankTuple, familyOf } from '../typed/constructor.ts';
import type { Scalar } from '../typed/dtypes.ts';
import type { TupleClass } from '../typed/subclass.ts';
import { toSource, toText } from '../value/print.ts';
import { type NamedValues, RECORD_CONTENTS } from '../value/structure.ts';
import { Contents } from './contents.ts';
import { ConversionError, Refusal } from './conversion-error.ts';
import { convert, isBlank } from './convert.ts';
import { type Header, sharedHeader } from './header.ts';
import { jsonMaker } from './json.ts';
import { selectSlots } from './select/select.ts';
import { checkDatePattern, Settings } from './settings.ts';
import { entriesOf } from './sources.ts';
import {
  customTarget,
  DTYPE_TARGETS,
  isBuiltIn,
  TARGETS,
  type Target,
  trueWhen,
  typeNameOf,
} from './targets.ts';

/** -1 for an unknown name that a default covers. */
function slotOf({ header, values }: Contents, key: unknown, fallback: unknown): number {
  if (typeof key !== 'string') return checkSlot(key, values.length);
  const slot = header.find(key) ?? -1;
  if (slot < 0 && fallback === undefined) throw header.unknownName('record: the name', key);
  return slot;
}

function get(
  { contents }: ImmutableRecord,
  target: Target,
  key: unknown,
  fallback: unknown,
  settings = contents.settings,
): unknown {
  const slot = slotOf(contents, key, fallback);
  const value = slot < 0 ? null : (contents.values[slot] ?? null);
  if (fallback !== undefined && (value === null || isBlank(value))) return fallback;
  return value === null
    ? target.zero
    : convert(contents.header.names[slot]!, value, target, settings);
}

/** A nested object as a record. Only `getRecord` asks for it, and no converter has its name. */
function nestedTarget(settings: Settings): Target {
  const convert = (value: unknown): ImmutableRecord => {
    const source = entriesOf(value);
    if (!source) throw new Refusal('it has no named fields');
    const header = sharedHeader(source.names, 'getRecord', settings.loose);
    return new ImmutableRecord(header, header.pick(source.values), settings);
  };
  return { name: undefined, expected: 'a record', zero: null, takesBlank: false, convert };
}

/** It has no private member, which a proxy or a clone of it would lack. */
export class ImmutableRecord {
  readonly contents: Contents;

  constructor(header: Header, values: unknown[], settings: Settings) {
    this.contents = new Contents(header, values, settings);
  }

  get [KIND](): Kind {
    return 'record';
  }

  [RECORD_CONTENTS](): NamedValues {
    const { header, values } = this.contents;
    return { names: header.names, slotOf: header.slotOf, values };
  }

  [NAMED](): NamedSource {
    const { header, values } = this.contents;
    return { names: header.names, get: (name) => values[header.find(name) ?? -1] };
  }

  getBoolean(key: unknown, trueValueOrFallback?: unknown, fallback?: unknown): unknown {
    return typeof trueValueOrFallback === 'string'
      ? get(this, trueWhen(trueValueOrFallback), key, fallback)
      : get(this, TARGETS.boolean, key, trueValueOrFallback);
  }

  getByte(key: unknown, fallback?: unknown): unknown {
    return get(this, TARGETS.byte, key, fallback);
  }

  getChar(key: unknown, fallback?: unknown): unknown {
    return get(this, TARGETS.char, key, fallback);
  }

  getShort(key: unknown, fallback?: unknown): unknown {
    return get(this, TARGETS.short, key, fallback);
  }

  getInt(key: unknown, fallback?: unknown): unknown {
    return get(this, TARGETS.int, key, fallback);
  }

  getLong(key: unknown, fallback?: unknown): unknown {
    return get(this, TARGETS.long, key, fallback);
  }

  getFloat(key: unknown, fallback?: unknown): unknown {
    return get(this, TARGETS.float, key, fallback);
  }

  getDouble(key: unknown, fallback?: unknown): unknown {
    return get(this, TARGETS.double, key, fallback);
  }

  getString(key: unknown, fallback?: unknown): unknown {
    return get(this, TARGETS.string, key, fallback);
  }

  getRawString(key: unknown, fallback?: unknown): unknown {
    return get(this, TARGETS.rawString, key, fallback);
  }

  getBigDecimal(key: unknown, fallback?: unknown): unknown {
    return get(this, TARGETS.bigDecimal, key, fallback);
  }

  getDate(key: unknown, fallback?: unknown): unknown {
    return get(this, TARGETS.date, key, fallback);
  }

  getDateWithPattern(key: unknown, pattern: unknown, fallback?: unknown): unknown {
    const datePattern = checkDatePattern(pattern, 'getDateWithPattern: pattern');
    return get(
      this,
      TARGETS.date,
      key,
      fallback,
      new Settings({ ...this.contents.settings, datePattern }),
    );
  }

  getRecord(key: unknown, fallback?: unknown): unknown {
    return get(this, nestedTarget(this.contents.settings), key, fallback);
  }

  getValue(key: unknown, type?: unknown, fallback?: unknown): unknown {
    if (type === undefined) {
      const value = this.contents.values[slotOf(this.contents, key, fallback)];
      return fallback === undefined ? value : (value ?? fallback);
    }
    const name = typeNameOf(type);
    if (isBuiltIn(name)) return get(this, TARGETS[name], key, fallback);
    if (typeof name !== 'function' && !this.contents.settings.converters?.has(name)) {
      throw invalid(
        'getValue: type',
        `a class, a converter's name or one of ${Object.keys(TARGETS).join(', ')}`,
        type,
      );
    }
    return get(this, customTarget(name), key, fallback);
  }

  getValues(): unknown[] {
    return this.contents.values.slice();
  }

  getFieldNames(): string[] {
    return this.contents.header.names.slice();
  }

  getFieldTypes(): unknown[] {
    return this.contents.values.map((value) =>
      value === null || value === undefined
        ? null
        : (Object.getPrototypeOf(value)?.constructor ?? Object),
    );
  }

  getFieldCount(): number {
    return this.contents.values.length;
  }

  size(): number {
    return this.contents.values.length;
  }

  hasFieldName(name: unknown): boolean {
    return this.contents.header.find(checkString(name, 'hasFieldName: name')) !== undefined;
  }

  getId(): string {
    return this.contents.id;
  }

  getTimestamp(): number {
    return this.contents.time;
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
      const value = this.contents.values[slotOf(this.contents, field, undefined)];
      if (value === null || value === undefined) {
        throw new ConversionError(field, value, target.expected, 'it has no value');
      }
      type.write(tuple, index, convert(field, value, target, this.contents.settings) as Scalar);
    }
    return tuple;
  }

  select(selector: unknown): ImmutableRecord {
    const { names } = this.contents.header;
    const slots = selectSlots(selector, names, this.contents.values);
    const header = sharedHeader(
      slots.map((slot) => names[slot]),
      'select',
      this.contents.settings.loose,
    );
    return new ImmutableRecord(
      header,
      slots.map((slot) => this.contents.values[slot]),
      this.contents.settings,
    );
  }

  [Symbol.iterator](): IterableIterator<[string, unknown]> {
    return iterate(this.contents.values.length, (slot) => [
      this.contents.header.names[slot]!,
      this.contents.values[slot],
    ]);
  }

  toJSON(): Properties {
    const toJson = jsonMaker();
    return Object.fromEntries(Array.from(this, ([name, value]) => [name, toJson(value)]));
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
  setValue(key: unknown, value: unknown): this {
    const { header, values } = this.contents;
    if (typeof key === 'string' && header.find(key) === undefined) header.add([key], 'setValue');
    values[slotOf(this.contents, key, undefined)] = value;
    return this;
  }
}
