import { complaint, quote } from '../support/errors.ts';

/** Why a value cannot be converted. The record adds which field it was. */
export class Refusal extends Error {}

/**
 * A value that cannot be read as the type asked for without guessing or losing something.
 *
 * @example
 * record({ n: '1,5' }).getDouble('n'); // throws ConversionError
 */
export class ConversionError extends TypeError {
  static {
    ConversionError.prototype.name = 'ConversionError';
  }

  /** The name of the field. */
  readonly field: string;
  /** The value as the record holds it. */
  readonly value: unknown;

  /** `cause` is the reason in words, or the error that a converter threw. */
  constructor(field: string, value: unknown, expected: string, cause: unknown) {
    const reason =
      cause instanceof Error ? cause.message : typeof cause === 'string' ? cause : quote(cause);
    super(`${complaint(`field ${quote(field)}`, expected, value)}: ${reason}`, { cause });
    this.field = field;
    this.value = value;
  }
}
