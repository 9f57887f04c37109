import { invalid, outOfRange, quote } from '../support/errors.ts';
import { isArrayLike, isObject } from '../support/validate.ts';
import { hasTupleFields } from '../typed/model.ts';

export type MatrixFields<Size extends 2 | 3 | 4> = Size extends 2
  ? ['m11', 'm12', 'm21', 'm22']
  : Size extends 3
    ? ['m11', 'm12', 'm13', 'm21', 'm22', 'm23', 'm31', 'm32', 'm33']
    : [...Column<1>, ...Column<2>, ...Column<3>, ...Column<4>];
type Column<C extends number> = [`m${C}1`, `m${C}2`, `m${C}3`, `m${C}4`];

const fieldLists: string[][] = [];

/** Column by column, named as DOMMatrix names them: `m41` is in the fourth column. */
export function matrixFields(size: number): readonly string[] {
  fieldLists[size] ??= Array.from(
    { length: size * size },
    (_, index) => `m${Math.floor(index / size) + 1}${(index % size) + 1}`,
  );
  return fieldLists[size];
}

function sizeByNames(matrix: object): number {
  if ('m44' in matrix) return 4;
  return 'm33' in matrix ? 3 : 2;
}

/** The column-major numbers of a square matrix of one of these sizes, however it is held. */
export function readMatrix(matrix: unknown, sizes: readonly number[], subject: string): number[] {
  const expected = (): string =>
    `a column-major matrix of ${sizes.map((size) => `${size} × ${size}`).join(' or ')}`;
  if (!isObject(matrix)) throw invalid(subject, expected(), matrix);
  const source = isObject(matrix.elements) ? matrix.elements : matrix;
  const named = 'm11' in source;
  if (!named && !isArrayLike(source)) throw invalid(subject, expected(), matrix);
  const size = named ? sizeByNames(source) : Math.sqrt(source.length as number);
  if (!sizes.includes(size)) {
    throw outOfRange(
      `${subject}'s size`,
      sizes.map((one) => one * one).join(' or '),
      named ? size * size : source.length,
    );
  }
  // Any other tuple has its values in the order of its fields, wherever a sort has left them.
  const keys = named ? matrixFields(size) : hasTupleFields(source) && source.fields;
  const values: number[] = [];
  for (let index = 0; index < size * size; index++) {
    const value = source[keys ? keys[index]! : index];
    if (typeof value !== 'number') {
      throw invalid(`${subject}[${quote(keys ? keys[index] : index)}]`, 'a number', value);
    }
    values.push(value);
  }
  return values;
}
