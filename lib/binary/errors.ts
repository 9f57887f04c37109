import { invalid, outOfRange, quote } from '../support/errors.ts';
import { withNearName } from '../support/near.ts';

/**
 * What is wrong with some bytes. These names do not change between releases.
 *
 * @example
 * const retryable: BinaryErrorCode[] = ['TruncatedFrame'];
 */
export type BinaryErrorCode =
  | 'AmbiguousTuple'
  | 'CorruptCell'
  | 'CorruptOffset'
  | 'FrameTooLarge'
  | 'InvalidFormatVersion'
  | 'InvalidMagic'
  | 'InvalidSchemaVersion'
  | 'NestingTooDeep'
  | 'NewerSchemaVersion'
  | 'NullViolation'
  | 'OutOfRange'
  | 'TooManyValues'
  | 'TrailingBytes'
  | 'TruncatedFrame'
  | 'TruncatedTuple'
  | 'TruncatedValue'
  | 'TypeMismatch'
  | 'UnknownType';

/**
 * Bytes that cannot be decoded.
 *
 * @example
 * rowCodec(User).decode(new Uint8Array(3)); // throws BinaryError: TruncatedTuple
 */
export class BinaryError extends Error {
  /** What is wrong. */
  readonly code: BinaryErrorCode;
  /** The field, such as `points[2].x`; empty if the fault is in no field. */
  readonly path: string;
  /** Where, counted from the start of the input or the stream. */
  readonly position: number;

  constructor(code: BinaryErrorCode, problem: string, path: string, position: number) {
    super(`${code}: ${path && `field ${quote(path)}: `}${problem} (at byte ${position})`);
    this.code = code;
    this.path = path;
    this.position = position;
  }
}
BinaryError.prototype.name = 'BinaryError';

/** An error on its way up through the fields, which add themselves to its path. */
class Fault {
  path = '';
  readonly toError: (path: string, shift: number) => Error;

  constructor(toError: Fault['toError']) {
    this.toError = toError;
  }
}

export function damaged(code: BinaryErrorCode, problem: string, position: number): Fault {
  return new Fault((path, shift) => new BinaryError(code, problem, path, position + shift));
}

const subjectOf = (path: string): string => (path ? `field ${quote(path)}` : 'values');

/** A value to encode is of the wrong kind. */
export function wrongKind(expected: string, value: unknown): Fault {
  return new Fault((path) => invalid(subjectOf(path), expected, value));
}

export function unknownName(expected: string, name: string, known: readonly string[]): Fault {
  return new Fault((path) => withNearName(invalid(subjectOf(path), expected, name), name, known));
}

/** A value to encode is of the right kind, and does not fit. */
export function misfit(expected: string, value: unknown): Fault {
  return new Fault((path) => outOfRange(subjectOf(path), expected, value));
}

export function within(error: unknown, key: string | number): unknown {
  if (error instanceof Fault) {
    const rest = error.path === '' || error.path.startsWith('[') ? error.path : `.${error.path}`;
    error.path = (typeof key === 'number' ? `[${key}]` : key) + rest;
  }
  return error;
}

/** What a public method throws. `shift` turns a position in a copy into one in the input. */
export function surface(error: unknown, shift = 0): unknown {
  return error instanceof Fault ? error.toError(error.path, shift) : error;
}

/** Runs `action` for each index, adding the index to the path of a fault. */
export function forIndexes(count: number, action: (index: number) => void): void {
  let index = 0;
  try {
    for (; index < count; index++) action(index);
  } catch (error) {
    throw within(error, index);
  }
}
