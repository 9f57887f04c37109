import { DateTime, FixedOffsetZone, Settings, type Zone } from 'luxon';
import { isDate } from '../support/validate.ts';
import { checkGregorian } from './calendars.ts';
import { latinDigitsFor, withPlainSigns } from './characters.ts';
import { Refusal } from './conversion-error.ts';
import type { Unit } from './date-patterns.ts';
import { type DateFields, fieldsIn, OFFSET } from './date-text.ts';
import { checkOffset, DAY, instantOf, zoneOf } from './zones.ts';

/** A two-digit year up to this is in the 2000s. */
const LAST_SHORT_YEAR = 60;
const MAX_TEXT_LENGTH = 1000;
/** luxon also reads a time alone, as today's. */
const ISO_DATE = '([+-]\\d{6}|\\d{4})(?:-\\d\\d(?:-\\d\\d)?|-?W\\d\\d(?:-?\\d)?|-?\\d{3}|\\d{4})';
const ISO = new RegExp(`^(${ISO_DATE})(?:[T ]([\\d:.,]+${OFFSET}?)(?:\\[(.+)\\])?)?$`, 'i');
/** By RFC 9557, these give the instant and say nothing of the local offset. */
const NO_LOCAL_OFFSET = /(?:Z|-00(?::?00)?)$/i;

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
function fromFields(fields: DateFields, locale: string): Parsed {
  checkGregorian(fields.year, locale);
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

function luxonTime(text: string): DateTime {
  let time: DateTime;
  try {
    time = DateTime.fromISO(text, { zone: WALL_CLOCK, setZone: true });
  } catch (error) {
    // A program may have told luxon to throw.
    throw Settings.throwOnInvalid ? noSuchDate() : error;
  }
  if (time.isValid) return time;
  throw time.invalidReason === 'unparsable'
    ? new Refusal('it does not fit ISO 8601')
    : noSuchDate();
}

function parseIso(text: string, locale: string): Parsed {
  const [, date, year, clock, zoneName] = ISO.exec(latinDigitsFor(locale)(text)) ?? [];
  if (!date) throw new Refusal('it is not ISO 8601, such as 2024-01-31T08:00Z');
  checkGregorian(Number(year), locale);
  // luxon loses the day that 24:00 adds, in the years 0 to 99.
  const endsDay = clock?.startsWith('24');
  const time = luxonTime(clock ? `${date}T${endsDay ? `00${clock.slice(2)}` : clock}` : date);
  if (endsDay && time.minute + time.second + time.millisecond > 0) throw noSuchDate();
  const instant = time.toMillis() + (endsDay ? DAY : 0);
  const offset = time.zone === WALL_CLOCK ? undefined : time.offset;
  const zone = zoneName === undefined ? undefined : zoneInText(zoneName);
  if (zone && offset !== undefined && !NO_LOCAL_OFFSET.test(clock!)) {
    checkOffset(offset, instant, zone);
  }
  return { shown: instant + time.offset * 60_000, hasTime: clock !== undefined, offset, zone };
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
  const given = String(value).trim();
  if (given.length > MAX_TEXT_LENGTH) {
    throw new Refusal(`it is over ${MAX_TEXT_LENGTH} characters long`);
  }
  // A direction mark may hide spaces from the first trim.
  const text = withPlainSigns(given).trim();
  const parsed =
    pattern === undefined
      ? parseIso(text, locale)
      : fromFields(fieldsIn(text, pattern, locale), locale);
  const { shown, hasTime, offset } = parsed;
  const date = new Date(
    offset === undefined ? instantOf(shown, hasTime, parsed.zone ?? zone) : shown - offset * 60_000,
  );
  if (Number.isNaN(date.getTime())) throw noSuchDate();
  return date;
}
