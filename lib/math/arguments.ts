import { invalid, outOfRange, quote } from '../support/errors.ts';
import { isObject } from '../support/validate.ts';
import { namedSource } from '../typed/sources.ts';

export const DEFAULT_TOLERANCE = 1e-6;

/** The values of an operand, by name. */
export function readVector(fields: readonly string[], vector: unknown, subject: string): number[] {
  if (!isObject(vector) || Array.isArray(vector)) {
    throw invalid(subject, `a tuple, a ref or an object with the fields ${quote(fields)}`, vector);
  }
  const named = namedSource(vector);
  return fields.map((field) => {
    const value = named ? named.get(field) : vector[field];
    return typeof value === 'number'
      ? value
      : checkNumber(value, `${subject}: field ${quote(field)}`);
  });
}

export function checkNumber(value: unknown, subject: string): number {
  if (typeof value !== 'number') throw invalid(subject, 'a number', value);
  return value;
}

export function checkTolerance(value: unknown): number {
  const subject = 'equalsWithin: tolerance';
  if (checkNumber(value, subject) >= 0) return value as number;
  throw outOfRange(subject, 'at least 0', value);
}

/** The sizes of matrix that a vector of so many fields can take. */
export function matrixSizesFor(count: number): number[] {
  return [2, 3, 4].filter((size) => size >= count);
}
