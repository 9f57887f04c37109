import type { Encoding } from '../layout/encoding.ts';
import type { Enum } from '../layout/parts.ts';
import { invalid, outOfRange, quote } from '../support/errors.ts';
import { withNearName } from '../support/near.ts';
import { checkRange, checkString, isPlainObject } from '../support/validate.ts';

// Integers that read and write as names.

const MAX_NAMES = 65_536;
/** The names of smaller numbers are found in a list, which is quicker than a Map. */
const MAX_LISTED = 1024;

let enumCount = 0;

function entriesOf(given: unknown, subject: string): [string, unknown][] {
  if (!Array.isArray(given) && !isPlainObject(given))
    throw invalid(subject, 'a list of names, or an object of names and numbers', given);
  const count = Array.isArray(given) ? given.length : Object.keys(given).length;
  checkRange(count, `${subject}: the number of names`, 1, MAX_NAMES);
  if (Array.isArray(given))
    return Array.from(given, (name, number) => [
      checkString(name, `${subject}[${number}]`),
      number,
    ]);
  // An enum of TypeScript's also leads from each number back to its name.
  const isBack = ([key, value]: [string, unknown]): boolean =>
    typeof value === 'string' && `${given[value]}` === key && typeof given[value] === 'number';
  return Object.entries(given).filter((entry) => !isBack(entry));
}

/** `width` is the bits that the field has. */
export const checkEnum = (given: unknown, encoding: Encoding, width: number, field: string): Enum =>
  enumOf(entriesOf(given, `${field}: enum`), encoding, width, field);

/** `entries` has each name with its number. */
export function enumOf(
  entries: readonly (readonly unknown[])[],
  { dtype }: Encoding,
  width: number,
  field: string,
): Enum {
  const [min, max] =
    dtype[0] === 'i' ? [-(2 ** (width - 1)), 2 ** (width - 1) - 1] : [0, 2 ** width - 1];
  const [numbers, names] = [new Map<unknown, number>(), new Map<number, string>()];
  for (const [given, value] of entries) {
    const name = checkString(given, `${field}: enum: a name`);
    if (numbers.has(name))
      throw invalid(`${field}: enum: a name`, 'distinct from the others', name);
    const number = checkRange(value, `${field}: enum: the number of ${quote(name)}`, min, max) + 0;
    numbers.set(name, number);
    if (!names.has(number)) names.set(number, name);
  }
  const largest = [...names.keys()].reduce((most, number) => Math.max(most, number), 0);
  const listed = Array.from(
    { length: Math.min(largest + 1, MAX_LISTED) },
    (_, at) => names.get(at) ?? at,
  );

  const isNumber = (value: unknown): value is number =>
    Number.isInteger(value) && (value as number) >= min && (value as number) <= max;
  const accepts = (value: unknown): boolean => numbers.has(value) || isNumber(value);
  const refusal = (value: unknown, subject: string): Error => {
    const all = [...numbers.keys()] as string[];
    const expected = `one of ${quote(all)}, or an integer from ${min} to ${max}`;
    const isKind = typeof value === 'string' || typeof value === 'number';
    return withNearName((isKind ? outOfRange : invalid)(subject, expected, value), value, all);
  };
  const nameOf = (stored: number): string | number =>
    stored >= 0 && stored < listed.length ? listed[stored]! : (names.get(stored) ?? stored);
  const numberOf = (value: unknown, subject = field): number => {
    const number = numbers.get(value) ?? value;
    if (isNumber(number)) return number;
    throw refusal(value, subject);
  };

  const id = `enum${enumCount++}`;
  return {
    id,
    numbers: numbers as Map<string, number>,
    text: `enum ${JSON.stringify([...numbers])}`,
    scope: { [`load_${id}`]: nameOf, [`save_${id}`]: numberOf, [`fits_${id}`]: accepts },
    nameOf,
    numberOf,
  };
}
