import type { Zone } from 'luxon';
import { invalid, quote } from '../support/errors.ts';
import {
  type Callback,
  checkBoolean,
  checkFunction,
  checkOptions,
  checkString,
  isPlainObject,
} from '../support/validate.ts';
import { datePatternOf } from './date-patterns.ts';
import { DEFAULT_LOCALE } from './locales.ts';
import { type NumberText, numberTextOf } from './number-text.ts';
import { foldWord, typeNameOf } from './targets.ts';
import { zoneOf } from './zones.ts';

interface Options {
  readonly locale: string;
  readonly timeZone: string;
  readonly datePattern: string | undefined;
  readonly loose: boolean;
  readonly nonFinite: boolean;
  readonly booleans: ReadonlyMap<string, boolean> | undefined;
  readonly converters: ReadonlyMap<unknown, Callback> | undefined;
}

let latestNumbers: NumberText | undefined;

/** A record's options, checked. They are plain data, which compares and clones well. */
export class Settings {
  readonly locale: string;
  readonly timeZone: string;
  readonly datePattern: string | undefined;
  readonly loose: boolean;
  readonly nonFinite: boolean;
  readonly booleans: Options['booleans'];
  readonly converters: Options['converters'];

  constructor(options: Options) {
    this.locale = options.locale;
    this.timeZone = options.timeZone;
    this.datePattern = options.datePattern;
    this.loose = options.loose;
    this.nonFinite = options.nonFinite;
    this.booleans = options.booleans;
    this.converters = options.converters;
  }

  get numbers(): NumberText {
    if (this.locale !== latestNumbers?.locale) latestNumbers = numberTextOf(this.locale);
    return latestNumbers!;
  }

  get zone(): Zone {
    return zoneOf(this.timeZone);
  }
}

const OPTIONS = [
  'locale',
  'datePattern',
  'timeZone',
  'converters',
  'names',
  'nonFinite',
  'booleans',
];

function checkBooleans(given: unknown): Options['booleans'] {
  if (given === undefined) return undefined;
  const lists = checkOptions(given, 'record: booleans', ['true', 'false']);
  const meanings = new Map([
    ['true', true],
    ['false', false],
  ]);
  for (const meaning of [true, false]) {
    const subject = `record: booleans.${meaning}`;
    const words = lists[`${meaning}`] ?? [];
    if (!Array.isArray(words)) throw invalid(subject, 'an array of strings', words);
    for (const word of words) {
      const folded = foldWord(checkString(word, `${subject}: a word`));
      if (meanings.get(folded) === !meaning) {
        throw invalid(`${subject}: a word`, `one that does not mean ${!meaning} too`, word);
      }
      meanings.set(folded, meaning);
    }
  }
  meanings.delete('true');
  meanings.delete('false');
  return meanings;
}

function checkConverters(converters: unknown): Settings['converters'] {
  if (converters === undefined) return undefined;
  if (!isPlainObject(converters) && !(converters instanceof Map)) {
    throw invalid('record: converters', 'a plain object or a Map of functions', converters);
  }
  const entries: [unknown, unknown][] =
    converters instanceof Map ? [...converters] : Object.entries(converters);
  return new Map(
    entries.map(([type, convert]) => [
      typeNameOf(type),
      checkFunction(convert, `record: converter ${quote(type)}`),
    ]),
  );
}

/** Rows come one after another with the same options. */
let latest: Settings | undefined;

export function checkSettings(options: unknown): Settings {
  const given = checkOptions(options, 'record', OPTIONS);
  const {
    locale = DEFAULT_LOCALE,
    timeZone = 'UTC',
    datePattern,
    names = 'exact',
    nonFinite = false,
  } = given;
  if (names !== 'exact' && names !== 'loose') {
    throw invalid('record: names', '"exact" or "loose"', names);
  }
  const loose = names === 'loose';
  if (
    latest?.locale !== locale ||
    latest!.timeZone !== timeZone ||
    latest!.datePattern !== datePattern ||
    latest!.loose !== loose ||
    latest!.nonFinite !== nonFinite
  ) {
    numberTextOf(checkString(locale, 'record: locale'));
    zoneOf(checkString(timeZone, 'record: timeZone'));
    latest = new Settings({
      locale: locale as string,
      timeZone: timeZone as string,
      datePattern:
        datePattern === undefined
          ? undefined
          : checkDatePattern(datePattern, 'record: datePattern'),
      loose,
      nonFinite: checkBoolean(nonFinite, 'record: nonFinite'),
      booleans: undefined,
      converters: undefined,
    });
  }
  const { converters, booleans } = given;
  if (converters === undefined && booleans === undefined) return latest!;
  return new Settings({
    ...latest!,
    booleans: checkBooleans(booleans),
    converters: checkConverters(converters),
  });
}

export function checkDatePattern(pattern: unknown, subject: string): string {
  datePatternOf(checkString(pattern, subject));
  return pattern as string;
}
