import { cached } from '../support/cache.ts';

// The other ways of typing digits and signs, which numbers and dates both take.

const UNUSUAL = /[^\0-\xff]/;
const DIRECTION_MARKS = /[\u061c\u200e\u200f]/g;
const FULL_WIDTH = /[\uff0b-\uff19]/g;
const MINUS_SIGNS = /[\u2010-\u2013\u2212]/g;

/** Text with no direction marks, and with ASCII for full-width digits and signs, and for dashes. */
export function withPlainSigns(text: string): string {
  if (!UNUSUAL.test(text)) return text;
  return text
    .replace(DIRECTION_MARKS, '')
    .replace(FULL_WIDTH, (wide) => wide.normalize('NFKC'))
    .replace(MINUS_SIGNS, '-');
}

export type Respell = (text: string) => string;

export const unchanged: Respell = (text) => text;

/** Gives what turns a locale's own digits into 0 to 9. */
export const latinDigitsFor: (locale: string) => Respell = cached((locale): Respell => {
  const format = new Intl.NumberFormat(locale);
  const digits = Array.from({ length: 10 }, (_, digit) => format.format(digit));
  if (digits[0] === '0') return unchanged;
  const anyDigit = new RegExp(digits.join('|'), 'g');
  return (text) => text.replace(anyDigit, (digit) => `${digits.indexOf(digit)}`);
});
