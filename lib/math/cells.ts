import { matrixFields } from '../typed/matrices.ts';
import type { Operand, Output } from './formulas.ts';
import { XYZ } from './formulas.ts';

// What the formulas of matrices share. The cells of `m` are in `m0`, `m1` and so on, column by column.

export const upTo = (count: number): number[] => Array.from({ length: count }, (_, index) => index);
export const matrix = (name: string, size: number): Output => ({
  name,
  fields: matrixFields(size),
  sizes: [size],
  shape: 'Own',
});
export const vector = (name: string): Operand => ({ name, fields: XYZ });

export type Cell = (column: number, row: number) => string;

export const byCell = (size: number, cell: Cell) => (index: number) =>
  cell(Math.floor(index / size), index % size);
export const cellsOf =
  (name: string, size: number): Cell =>
  (column, row) =>
    `${name}${size * column + row}`;
export const identity: Cell = (column, row) => (column === row ? '1' : '0');

/** A 4 × 4 of an upper left 3 × 3 and a translation. */
export const affine = (linear: Cell, offset: (row: number) => string = () => '0') =>
  byCell(4, (column, row) =>
    row === 3 ? identity(column, row) : column === 3 ? offset(row) : linear(column, row),
  );
