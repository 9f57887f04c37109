import { invalid, outOfRange } from '../support/errors.ts';
import { IS_MATRIX } from '../support/protocol.ts';
import type { Properties } from '../support/validate.ts';
import { checkRange } from '../support/validate.ts';
import { checkDType } from '../typed/dtypes.ts';
import type { AnyFactory } from '../typed/types.ts';
import type { Encoding } from './encoding.ts';
import { checkEncoding } from './encoding.ts';

// What the fields of a struct and the attributes of a vertex have in common.

/** For a `type` that is a dtype. */
export function checkScalarEncoding(settings: Properties, subject: string): Encoding {
  const { type, dtype, columns, normalized } = settings;
  if (dtype !== undefined) {
    throw invalid(`${subject}: dtype`, 'left out, as the type is one', dtype);
  }
  if (columns !== undefined) {
    throw invalid(`${subject}: columns`, 'left out, unless the type is a tuple factory', columns);
  }
  if (type !== 'int24') checkDType(type, `${subject}: type`);
  return checkEncoding({ dtype: type, normalized }, 'uint8', subject);
}

/** The columns of a matrix, or 1 for any other tuple. */
export function checkColumns({ type, columns: given }: Properties, subject: string): number {
  const { fields, prototype } = type as AnyFactory;
  const count = fields.length;
  if (given === undefined) return IS_MATRIX in prototype ? Math.sqrt(count) : 1;
  const columns = checkRange(given, `${subject}: columns`, 1, count);
  if (count % columns === 0) return columns;
  throw outOfRange(`${subject}: columns`, `a divisor of the ${count} fields`, columns);
}
