import { cached } from '../support/cache.ts';
import { latinDigitsFor, type Respell, unchanged, withPlainSigns } from './characters.ts';
import { Refusal } from './conversion-error.ts';
import { checkLocale } from './locales.ts';

const MAX_TEXT_LENGTH = 10_000;
const MAX_EXPONENT = 10_000;
/** Up to here, digits make an exact double, and one division rounds the number correctly. */
const MAX_EXACT_DIGITS = 15;
const POWERS_OF_TEN = Array.from({ length: MAX_EXACT_DIGITS + 1 }, (_, power) =>
  Number(`1e${power}`),
);

/** One way of writing numbers. */
interface Notation {
  readonly decimal: string;
  readonly group: string;
  readonly grammar: RegExp;
  /** Whether whole digits, with `_` for each group mark, are grouped as they should be. */
  readonly grouping: RegExp;
  readonly groupMarks: RegExp;
  readonly withLatinDigits: Respell;
  readonly sample: string;
}

/** People type these in place of each other. */
const LIKE_MARKS = [/\p{Zs}/u, /['’‘ʼ´`]/];

const toPattern = (mark: string): string => `\\u{${mark.codePointAt(0)!.toString(16)}}`;

function notationOf(locale: string, options: Intl.NumberFormatOptions): Notation {
  const format = new Intl.NumberFormat(locale, options);
  const parts = format.formatToParts(1234567890.5);
  const textsOf = (type: string): string[] =>
    parts.filter((part) => part.type === type).map((part) => part.value);
  const [decimal = '.'] = textsOf('decimal');
  const [group = ','] = textsOf('group');
  const [last = 3, middle = 3] = textsOf('integer')
    .map((digits) => [...digits].length)
    .reverse();
  const mark = LIKE_MARKS.find((marks) => marks.test(group))?.source ?? toPattern(group);
  const groups = (size: number, final: number): string =>
    `[1-9]\\d{0,${size - 1}}(?:_\\d{${size}})*_\\d{${final}}`;
  return {
    decimal,
    group,
    grammar: new RegExp(
      `^([+-]?)((?:\\d|${mark})*)(?:${toPattern(decimal)}(\\d*))?(?:[eE]([+-]?\\d+))?$`,
      'u',
    ),
    // Threes are understood everywhere, also where lakhs and crores are the custom.
    grouping: new RegExp(`^(?:${groups(middle, last)}|${groups(3, 3)})$`),
    groupMarks: new RegExp(mark, 'gu'),
    withLatinDigits: options.numberingSystem === 'latn' ? unchanged : latinDigitsFor(locale),
    sample: format.format(1234567.5),
  };
}

/** Reads numbers as people of one locale write them. */
export class NumberText {
  readonly locale: string;
  /** With Latin digits, then with the locale's own if it has others. */
  readonly #notations: readonly Notation[];
  readonly #sample: string;
  readonly #fraction: RegExp;
  readonly #decimalCode: number;
  readonly #groupCode: number;

  constructor(locale: string) {
    const [latin, own] = [notationOf(locale, { numberingSystem: 'latn' }), notationOf(locale, {})];
    this.locale = locale;
    this.#sample = own.sample;
    // Austria groups plain numbers with spaces and money with dots, and people write both.
    const money = notationOf(locale, {
      numberingSystem: 'latn',
      style: 'currency',
      currency: 'EUR',
    });
    const groupsOtherwise = money.decimal === latin.decimal && money.group !== latin.group;
    this.#notations = [
      latin,
      ...(groupsOtherwise ? [{ ...money, sample: latin.sample }] : []),
      ...(own.sample === latin.sample ? [] : [own]),
    ];
    this.#fraction = new RegExp(
      `^-?\\d{1,15}${toPattern(latin.decimal)}0{0,30}[1-9]\\d{0,30}(?:[eE][+-]?\\d\\d?)?$`,
      'u',
    );
    this.#groupCode = latin.group.charCodeAt(0);
    this.#decimalCode = latin.decimal.charCodeAt(0);
  }

  /** The common case, with no allocation: a minus, few digits, threes and a decimal mark. Else NaN. */
  readShort(text: string): number {
    const negative = text.charCodeAt(0) === 45;
    let digits = 0;
    let mantissa = 0;
    // How many digits came before the decimal mark, and before the latest group mark.
    let point = -1;
    let group = -1;
    for (let at = negative ? 1 : 0; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (code >= 48 && code <= 57 && digits++ < MAX_EXACT_DIGITS) {
        mantissa = mantissa * 10 + (code - 48);
      } else if (code === this.#decimalCode && point < 0) {
        point = digits;
      } else if (code === this.#groupCode && point < 0) {
        const isWholeGroup =
          group < 0
            ? digits > 0 && digits <= 3 && mantissa >= POWERS_OF_TEN[digits - 1]!
            : digits - group === 3;
        if (!isWholeGroup) return Number.NaN;
        group = digits;
      } else {
        return Number.NaN;
      }
    }
    if (point < 0) point = digits;
    if (digits === 0 || (group >= 0 && point - group !== 3)) return Number.NaN;
    const size = mantissa / POWERS_OF_TEN[digits - point]!;
    return negative ? -size : size;
  }

  /** The next most common: a fraction with all the digits of a float, as programs write it. Else NaN. */
  readFraction(text: string): number {
    if (!this.#fraction.test(text)) return Number.NaN;
    return Number(this.#decimalCode === 46 ? text : text.replace(this.#notations[0]!.decimal, '.'));
  }

  /** The same number as JavaScript writes it, with every digit kept. */
  toPlain(text: string): string {
    if (text.length > MAX_TEXT_LENGTH) {
      throw new Refusal(`it is over ${MAX_TEXT_LENGTH} characters long`);
    }
    const cleaned = withPlainSigns(text).trim();
    for (const notation of this.#notations) {
      const [, sign, whole = '', fraction = '', exponent] =
        notation.grammar.exec(notation.withLatinDigits(cleaned)) ?? [];
      if (!/\d/.test(whole + fraction)) continue;
      const marked = whole.replace(notation.groupMarks, '_');
      if (marked.includes('_') && (exponent || !notation.grouping.test(marked))) {
        throw new Refusal(`its grouping is ambiguous; ${this.locale} writes ${notation.sample}`);
      }
      if (Math.abs(Number(exponent)) > MAX_EXPONENT) {
        throw new Refusal(`its exponent is beyond ±${MAX_EXPONENT}`);
      }
      const digits = `${marked.replaceAll('_', '') || '0'}${fraction && `.${fraction}`}`;
      return `${sign === '-' ? '-' : ''}${digits}${exponent ? `e${exponent}` : ''}`;
    }
    throw new Refusal(`it is not a number; ${this.locale} writes ${this.#sample}`);
  }
}

export const numberTextOf: (locale: string) => NumberText = cached((locale) => {
  checkLocale(locale);
  return new NumberText(locale);
});
