import type { Zone } from 'luxon';
import { invalid, quote } from '../support/errors.ts';
import {
  type Callback,
  checkFunction,
  checkOptions,
  checkString,
  isPlainObject,
} from '../support/validate.ts';
import { datePatternOf } from './date-patterns.ts';
import { zoneOf } from './dates.ts';
import { type NumberText, numberTextOf } from './number-text.ts';
import { typeNameOf } from './targets.ts';

/** A record's options, checked and looked up. */
export interface Settings {
  readonly locale: string;
  readonly timeZone: string;
  readonly datePattern: string | undefined;
  readonly numbers: NumberText;
  readonly zone: Zone;
  readonly converters: ReadonlyMap<unknown, Callback> | undefined;
}

const OPTIONS = ['locale', 'datePattern', 'timeZone', 'converters'];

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
  const {
    locale = 'en-US',
    timeZone = 'UTC',
    datePattern,
    converters,
  } = checkOptions(options, 'record', OPTIONS);
  const settings =
    latest !== undefined &&
    latest.locale === locale &&
    latest.timeZone === timeZone &&
    latest.datePattern === datePattern
      ? latest
      : lookUp(
          checkString(locale, 'record: locale'),
          checkString(timeZone, 'record: timeZone'),
          datePattern,
        );
  latest = settings;
  return converters === undefined
    ? settings
    : { ...settings, converters: checkConverters(converters) };
}

function lookUp(locale: string, timeZone: string, datePattern: unknown): Settings {
  return {
    locale,
    timeZone,
    datePattern:
      datePattern === undefined ? undefined : checkDatePattern(datePattern, 'record: datePattern'),
    numbers: numberTextOf(locale),
    zone: zoneOf(timeZone),
    converters: undefined,
  };
}

export function checkDatePattern(pattern: unknown, subject: string): string {
  datePatternOf(checkString(pattern, subject));
  return pattern as string;
}
