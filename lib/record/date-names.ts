import { cached } from '../support/cache.ts';
import { latinDigitsFor, withPlainSigns } from './characters.ts';

// The names of months, weekdays and halves of the day, from Intl and always of the Gregorian calendar.

export type NameKind = 'month' | 'weekday' | 'period';

export interface Names {
  /** From each way of writing a name, folded, to its number. */
  readonly values: ReadonlyMap<string, number>;
  readonly longest: number;
  /** For a message. */
  readonly usual: readonly string[];
}

const MIN_ABBREVIATION = 3;

/** Text without its letter case, and with one kind of each space and sign. Turkish has two more kinds of i. */
export function fold(text: string): string {
  return withPlainSigns(text)
    .normalize()
    .toLowerCase()
    .replace(/i\u0307|ı/g, 'i')
    .replaceAll('ς', 'σ')
    .replace(/\s/g, ' ');
}

/** One instant for each name, in the order of their numbers: from January, Sunday or the morning. */
const SAMPLES: Record<NameKind, readonly number[]> = {
  month: Array.from({ length: 12 }, (_, month) => Date.UTC(2023, month, 15)),
  weekday: Array.from({ length: 7 }, (_, day) => Date.UTC(2023, 0, 1 + day)),
  period: [Date.UTC(2023, 0, 1, 9), Date.UTC(2023, 0, 1, 16)],
};

/** The names of one width: as they stand alone, and as they are inside a date. */
function formsOf(locale: string, kind: NameKind, width: 'long' | 'short'): string[][] {
  const fixed = { calendar: 'gregory', numberingSystem: 'latn', timeZone: 'UTC' };
  const partOf = (options: Intl.DateTimeFormatOptions, type?: string): string[] => {
    const format = new Intl.DateTimeFormat(locale, { ...fixed, ...options });
    return SAMPLES[kind].map((sample) =>
      type
        ? (format.formatToParts(sample).find((part) => part.type === type)?.value ?? '')
        : format.format(sample),
    );
  };
  if (kind === 'period') return [partOf({ hour: 'numeric', hourCycle: 'h12' }, 'dayPeriod')];
  const inDate =
    kind === 'month' ? { day: 'numeric' } : { day: 'numeric', month: 'long', year: 'numeric' };
  return [partOf({ [kind]: width }), partOf({ ...inDate, [kind]: width } as object, kind)];
}

/** With and without its dots and the spaces after them, and with a dot at the end. */
function spellingsOf(name: string): string[] {
  const bare = name.replace(/\. ?/g, '');
  return [
    name,
    name.replaceAll('. ', '.'),
    name.replace(/\.$/, ''),
    name.replaceAll('.', ''),
    bare,
    ...(/\D$/.test(bare) ? [`${bare}.`] : []),
  ];
}

function beginningsOf(name: string): string[] {
  if (/[\d ]/.test(name)) return [];
  const count = Math.max(name.length - MIN_ABBREVIATION, 0);
  return Array.from({ length: count }, (_, extra) => name.slice(0, MIN_ABBREVIATION + extra));
}

/** Adds the spellings that are not taken yet, and that stand for just one number. */
function addUnique(
  values: Map<string, number>,
  forms: readonly string[][],
  spell: (name: string, value: number) => string[],
): void {
  const found = new Map<string, number>();
  for (const form of forms) {
    form.forEach((name, value) => {
      for (const spelling of spell(fold(name), value)) {
        found.set(spelling, (found.get(spelling) ?? value) === value ? value : -1);
      }
    });
  }
  for (const [spelling, value] of found) {
    if (value >= 0 && spelling && !values.has(spelling)) values.set(spelling, value);
  }
}

function createNames(locale: string, kind: NameKind): Names {
  const written = [formsOf(locale, kind, 'long'), formsOf(locale, kind, 'short')];
  // Some names have digits, which are Latin by the time that a text is cut.
  const [long = [], short = []] = written.map((forms) =>
    forms.map((form) => form.map(latinDigitsFor(locale))),
  );
  const values = new Map<string, number>();
  addUnique(values, [...long, ...short], (name) => [name]);
  addUnique(values, [...long, ...short], spellingsOf);
  const english = formsOf('en-US', kind, 'short')[0]!.map(fold);
  if (kind === 'period') addUnique(values, [['a. m.', 'p. m.']], spellingsOf);
  // People cut a name anywhere. But "mar" is no cut of Finnish November: it would misread English.
  const isFair = (cut: string, value: number): boolean =>
    [-1, value].includes(english.indexOf(cut));
  if (kind !== 'period') {
    addUnique(values, long, (name, value) =>
      beginningsOf(name)
        .filter((cut) => isFair(cut, value))
        .flatMap(spellingsOf),
    );
  }
  return {
    values,
    longest: Math.max(...[...values.keys()].map(({ length }) => length)),
    usual: written[1]![0]!,
  };
}

const namesByLocale = cached(
  (_locale): Partial<Record<NameKind, Names>> => ({}),
  () => 1,
  32,
);

export function namesOf(locale: string, kind: NameKind): Names {
  const known = namesByLocale(locale);
  known[kind] ??= createNames(locale, kind);
  return known[kind];
}
