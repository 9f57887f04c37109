import Big from 'big.js';
import type { Zone } from 'luxon';
import { quote } from '../support/errors.ts';
import { constructorOf } from '../typed/dtypes.ts';
import type { DType } from '../typed/types.ts';
import { toText } from '../value/print.ts';
import { Refusal } from './conversion-error.ts';
import { toDate } from './dates.ts';
import type { NumberText } from './number-text.ts';
import { toDecimal, toDouble, toRounded, toWhole } from './numbers.ts';

/** What a conversion depends on besides its value. */
export interface Context {
  readonly locale: string;
  readonly datePattern: string | undefined;
  readonly numbers: NumberText;
  readonly zone: Zone;
  readonly nonFinite: boolean;
  readonly booleans: ReadonlyMap<string, boolean> | undefined;
}

/** A type that values are converted to. */
export interface Target {
  /** The key of the user's converter for it. */
  readonly name: unknown;
  /** Completes "must be …". */
  readonly expected: string;
  /** What a null gives. */
  readonly zero: unknown;
  /** Whether a blank, with no default, is the target's to read; else it is an error. */
  readonly takesBlank: boolean;
  convert(value: unknown, context: Context): unknown;
  /** For what a user's converter gave, if that is not converted as any other value is. */
  fromConverter?(value: unknown, context: Context): unknown;
  /** The number of an enum's name. */
  byName?(value: unknown): number | undefined;
}

function target(
  name: unknown,
  expected: string,
  zero: unknown,
  convert: Target['convert'],
  takesBlank = false,
): Target {
  return { name, expected, zero, takesBlank, convert };
}

export function whole(
  name: unknown,
  expected: string,
  bits: number,
  signed: boolean,
  isBig: boolean = bits === 64,
): Target {
  const count = 1n << BigInt(bits);
  const limits = signed ? [-count / 2n, count / 2n - 1n] : [0n, count - 1n];
  const cast = isBig ? BigInt : Number;
  const [min, max] = limits.map((limit) => cast(limit));
  return target(name, expected, cast(0), (value, { numbers }) =>
    cast(toWhole(value, numbers, min!, max!)),
  );
}

function toBoolean(value: unknown, { booleans }: Context): boolean {
  if (typeof value === 'boolean') return value;
  // A spreadsheet may give 1 and 0 as numbers.
  const isWord = typeof value === 'string' || (booleans && typeof value === 'number');
  const text = isWord ? foldWord(String(value)) : undefined;
  const listed = booleans?.get(text!);
  if (listed !== undefined) return listed;
  if (text === 'true' || text === 'false' || text === '') return text === 'true';
  throw new Refusal(
    `it is neither true nor false${booleans ? `, nor one of ${quote([...booleans.keys()])}` : ''}`,
  );
}

/** Text without its letter case and surrounding spaces. */
export function foldWord(text: string): string {
  return text.trim().normalize().toLowerCase();
}

let graphemes: Intl.Segmenter | undefined;

function toChar(value: unknown): string {
  const raw = toRawString(value);
  const text = raw.trim() || raw;
  graphemes ??= new Intl.Segmenter('en');
  if (text.length === 1 || graphemes.segment(text).containing(0)?.segment === text) return text;
  throw new Refusal('it is not exactly one character');
}

/** What stops a value from printing, such as a cycle or its own `toString`, is a fault of the value. */
function textOf(value: unknown): string {
  try {
    return toText(value);
  } catch (error) {
    throw new Refusal(error instanceof Error ? error.message : quote(error));
  }
}

function toRawString(value: unknown): string {
  if (typeof value === 'string') return value;
  const text = textOf(value);
  if (text.includes('[object ')) throw new Refusal('it has no text of its own');
  return text;
}

export const TARGETS = {
  boolean: target('boolean', 'a boolean', false, toBoolean, true),
  byte: whole('byte', 'a byte', 8, true),
  char: target('char', 'a char', null, toChar, true),
  short: whole('short', 'a short', 16, true),
  int: whole('int', 'an int', 32, true),
  long: whole('long', 'a long', 64, true),
  float: target('float', 'a float', 0, (value, context) => toRounded(value, context, Math.fround)),
  double: target('double', 'a double', 0, toDouble),
  string: {
    ...target('string', 'a string', null, (value) => toRawString(value).trim(), true),
    fromConverter: (value: unknown): unknown => value,
  },
  rawString: target('rawString', 'a string', null, toRawString, true),
  bigDecimal: target('bigDecimal', 'a decimal', null, (value, { numbers }) =>
    toDecimal(value, numbers),
  ),
  date: target('date', 'a date', null, (value, { datePattern, locale, zone }) =>
    toDate(value, datePattern, locale, zone),
  ),
} satisfies Record<string, Target>;

export function isBuiltIn(name: unknown): name is keyof typeof TARGETS {
  return typeof name === 'string' && Object.hasOwn(TARGETS, name);
}

const roundToHalf = (double: number): number =>
  new (constructorOf('float16'))([double])[0] as number;

/** A dtype with no getter of its own takes the converter of the next wider one. */
export const DTYPE_TARGETS: Record<DType, Target> = {
  float64: TARGETS.double,
  float32: TARGETS.float,
  float16: target('float', 'a float16', 0, (value, context) =>
    toRounded(value, context, roundToHalf),
  ),
  int64: TARGETS.long,
  int32: TARGETS.int,
  int16: TARGETS.short,
  int8: TARGETS.byte,
  uint64: whole('long', 'a uint64', 64, false),
  uint32: whole('long', 'a uint32', 32, false),
  uint16: whole('int', 'a uint16', 16, false),
  uint8: whole('short', 'a uint8', 8, false),
  uint8c: whole('short', 'a uint8', 8, false),
};

export const INT24_TARGET: Target = whole('int', 'an int24', 24, true);

const CLASS_NAMES = new Map<unknown, keyof typeof TARGETS>([
  [Boolean, 'boolean'],
  [Number, 'double'],
  [BigInt, 'long'],
  [String, 'string'],
  [Date, 'date'],
]);

/** The name that a built-in class stands for; any other type stands for itself. */
export function typeNameOf(type: unknown): unknown {
  if (typeof type === 'function' && type.prototype === Big.prototype) return 'bigDecimal';
  return CLASS_NAMES.get(type) ?? type;
}

/** `getBoolean` with a text that means true. */
export function trueWhen(trueValue: string): Target {
  return {
    ...TARGETS.boolean,
    convert: (value) =>
      typeof value === 'boolean' ? value : toRawString(value).trim() === trueValue,
  };
}

/** A type that only a converter can make, unless the value is an instance already. */
export function customTarget(type: unknown): Target {
  const Class = typeof type === 'function' ? type : undefined;
  const convert = (value: unknown): unknown => {
    if (Class && Object(value) instanceof Class) return value;
    throw new Refusal('no converter made one of it');
  };
  return target(type, `of type ${Class?.name ?? type}`, null, convert, true);
}
