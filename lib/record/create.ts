import { classOf, invalid, outOfRange } from '../support/errors.ts';
import { isArrayLike } from '../support/validate.ts';
import { isRef, isTuple } from '../typed/model.ts';
import { isRecord, namedValuesOf } from '../value/structure.ts';
import { Header, sharedHeader } from './header.ts';
import { ImmutableRecord, MutableRecord } from './record.ts';
import { checkSettings, type Settings } from './settings.ts';
import type { RecordMaker } from './types.ts';

/** The names of a source, and a new array of its values. */
function readSource(
  source: unknown,
  subject: string,
): [names: readonly unknown[], values: unknown[]] {
  if (isTuple(source) || isRef(source) || isRecord(source)) {
    const { names, values } = namedValuesOf(source);
    return [names, values.slice()];
  }
  const kind = classOf(source);
  if (kind === 'Object' && !(Symbol.iterator in (source as object))) {
    return [Object.keys(source as object), Object.values(source as object)];
  }
  if (kind === 'Map' || kind === 'FormData' || kind === 'URLSearchParams') {
    const entries = [...(source as Map<unknown, unknown>)];
    return [entries.map(([name]) => name), entries.map(([, value]) => value)];
  }
  throw invalid(subject, 'an object, a Map, a form, a typed tuple or a record', source);
}

class Builder {
  readonly #header = new Header([], 'builder');
  readonly #values: unknown[] = [];
  readonly #settings: Settings;

  constructor(settings: Settings) {
    this.#settings = settings;
  }

  put(name: unknown, value: unknown): this {
    this.#header.add([name], 'put');
    this.#values.push(value);
    return this;
  }

  putAll(source: unknown): this {
    const [names, values] = readSource(source, 'putAll: source');
    this.#header.add(names, 'putAll');
    for (const value of values) this.#values.push(value);
    return this;
  }

  build(): ImmutableRecord {
    return new ImmutableRecord(
      sharedHeader(this.#header.names, 'build'),
      this.#values.slice(),
      this.#settings,
    );
  }

  buildMutable(): MutableRecord {
    return new MutableRecord(this.#header.names, this.#values.slice(), this.#settings);
  }
}

const statics = {
  of(...namesAndValues: unknown[]): ImmutableRecord {
    if (namesAndValues.length % 2 !== 0) {
      throw outOfRange(
        'record.of: the number of arguments',
        'even, a value for each name',
        namesAndValues.length,
      );
    }
    const [names, values] = [0, 1].map((parity) =>
      namesAndValues.filter((_, at) => at % 2 === parity),
    );
    return new ImmutableRecord(
      sharedHeader(names!, 'record.of'),
      values!,
      checkSettings(undefined),
    );
  },

  ofNamesAndValues(names: unknown, values: unknown, options?: unknown): ImmutableRecord {
    if (!Array.isArray(names)) throw invalid('ofNamesAndValues: names', 'an array', names);
    if (!isArrayLike(values)) throw invalid('ofNamesAndValues: values', 'an array-like', values);
    if (values.length !== names.length) {
      throw outOfRange(
        'ofNamesAndValues: the number of values',
        `${names.length}, as of names`,
        values.length,
      );
    }
    const header = sharedHeader(names, 'ofNamesAndValues');
    const copy = new Array<unknown>(names.length);
    for (let slot = 0; slot < copy.length; slot++) copy[slot] = values[slot];
    return new ImmutableRecord(header, copy, checkSettings(options));
  },

  builder(options?: unknown): Builder {
    return new Builder(checkSettings(options));
  },
};

/**
 * Named values of any types, in order, with getters that convert.
 *
 * @example
 * const row = record({ price: '1.234,5' }, { locale: 'de-DE' });
 * row.getDouble('price'); // => 1234.5
 */
export const record = Object.assign(function record(
  source: unknown,
  options?: unknown,
): ImmutableRecord {
  const [names, values] = readSource(source, 'record: source');
  return new ImmutableRecord(sharedHeader(names, 'record'), values, checkSettings(options));
}, statics) as unknown as RecordMaker;
