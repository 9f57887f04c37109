import { DateTime, FixedOffsetZone, IANAZone, type Zone } from 'luxon';
import { cached } from '../support/cache.ts';
import { invalid } from '../support/errors.ts';
import { isDate } from '../support/validate.ts';
import { Refusal } from './conversion-error.ts';
import { datePatternOf, OFFSET } from './date-patterns.ts';

const MAX_TEXT_LENGTH = 1000;
/** luxon also reads a time alone, as today's. */
const ISO_DATE = '(?:[+-]\\d{6}|\\d{4})(?:-\\d\\d(?:-\\d\\d)?|-?W\\d\\d(?:-?\\d)?|-?\\d{3}|\\d{4})';
const ISO = new RegExp(`^(${ISO_DATE})(?:[T ]([\\d:.,]+${OFFSET}?)(?:\\[(.+)\\])?)?$`, 'i');

/** What a text without an offset is read in. It is told from UTC by identity. */
const WALL_CLOCK: Zone = Reflect.construct(FixedOffsetZone, [0]);

interface Parsed {
  readonly time: DateTime;
  readonly hasTime: boolean;
  /** Named in the text. */
  readonly zone?: Zone | undefined;
}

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
const parserOf = cached((key: string) => {
  const space = key.indexOf(' ');
  const options = {
    locale: key.slice(0, space),
    numberingSystem: 'latn',
    outputCalendar: 'gregory',
  } as const;
  const parser = DateTime.buildFormatParser(key.slice(space + 1), options);
  return (text: string): DateTime =>
    DateTime.fromFormatParser(text, parser, { ...options, zone: WALL_CLOCK, setZone: true });
});

function parseByPattern(text: string, pattern: string, locale: string): Parsed {
  const { tokens, hasTime, prepare } = datePatternOf(pattern);
  const prepared = prepare(text);
  if (prepared === undefined) throw new Refusal(`it does not fit ${pattern}`);
  return { time: parserOf(`${locale} ${tokens}`)(prepared), hasTime };
}

function parseIso(text: string): Parsed {
  const [, date, clock, zoneName] = ISO.exec(text) ?? [];
  if (!date) throw new Refusal('it is not ISO 8601, such as 2024-01-31T08:00Z');
  const time = DateTime.fromISO(clock ? `${date}T${clock}` : date, {
    zone: WALL_CLOCK,
    setZone: true,
  });
  return {
    time,
    hasTime: clock !== undefined,
    zone: zoneName === undefined ? undefined : zoneOf(zoneName),
  };
}

/** The instant at which clocks in the zone showed this time, if there is just one. */
function instantOf({ time, hasTime }: Parsed, zone: Zone): DateTime {
  const local = DateTime.fromObject(time.toObject(), { zone });
  if (zone.isUniversal) return local;
  // A date alone means the start of its day, whenever that was.
  const shown = hasTime ? local.hour === time.hour && local.minute === time.minute : true;
  if (!shown || local.day !== time.day)
    throw new Refusal(`clocks in ${zone.name} skipped that time`);
  const instants = local.getPossibleOffsets();
  if (hasTime && instants.length > 1)
    throw new Refusal(`clocks in ${zone.name} showed that time twice`);
  return instants[0]!;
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
  const parsed = pattern === undefined ? parseIso(text) : parseByPattern(text, pattern, locale);
  const { time } = parsed;
  if (!time.isValid) {
    const fits = time.invalidReason !== 'unparsable';
    throw new Refusal(
      fits ? 'there is no such date or time' : `it does not fit ${pattern ?? 'ISO 8601'}`,
    );
  }
  return (time.zone === WALL_CLOCK ? instantOf(parsed, parsed.zone ?? zone) : time).toJSDate();
}
