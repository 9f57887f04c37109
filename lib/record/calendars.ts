import { cached } from '../support/cache.ts';
import { Refusal } from './conversion-error.ts';
import { DEFAULT_LOCALE } from './locales.ts';

// Only Gregorian dates are read. Where people count years otherwise, theirs must not pass for ours.

/** The Gregorian years between which nearly all dates in data lie. */
const USUAL_YEARS = [1850, 2150];

interface Calendar {
  readonly name: string;
  /** What it calls the usual years. */
  readonly first: number;
  readonly last: number;
}

/** The locale's own calendar, or `null` if that is the Gregorian one. */
const otherCalendarOf: (locale: string) => Calendar | null = cached((locale) => {
  if (locale === DEFAULT_LOCALE) return null;
  const { calendar } = new Intl.DateTimeFormat(locale).resolvedOptions();
  if (calendar === 'gregory' || calendar === 'iso8601') return null;
  const format = new Intl.DateTimeFormat('en', { calendar, era: 'short', year: 'numeric' });
  const [first, last] = USUAL_YEARS.map((year) => {
    const parts = format.formatToParts(Date.UTC(year, 6));
    const textOf = (type: RegExp): string | undefined =>
      parts.find((part) => type.test(part.type))?.value;
    return { era: textOf(/^era$/), year: Number(textOf(/^(?:year|relatedYear)$/)) };
  });
  // A new era counts from 1 again.
  return { name: calendar, first: first!.era === last!.era ? first!.year : 1, last: last!.year };
});

/** `year` is `undefined` for one of two digits, which fits any calendar. */
export function checkGregorian(year: number | undefined, locale: string): void {
  const calendar = otherCalendarOf(locale);
  if (!calendar || (year !== undefined && (year < calendar.first || year > calendar.last))) return;
  const tag = new Intl.Locale(locale, { calendar: 'gregory' });
  throw new Refusal(
    `its year may be one of the ${calendar.name} calendar, which is not read (if it is Gregorian, name the locale ${tag})`,
  );
}
