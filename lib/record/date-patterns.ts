import { cached } from '../cache.ts';
import { invalid } from '../errors.ts';

const MAX_PATTERN_LENGTH = 200;
const OFFSET = Symbol('offset');

/** Unicode (LDML) pattern fields, and luxon's tokens for them. Its letters often mean other things. */
const FIELDS: readonly (readonly [field: RegExp, token: string | typeof OFFSET])[] = [
  [/^(?:yy|uu)$/, 'yy'],
  [/^[yu]$/, 'y'],
  [/^(?:yyyy|uuuu)$/, 'yyyy'],
  [/^(?:M{1,4}|L{1,4}|dd?|HH?|hh?|mm?|ss?|a|EEEE|SSS)$/, '$&'],
  [/^D$/, 'o'],
  [/^DDD$/, 'ooo'],
  [/^E{1,3}$/, 'EEE'],
  [/^S{1,9}$/, 'u'],
  [/^(?:X{1,3}|x{1,3}|Z{1,3}|Z{5})$/, OFFSET],
  [/^VV$/, 'z'],
];

/** A field that means nothing without another. luxon would take the missing one from the clock. */
const NEEDS: readonly (readonly [present: RegExp, needed: RegExp, expected: string])[] = [
  [/^/, /[yu]/, 'a year'],
  [/d/, /[ML]/, 'a month beside its day'],
  [/[HhmsSE]/, /[dD]/, 'a day beside its time or weekday'],
  [/h/, /a/, '`a` beside `h` (`H` is the hour from 0 to 23)'],
];

/** A luxon format. `utc` marks the one that spells a zero offset as the letter Z. */
interface Format {
  readonly tokens: string;
  readonly utc: boolean;
}

const quoted = (text: string): string =>
  text
    .split("'")
    .map((piece) => piece && `'${piece}'`)
    .join("''");

/** The luxon formats that together accept what the pattern does. */
export const formatsOf: (pattern: string) => readonly Format[] = cached((pattern) => {
  const refuse = (expected: string): Error => invalid('record: a date pattern', expected, pattern);
  if (pattern.length > MAX_PATTERN_LENGTH)
    throw refuse(`at most ${MAX_PATTERN_LENGTH} characters long`);
  let letters = '';
  const tokens = Array.from(
    pattern.matchAll(/([a-zA-Z])\1*|''|'((?:[^']|'')+)'|[^a-zA-Z']+|'/g),
    ([text, letter, inQuotes]) => {
      if (text === "'") throw refuse('one that closes its quotes');
      if (!letter) return quoted((inQuotes ?? text).replaceAll("''", "'"));
      const [field, token] = FIELDS.find(([known]) => known.test(text)) ?? [];
      if (!field || !token)
        throw refuse(`made of known fields, which ${text} is not (put text in single quotes)`);
      letters += letter;
      return token === OFFSET ? token : text.replace(field, token);
    },
  );
  for (const [present, needed, expected] of NEEDS) {
    if (present.test(letters) && !needed.test(letters)) throw refuse(`one with ${expected}`);
  }
  const offsets = tokens.includes(OFFSET) ? ['ZZ', 'ZZZ', "'Z'"] : [''];
  return offsets.map((offset) => ({
    tokens: tokens.map((token) => (token === OFFSET ? offset : token)).join(''),
    utc: offset === "'Z'",
  }));
});
