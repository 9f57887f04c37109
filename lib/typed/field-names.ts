import { invalid, outOfRange } from '../support/errors.ts';
import { checkString } from '../support/validate.ts';
import { constructorOf } from './dtypes.ts';
import { sharedPrototype } from './prototype.ts';

const MAX_FIELDS = 65_536;

/** Members that only newer runtimes have. A name is good in every runtime or in none. */
const NEWER_MEMBERS = /^(to|setFrom)(Base64|Hex)$/;

/** A typed array takes every name that spells a number for an index. */
function isNumeric(name: string): boolean {
  return name === '-0' || String(Number(name)) === name;
}

function isTaken(name: string): boolean {
  return name in sharedPrototype(constructorOf('uint8')) || NEWER_MEMBERS.test(name);
}

export function isFieldName(name: string): boolean {
  return !isNumeric(name) && !isTaken(name);
}

export function checkFields(fields: unknown): string[] {
  if (!Array.isArray(fields)) {
    throw invalid('namedtypedtuple: fields', 'an array of strings', fields);
  }
  if (fields.length > MAX_FIELDS) {
    throw outOfRange(
      'namedtypedtuple: the number of fields',
      `at most ${MAX_FIELDS}`,
      fields.length,
    );
  }
  const names = new Set<string>();
  for (let index = 0; index < fields.length; index++) {
    const subject = `namedtypedtuple: fields[${index}]`;
    const name = checkString(fields[index], subject);
    if (names.has(name)) throw invalid(subject, 'distinct from the other fields', name);
    if (isNumeric(name)) throw invalid(subject, 'a name that does not spell a number', name);
    if (isTaken(name)) {
      throw invalid(subject, 'a name that tuples do not have already', name);
    }
    names.add(name);
  }
  return [...names];
}
