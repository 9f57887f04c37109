import { invalid } from '../support/errors.ts';

export const DEFAULT_LOCALE = 'en-US';
const MAX_LOCALE_LENGTH = 255;

function isListed(locale: string): boolean {
  try {
    return (
      locale.length <= MAX_LOCALE_LENGTH && Intl.NumberFormat.supportedLocalesOf(locale).length > 0
    );
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    return false;
  }
}

/** Chromium lists locales whose data it leaves out. They get that of no language, where January is M01. */
function lacksData(locale: string): boolean {
  const options = { month: 'long', calendar: 'gregory', timeZone: 'UTC' } as const;
  return new Intl.DateTimeFormat(locale, options).format(0) === 'M01';
}

/** For a locale that it does not have, Intl would quietly take the marks of another. */
export function checkLocale(locale: string): void {
  const subject = 'record: locale';
  if (!isListed(locale)) {
    throw invalid(subject, 'a language tag that Intl knows, such as "de-DE"', locale);
  }
  // The first date format of a program takes milliseconds to make, and most need none.
  if (locale !== DEFAULT_LOCALE && lacksData(locale)) {
    const expected = 'one whose data this runtime has (name another that writes numbers alike)';
    throw invalid(subject, expected, locale);
  }
}
