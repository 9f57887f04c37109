import { cached } from '../support/cache.ts';
import { invalid } from '../support/errors.ts';
import { fold, type NameKind } from './date-names.ts';

const MAX_PATTERN_LENGTH = 200;

export type Unit =
  | 'year'
  | 'shortYear'
  | 'month'
  | 'day'
  | 'dayOfYear'
  | 'weekday'
  | 'hour'
  | 'hour12'
  | 'period'
  | 'minute'
  | 'second'
  | 'millisecond'
  | 'offset';

/** A field of digits. A value outside `range` has the right shape, but is no date. */
export interface Digits {
  readonly unit: Unit;
  readonly digits: readonly [least: number, most: number];
  readonly range: readonly [least: number, most: number];
}

/** Text to be met as it is, folded; or a field. */
export type Piece = string | Digits | { readonly unit: NameKind } | { readonly unit: 'offset' };

const digits = (
  unit: Unit,
  least: number,
  most: number,
  range: Digits['range'] = [0, Infinity],
): Digits => ({ unit, digits: [least, most], range });

/** Unicode (LDML) pattern fields, each from the number of its letters. */
const FIELDS: readonly (readonly [field: RegExp, piece: (count: number) => Piece])[] = [
  [/^[yu]$/, () => digits('year', 1, 6)],
  [/^(?:yy|uu)$/, () => digits('shortYear', 2, 2)],
  [/^(?:yyyy|uuuu)$/, () => digits('year', 4, 4)],
  [/^[ML]{1,2}$/, (count) => digits('month', count, 2, [1, 12])],
  [/^[ML]{3,4}$/, () => ({ unit: 'month' })],
  [/^d{1,2}$/, (count) => digits('day', count, 2, [1, 31])],
  [/^(?:D|DDD)$/, (count) => digits('dayOfYear', count, 3, [1, 366])],
  [/^E{1,4}$/, () => ({ unit: 'weekday' })],
  [/^H{1,2}$/, (count) => digits('hour', count, 2, [0, 23])],
  [/^h{1,2}$/, (count) => digits('hour12', count, 2, [1, 12])],
  [/^a$/, () => ({ unit: 'period' })],
  [/^m{1,2}$/, (count) => digits('minute', count, 2, [0, 59])],
  [/^s{1,2}$/, (count) => digits('second', count, 2, [0, 59])],
  [/^SSS$/, () => digits('millisecond', 3, 3)],
  [/^S{1,9}$/, () => digits('millisecond', 1, 9)],
  [/^(?:X{1,3}|x{1,3}|Z{1,3}|Z{5})$/, () => ({ unit: 'offset' })],
];

const MINUTES = 'minutes after its hour (`mm`; `MM` is the month)';

/** A field that means nothing without another. The pattern is then a typo, or would need a guess. */
const NEEDS: readonly (readonly [present: RegExp, needed: RegExp, expected: string])[] = [
  [/^/, /[yu]/, 'a year'],
  [/d/, /[ML]/, 'a month beside its day (`MM`; `mm` is the minute)'],
  [/[HhmsSEa]/, /[dD]/, 'a day beside its time or weekday'],
  [/h/, /a/, '`a` beside `h` (`H` is the hour from 0 to 23)'],
  [/[ma]/, /[Hh]/, 'an hour beside `m` or `a` (`HH`; `MM` is the month)'],
  [/s/, /m/, MINUTES],
  [/S/, /s/, 'seconds before its fraction of one (`ss`; `SS` is the fraction)'],
];

export const datePatternOf: (pattern: string) => readonly Piece[] = cached((pattern) => {
  const refuse = (expected: string): Error => invalid('record: a date pattern', expected, pattern);
  if (pattern.length > MAX_PATTERN_LENGTH) {
    throw refuse(`at most ${MAX_PATTERN_LENGTH} characters long`);
  }
  let letters = '';
  const parts = pattern.matchAll(/([a-zA-Z])\1*|''|'((?:[^']|'')+)'|[^a-zA-Z']+|'/g);
  const pieces = Array.from(parts, ([text, letter, inQuotes]): Piece => {
    if (text === "'") throw refuse('one that closes its quotes');
    if (!letter) return fold((inQuotes ?? text).replaceAll("''", "'"));
    const [, piece] = FIELDS.find(([field]) => field.test(text)) ?? [];
    const hint = /^(?:Y+|DD)$/.test(text)
      ? `write ${text.toLowerCase()}`
      : 'put text in single quotes';
    if (!piece) throw refuse(`made of known fields, which ${text} is not (${hint})`);
    letters += letter;
    return piece(text.length);
  });
  for (const [present, needed, expected] of NEEDS) {
    if (present.test(letters) && !needed.test(letters)) throw refuse(`one with ${expected}`);
  }
  // `HH:MM` leaves no gap, and would be read whenever the minute happened to be the month.
  if (/M.*[Hh]M|[Hh]M.*M/.test(letters) && !letters.includes('m')) {
    throw refuse(`one with ${MINUTES}`);
  }
  return pieces;
});
