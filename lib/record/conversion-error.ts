import { complaint, quote, visible } from '../support/errors.ts';

/** Why a value cannot be converted. The record adds which field it was. */
export class Refusal extends Error {}

/** Where a value is in a table, counted from 1. */
export interface Cell {
  readonly row: number;
  readonly column: number;
}

/**
 * A value that cannot be read as the type asked for without guessing or losing something.
 *
 * @example
 * record({ n: '1,5' }).getDouble('n'); // throws ConversionError
 */
export class ConversionError extends TypeError {
  /** The name of the field. */
  readonly field: string;
  /** The value as the record holds it. */
  readonly value: unknown;
  /** From `toArray`: the row and the column, counted from 1. */
  declare readonly row?: number;
  declare readonly column?: number;

  /** `cause` is the reason in words, or the error that a converter threw. */
  constructor(field: string, value: unknown, expected: string, cause: unknown, cell?: Cell) {
    const reason =
      cause instanceof Error ? cause.message : typeof cause === 'string' ? cause : quote(cause);
    const subject = `${cell ? `row ${cell.row}, column ${cell.column}: ` : ''}field ${quote(field)}`;
    super(`${complaint(subject, expected, value)}: ${visible(reason)}`, { cause });
    Object.assign(this, cell);
    this.field = field;
    this.value = value;
  }
}
ConversionError.prototype.name = 'ConversionError';
