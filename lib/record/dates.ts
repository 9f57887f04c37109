import { DateTime, FixedOffsetZone, Settings, type Zone } from 'luxon';
import { isDate } from '../support/validate.ts';
import { Refusal } from './conversion-error.ts';
import type { Unit } from './date-patterns.ts';
import { type DateFields, fieldsIn, OFFSET } from './date-text.ts';
import { instantOf, zoneOf } from './zones.ts';

/** A two-digit year up to this is in the 2000s. */
const LAST_SHORT_YEAR = 60;
const MAX_TEXT_LENGTH = 1000;
/** luxon also reads a time alone, as today's. */
const ISO_DATE = '(?:[+-]\\d{6}|\\d{4})(?:-\\d\\d(?:-\\d\\d)?|-?W\\d\\d(?:-?\\d)?|-?\\d{3}|\\d{4})';
const ISO = new RegExp(`^(${ISO_DATE})(?:[T ]([\\d:.,]+${OFFSET}?)(?:\\[(.+)\\])?)?$`, 'i');

/** What a text without an offset is read in. It is told from UTC by identity. */
const WALL_CLOCK: Zone = Reflect.construct(FixedOffsetZone, [0]);

interface Parsed {
  /** The time that the text shows, as if it were UTC. */
  readonly shown: number;
  readonly hasTime: boolean;
  /** Given in the text, in minutes. */
  readonly offset: number | undefined;
  readonly zone?: Zone | undefined;
}

const noSuchDate = (): Refusal => new Refusal('there is no such date or time');

/** Every field of the text must be true of the result, which also catches February 31. */
function fromFields(fields: DateFields): Parsed {
  const {
    shortYear = 0,
    hour12,
    period = 0,
    dayOfYear,
    minute = 0,
    second = 0,
    millisecond = 0,
  } = fields;
  const {
    year = shortYear + (shortYear > LAST_SHORT_YEAR ? 1900 : 2000),
    month = 1,
    day = 1,
  } = fields;
  const { hour = hour12 === undefined ? undefined : (hour12 % 12) + 12 * period } = fields;
  const date = new Date(0);
  date.setUTCFullYear(year, dayOfYear ? 0 : month - 1, dayOfYear ?? day);
  date.setUTCHours(hour ?? 0, minute, second, millisecond);
  const actual: DateFields = {
    shortYear: year % 100,
    month: date.getUTCMonth() + 1,
    day: date.getUTCDate(),
    weekday: date.getUTCDay(),
    hour12: date.getUTCHours() % 12 || 12,
    period: Math.floor(date.getUTCHours() / 12),
  };
  const agrees = (unit: string): boolean =>
    (fields[unit as Unit] ?? actual[unit as Unit]) === actual[unit as Unit];
  if (date.getUTCFullYear() !== year || !Object.keys(actual).every(agrees)) throw noSuchDate();
  return { shown: date.getTime(), hasTime: hour !== undefined, offset: fields.offset };
}

function zoneInText(name: string): Zone {
  try {
    return zoneOf(name);
  } catch (error) {
    throw new Refusal((error as Error).message);
  }
}

function parseIso(text: string): Parsed {
  const [, date, clock, zoneName] = ISO.exec(text) ?? [];
  if (!date) throw new Refusal('it is not ISO 8601, such as 2024-01-31T08:00Z');
  let time: DateTime;
  try {
    time = DateTime.fromISO(clock ? `${date}T${clock}` : date, { zone: WALL_CLOCK, setZone: true });
  } catch (error) {
    // A program may have told luxon to throw.
    throw Settings.throwOnInvalid ? noSuchDate() : error;
  }
  if (!time.isValid) {
    throw time.invalidReason === 'unparsable'
      ? new Refusal('it does not fit ISO 8601')
      : noSuchDate();
  }
  return {
    shown: time.toMillis() + time.offset * 60_000,
    hasTime: clock !== undefined,
    offset: time.zone === WALL_CLOCK ? undefined : time.offset,
    zone: zoneName === undefined ? undefined : zoneInText(zoneName),
  };
}

export function toDate(
  value: unknown,
  pattern: string | undefined,
  locale: string,
  zone: Zone,
): Date {
  if (isDate(value)) {
    if (Number.isNaN(value.getTime())) throw new Refusal('it is an invalid Date');
    return new Date(value.getTime());
  }
  if (typeof value !== 'string' && !(pattern && Number.isInteger(value))) {
    throw new Refusal('it is neither a Date nor text (a converter can say what a number counts)');
  }
  const text = String(value).trim();
  if (text.length > MAX_TEXT_LENGTH) {
    throw new Refusal(`it is over ${MAX_TEXT_LENGTH} characters long`);
  }
  const parsed =
    pattern === undefined ? parseIso(text) : fromFields(fieldsIn(text, pattern, locale));
  const { shown, hasTime, offset } = parsed;
  const date = new Date(
    offset === undefined ? instantOf(shown, hasTime, parsed.zone ?? zone) : shown - offset * 60_000,
  );
  if (Number.isNaN(date.getTime())) throw noSuchDate();
  return date;
}
