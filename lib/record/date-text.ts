import { latinDigitsFor, type Respell } from './characters.ts';
import { Refusal } from './conversion-error.ts';
import { fold, type NameKind, namesOf } from './date-names.ts';
import { type Digits, datePatternOf, type Piece, type Unit } from './date-patterns.ts';

// Cuts text into the fields of a pattern. Each piece is tried once at each place, so no text takes long.

export const OFFSET = '(?:Z|[+-](?:0\\d|1[0-8])(?::?[0-5]\\d)?)';
const WHOLE_OFFSET = new RegExp(`^${OFFSET}$`, 'i');
const OFFSET_LENGTHS = [1, 3, 5, 6];
/** With fewer digits, a year is far more likely to be cut short than ancient. */
const MIN_YEAR_DIGITS = 3;

/** One way to read the rest of the text. */
interface Reading {
  readonly piece: Piece;
  readonly value: number;
  readonly length: number;
  readonly rest: Reading | null;
}

type Choice = [length: number, value: number];

function digitChoices(
  { unit, digits, range }: Digits,
  text: string,
  at: number,
  strict: boolean,
): Choice[] {
  const choices: Choice[] = [];
  const isChecked = strict || unit === 'hour' || unit === 'hour12';
  const least = strict && unit === 'year' ? Math.max(digits[0], MIN_YEAR_DIGITS) : digits[0];
  for (let length = 1, value = 0; length <= digits[1]; length++) {
    const digit = text.charCodeAt(at + length - 1) - 48;
    if (!(digit >= 0 && digit <= 9)) break;
    value = value * 10 + digit;
    if (length < least || (isChecked && (value < range[0] || value > range[1]))) continue;
    choices.push([
      length,
      unit === 'millisecond' ? Math.floor((value * 1000) / 10 ** length) : value,
    ]);
  }
  return choices;
}

function offsetChoices(text: string, at: number): Choice[] {
  return OFFSET_LENGTHS.flatMap((length): Choice[] => {
    const offset = text.slice(at, at + length);
    if (offset.length < length || !WHOLE_OFFSET.test(offset)) return [];
    const minutes =
      length === 1
        ? 0
        : 60 * Number(offset.slice(1, 3)) + (length > 3 ? Number(offset.slice(-2)) : 0);
    return [[length, offset[0] === '-' ? -minutes : minutes]];
  });
}

function nameChoices(kind: NameKind, locale: string, text: string, at: number): Choice[] {
  const { values, longest } = namesOf(locale, kind);
  const choices: Choice[] = [];
  for (let length = Math.min(longest, text.length - at); length > 0; length--) {
    const value = values.get(text.slice(at, at + length));
    if (value !== undefined) choices.push([length, kind === 'month' ? value + 1 : value]);
  }
  return choices;
}

function differ(a: Reading | null, b: Reading | null): boolean {
  return a !== b && (a!.value !== b!.value || differ(a!.rest, b!.rest));
}

class Cutter {
  /** The names that the text got furthest towards, without having one of them. */
  missing: NameKind | undefined;
  #furthest = -1;
  readonly #known = new Map<number, (Reading | null)[]>();
  readonly #pieces: readonly Piece[];
  readonly #text: string;
  readonly #locale: string;
  readonly #withLatinDigits: Respell;
  /** Whether values must be in range. Reading again without that tells why text was refused. */
  readonly #strict: boolean;

  constructor(pieces: readonly Piece[], text: string, locale: string, strict: boolean) {
    this.#pieces = pieces;
    this.#withLatinDigits = latinDigitsFor(locale);
    this.#text = this.#withLatinDigits(text);
    this.#locale = locale;
    this.#strict = strict;
  }

  #choices(piece: Piece, at: number): Choice[] {
    if (typeof piece === 'string') {
      const expected = this.#withLatinDigits(piece);
      return this.#text.startsWith(expected, at) ? [[expected.length, 0]] : [];
    }
    if ('digits' in piece) return digitChoices(piece, this.#text, at, this.#strict);
    return piece.unit === 'offset'
      ? offsetChoices(this.#text, at)
      : nameChoices(piece.unit, this.#locale, this.#text, at);
  }

  /** Up to two readings that differ, of the text from `at` by the pieces from `index`. */
  readings(index = 0, at = 0): (Reading | null)[] {
    const piece = this.#pieces[index];
    if (piece === undefined && at === this.#text.length) return [null];
    if (index > this.#furthest) {
      // What follows a name may be the rest of a longer word, so the name is still the suspect.
      const isField = typeof piece === 'object';
      if (isField) {
        this.missing = 'digits' in piece || piece.unit === 'offset' ? undefined : piece.unit;
      }
      this.#furthest = index;
    }
    if (piece === undefined) return [];
    const key = at * this.#pieces.length + index;
    let found = this.#known.get(key);
    if (found) return found;
    found = [];
    for (const [length, value] of this.#choices(piece, at)) {
      for (const rest of this.readings(index + 1, at + length)) {
        const reading = { piece, value, length, rest };
        if (found.length === 0 || (found.length === 1 && differ(found[0]!, reading))) {
          found.push(reading);
        }
      }
    }
    this.#known.set(key, found);
    return found;
  }
}

function refusalOf(pattern: string, text: string, locale: string): Refusal {
  const cutter = new Cutter(datePatternOf(pattern), text, locale, false);
  let [reading] = cutter.readings();
  if (!reading) {
    const { missing } = cutter;
    const names = missing ? `; ${locale} writes ${namesOf(locale, missing).usual.join(', ')}` : '';
    return new Refusal(`it does not fit ${pattern}${names}`);
  }
  for (; reading; reading = reading.rest) {
    const { piece, length } = reading;
    if (typeof piece === 'object' && piece.unit === 'year' && length < MIN_YEAR_DIGITS) {
      return new Refusal('its year is short, which `y` does not guess at (`yy` reads 24 as 2024)');
    }
  }
  return new Refusal('there is no such date or time');
}

export type DateFields = Partial<Record<Unit, number>>;

export function fieldsIn(given: string, pattern: string, locale: string): DateFields {
  const text = fold(given);
  const readings = new Cutter(datePatternOf(pattern), text, locale, true).readings();
  if (readings.length === 0) throw refusalOf(pattern, text, locale);
  if (readings.length > 1) throw new Refusal(`its digits split in two ways by ${pattern}`);
  const fields: DateFields = {};
  for (let [reading] = readings; reading; reading = reading.rest) {
    const { piece, value } = reading;
    if (typeof piece === 'string') continue;
    if ((fields[piece.unit] ?? value) !== value) {
      throw new Refusal(`it gives two values for the ${piece.unit}`);
    }
    fields[piece.unit] = value;
  }
  return fields;
}
