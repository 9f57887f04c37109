import { invalid, outOfRange } from '../support/errors.ts';
import { keepFromVue, makerOf } from '../support/members.ts';
import { isArrayLike } from '../support/validate.ts';
import { isRecord } from '../value/structure.ts';
import { Header, sharedHeader } from './header.ts';
import { checkCells, createReader } from './reader.ts';
import { ImmutableRecord, MutableRecord } from './record.ts';
import { checkSettings, type Settings } from './settings.ts';
import { type Entries, entriesOf } from './sources.ts';
import type { RecordMaker } from './types.ts';

function checkSource(source: unknown, subject: string): Entries {
  const entries = entriesOf(source);
  if (entries) return entries;
  throw invalid(subject, 'an object, a Map, a form, a typed tuple or a record', source);
}

class Builder {
  readonly #header: Header;
  readonly #cells: unknown[] = [];
  readonly #settings: Settings;

  constructor(settings: Settings) {
    this.#header = new Header([], 'builder', settings.loose);
    this.#settings = settings;
  }

  put(name: unknown, value: unknown): this {
    this.#header.add([name], 'put');
    this.#cells.push(value);
    return this;
  }

  putAll(source: unknown): this {
    const { names, values } = checkSource(source, 'putAll: source');
    this.#header.add(names, 'putAll');
    for (const value of values) this.#cells.push(value);
    return this;
  }

  build(): ImmutableRecord {
    const header = sharedHeader(this.#header.names, 'build', this.#settings.loose);
    return new ImmutableRecord(header, this.#header.pick(this.#cells), this.#settings);
  }

  buildMutable(): MutableRecord {
    const header = new Header(this.#header.names, 'buildMutable', this.#settings.loose);
    return new MutableRecord(header, this.#header.pick(this.#cells), this.#settings);
  }
}
keepFromVue(Builder);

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
    const settings = checkSettings(options);
    const header = sharedHeader(names, 'ofNamesAndValues', settings.loose);
    if (values.length !== names.length) {
      checkCells(header, values, 'ofNamesAndValues: the number of values');
    }
    return new ImmutableRecord(header, header.pick(values), settings);
  },

  reader(names: unknown, options?: unknown): object {
    if (!Array.isArray(names)) throw invalid('reader: names', 'an array', names);
    const settings = checkSettings(options);
    return createReader(new Header(names, 'reader', settings.loose), settings);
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
export const record = makerOf(
  isRecord,
  Object.assign(function record(source: unknown, options?: unknown): ImmutableRecord {
    const { names, values } = checkSource(source, 'record: source');
    const settings = checkSettings(options);
    const header = sharedHeader(names, 'record', settings.loose);
    return new ImmutableRecord(header, header.pick(values), settings);
  }, statics),
) as unknown as RecordMaker;
