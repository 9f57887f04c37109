import { invalid, outOfRange, quote } from '../support/errors.ts';
import { isArrayLike, isObject, type Properties } from '../support/validate.ts';
import {
  domName,
  isFlatDomMatrix,
  matrixFields,
  PADDED_LENGTH,
  paddedIndex,
} from '../typed/matrices.ts';
import { hasTupleFields } from '../typed/model.ts';

export type MatrixFields<Size extends 2 | 3 | 4> = Size extends 2
  ? ['m11', 'm12', 'm21', 'm22']
  : Size extends 3
    ? ['m11', 'm12', 'm13', 'm21', 'm22', 'm23', 'm31', 'm32', 'm33']
    : [...Column<1>, ...Column<2>, ...Column<3>, ...Column<4>];
type Column<C extends number> = [`m${C}1`, `m${C}2`, `m${C}3`, `m${C}4`];

/** The size of a matrix that has names; NaN if it is not square. */
function sizeByNames(matrix: object): number {
  const size = [4, 3].find((one) => `m${one}1` in matrix || `m1${one}` in matrix) ?? 2;
  return `m${size}1` in matrix && `m1${size}` in matrix ? size : Number.NaN;
}

/** What holds a matrix's numbers, and the key of each of them there, column by column. */
function cellKeys(
  matrix: unknown,
  sizes: readonly number[],
  subject: string,
): [source: Properties, keys: readonly (string | number)[]] {
  const expected = (): string =>
    `a column-major matrix of ${sizes.map((size) => `${size} × ${size}`).join(' or ')}`;
  if (!isObject(matrix)) throw invalid(subject, expected(), matrix);
  const source = isObject(matrix.elements) ? matrix.elements : matrix;
  // Where a 4 × 4 will do, a DOMMatrix is one, and moves points of space too.
  if (sizes.at(-1) === 3 && isFlatDomMatrix(source)) return [source, matrixFields(3).map(domName)];
  const named = 'm11' in source;
  const { length } = source;
  if (!named && !isArrayLike(source)) throw invalid(subject, expected(), matrix);
  // Any other tuple has its values in the order of its fields, wherever a sort has left them.
  const fields = !named && hasTupleFields(source) && source.fields;
  const isPadded = !named && !fields && length === PADDED_LENGTH;
  const size = named ? sizeByNames(source) : isPadded ? 3 : Math.sqrt(length as number);
  if (named && Number.isNaN(size)) throw invalid(subject, expected(), matrix);
  if (!sizes.includes(size)) {
    throw outOfRange(
      `${subject}'s size`,
      sizes.map((one) => one * one).join(' or '),
      named ? size * size : length,
    );
  }
  const indexes = (): number[] =>
    matrixFields(size).map((_, index) => (isPadded ? paddedIndex(index) : index));
  return [source, named ? matrixFields(size) : fields || indexes()];
}

/** The column-major numbers of a square matrix of one of these sizes, however it is held. */
export function readMatrix(matrix: unknown, sizes: readonly number[], subject: string): number[] {
  const [source, keys] = cellKeys(matrix, sizes, subject);
  return keys.map((key) => {
    const value = source[key];
    if (typeof value !== 'number') throw invalid(`${subject}[${quote(key)}]`, 'a number', value);
    return value;
  });
}

/** How far the corner of an inverse may be from 1 by rounding alone. */
const CORNER_ROUNDING = 2 ** -50;

/** With any last row but 0, 0, 1, a DOMMatrix would stop being 2D, and read back as another 3 × 3. */
function flattened(cells: readonly number[], subject: string): number[] {
  const row = [cells[2]!, cells[5]!, cells[8]!] as const;
  if (row[0] === 0 && row[1] === 0 && Math.abs(row[2] - 1) <= CORNER_ROUNDING)
    return [...cells.slice(0, 8), 1];
  throw outOfRange(`${subject} is a 2D DOMMatrix, so the result's last row`, '[0, 0, 1]', row);
}

/** For a matrix that `readMatrix` takes at this size. */
export function writeMatrix(matrix: object, cells: readonly number[], subject: string): void {
  const [target, keys] = cellKeys(matrix, [Math.sqrt(cells.length)], subject);
  const values = cells.length === 9 && isFlatDomMatrix(target) ? flattened(cells, subject) : cells;
  for (const [index, key] of keys.entries()) target[key] = values[index];
}
