import { cached } from '../support/cache.ts';
import { invalid } from '../support/errors.ts';

const MAX_PATTERN_LENGTH = 200;
/** A two-digit year up to this is in the 2000s. */
const LAST_SHORT_YEAR = 60;

export const OFFSET = '(?:Z|[+-](?:0\\d|1[0-8])(?::?[0-5]\\d)?)';
/** Some languages write a month with its number in it. */
const NAME = '\\d{0,2}\\D{1,40}?\\d{0,2}?';

/** A field of a pattern: what its text must look like, and how luxon is to read it. */
interface Piece {
  readonly shape: string;
  readonly token: string;
  readonly rewrite: (text: string) => string;
}

const fullYear = (text: string): string => (Number(text) > LAST_SHORT_YEAR ? '19' : '20') + text;
const fullOffset = (text: string): string =>
  text.length === 1 ? '+00:00' : `${text.slice(0, 3)}:${text.length > 3 ? text.slice(-2) : '00'}`;

/**
 * Unicode (LDML) pattern fields. luxon's letters often mean other things, and it lets "13 PM", a
 * three-digit `yy` and an offset of 99 hours pass, so each field also has a shape.
 */
const FIELDS: readonly (readonly [
  field: RegExp,
  shape: string,
  token?: string,
  rewrite?: (text: string) => string,
])[] = [
  [/^[yu]$/, '\\d{1,6}', 'y'],
  [/^(?:yy|uu)$/, '\\d\\d', 'yyyy', fullYear],
  [/^(?:yyyy|uuuu)$/, '\\d{4}', 'yyyy'],
  [/^[MLdms]$/, '\\d\\d?'],
  [/^([MLdms])\1$/, '\\d\\d'],
  [/^(?:M{3,4}|L{3,4}|EEEE|a)$/, NAME],
  [/^E{1,3}$/, NAME, 'EEE'],
  [/^D$/, '\\d{1,3}', 'o'],
  [/^DDD$/, '\\d{3}', 'ooo'],
  [/^H$/, '2[0-3]|[01]?\\d'],
  [/^HH$/, '2[0-3]|[01]\\d'],
  [/^h$/, '1[0-2]|0?[1-9]'],
  [/^hh$/, '1[0-2]|0[1-9]'],
  [/^SSS$/, '\\d{3}'],
  [/^S{1,9}$/, '\\d{1,9}', 'u'],
  [/^(?:X{1,3}|x{1,3}|Z{1,3}|Z{5})$/, OFFSET, 'ZZ', fullOffset],
];

/** A field that means nothing without another. luxon would take the missing one from the clock. */
const NEEDS: readonly (readonly [present: RegExp, needed: RegExp, expected: string])[] = [
  [/^/, /[yu]/, 'a year'],
  [/d/, /[ML]/, 'a month beside its day'],
  [/[HhmsSE]/, /[dD]/, 'a day beside its time or weekday'],
  [/h/, /a/, '`a` beside `h` (`H` is the hour from 0 to 23)'],
];

export interface DatePattern {
  /** The luxon format. */
  readonly tokens: string;
  readonly hasTime: boolean;
  /** The text for that format; `undefined` if it does not fit the pattern. */
  prepare(text: string): string | undefined;
}

const asShape = (text: string): string =>
  text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&').replace(/\s/g, '\\s');

export const datePatternOf: (pattern: string) => DatePattern = cached((pattern) => {
  const refuse = (expected: string): Error => invalid('record: a date pattern', expected, pattern);
  if (pattern.length > MAX_PATTERN_LENGTH)
    throw refuse(`at most ${MAX_PATTERN_LENGTH} characters long`);
  let letters = '';
  const parts = pattern.matchAll(/([a-zA-Z])\1*|''|'((?:[^']|'')+)'|[^a-zA-Z']+|'/g);
  const pieces = Array.from(parts, ([text, letter, inQuotes]): Piece | string => {
    if (text === "'") throw refuse('one that closes its quotes');
    if (!letter) return (inQuotes ?? text).replaceAll("''", "'");
    const [, shape, token = text, rewrite = String] =
      FIELDS.find(([field]) => field.test(text)) ?? [];
    if (!shape)
      throw refuse(`made of known fields, which ${text} is not (put text in single quotes)`);
    letters += letter;
    return { shape, token, rewrite };
  });
  for (const [present, needed, expected] of NEEDS) {
    if (present.test(letters) && !needed.test(letters)) throw refuse(`one with ${expected}`);
  }
  const shape = new RegExp(
    `^${pieces.map((piece) => (typeof piece === 'string' ? asShape(piece) : `(${piece.shape})`)).join('')}$`,
    'i',
  );
  const fields = pieces.filter((piece) => typeof piece !== 'string');
  // luxon gets the fields alone, with bars between them.
  return {
    tokens: fields.map(({ token }) => token).join('|'),
    hasTime: /[Hh]/.test(letters),
    prepare: (text) =>
      shape
        .exec(text)
        ?.slice(1)
        .map((field, at) => fields[at]!.rewrite(field))
        .join('|'),
  };
});
