import { DateTime, FixedOffsetZone, IANAZone, type Zone } from 'luxon';
import { cached } from '../cache.ts';
import { invalid } from '../errors.ts';
import { isDate } from '../validate.ts';
import { Refusal } from './conversion-error.ts';
import { formatsOf } from './date-patterns.ts';

const MAX_TEXT_LENGTH = 1000;
/** luxon also reads a time alone, as today's. */
const BEGINS_WITH_DATE = /^(?:[+-]\d{6}|\d{4})(?:-\d{2,3}(?!\d)|-?W\d\d|\d{3,4}(?:[Tt]|$))/;

/** Reads a text in a zone that counts only if the text names none. */
type Parse = (zone: Zone) => DateTime;

export const zoneOf: (name: string) => Zone = cached((name) => {
  // luxon's own lookup also knows "system" and "local", which would make results vary.
  const fixed = /^(?:UTC)?(?:[+-](?:[01]?\d|2[0-3])(?::[0-5]\d)?)?$/i.test(name) && name !== '';
  if (fixed) return FixedOffsetZone.parseSpecifier(name.replace(/^[+-]/, 'UTC$&'));
  if (IANAZone.isValidZone(name)) return IANAZone.create(name);
  throw invalid(
    'record: timeZone',
    'an IANA name such as "Europe/Berlin", or an offset such as "+01:00"',
    name,
  );
});

/** Keyed by the locale, a space and the format. Everything is given, so luxon's settings have no say. */
const parserOf = cached((key) => {
  const space = key.indexOf(' ');
  const options = {
    locale: key.slice(0, space),
    numberingSystem: 'latn',
    outputCalendar: 'gregory',
  } as const;
  const tokens = key.slice(space + 1);
  const parser = DateTime.buildFormatParser(tokens, options);
  const twelveHours = tokens.replace(/'[^']*'/g, '').includes('h');
  return (text: string, zone: Zone): DateTime => {
    // luxon lets "13 AM" pass.
    const fields = twelveHours && DateTime.fromFormatExplain(text, tokens, options).matches;
    if (fields && Number(fields.h) > (fields.a ? 23 : 11)) return DateTime.invalid('no such hour');
    return DateTime.fromFormatParser(text, parser, { ...options, zone });
  };
});

function patternParse(text: string, pattern: string, locale: string): Parse {
  const formats = formatsOf(pattern);
  return (zone) => {
    let result!: DateTime;
    for (const { tokens, utc } of formats) {
      result = parserOf(`${locale} ${tokens}`)(text, utc ? FixedOffsetZone.utcInstance : zone);
      if (result.invalidReason !== 'unparsable') break;
    }
    return result;
  };
}

function isoParse(text: string): Parse {
  if (!BEGINS_WITH_DATE.test(text))
    throw new Refusal('it is not ISO 8601, such as 2024-01-31T08:00Z');
  return (zone) => DateTime.fromISO(text.replace(/(?<=\d) (?=\d)/, 'T'), { zone });
}

/** The instant at which clocks in the zone showed this time, if there is just one. */
function instantOf(wallClock: DateTime, zone: Zone): DateTime {
  const local = DateTime.fromObject(wallClock.toObject(), { zone });
  // A date alone means the start of its day, whenever that was.
  if (wallClock.equals(wallClock.startOf('day'))) return local.getPossibleOffsets()[0]!;
  if (local.hour !== wallClock.hour || local.minute !== wallClock.minute) {
    throw new Refusal(`clocks in ${zone.name} skipped that time`);
  }
  if (local.getPossibleOffsets().length > 1)
    throw new Refusal(`clocks in ${zone.name} showed that time twice`);
  return local;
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
  if (text.length > MAX_TEXT_LENGTH)
    throw new Refusal(`it is over ${MAX_TEXT_LENGTH} characters long`);
  const parse = pattern === undefined ? isoParse(text) : patternParse(text, pattern, locale);
  const first = parse(zone.isUniversal ? zone : FixedOffsetZone.utcInstance);
  if (!first.isValid) {
    const fits = first.invalidReason !== 'unparsable';
    throw new Refusal(
      fits ? 'there is no such date or time' : `it does not fit ${pattern ?? 'ISO 8601'}`,
    );
  }
  // A text that has its own offset gives the same instant in any zone.
  const settled = zone.isUniversal || +parse(FixedOffsetZone.instance(60)) === +first;
  return (settled ? first : instantOf(first, zone)).toJSDate();
}
