import { isArrayLike, isObject, type Properties } from '../support/validate.ts';

const fieldLists: string[][] = [];

/** Column by column, named as DOMMatrix names them: `m41` is in the fourth column. */
export function matrixFields(size: number): readonly string[] {
  fieldLists[size] ??= Array.from(
    { length: size * size },
    (_, index) => `m${Math.floor(index / size) + 1}${(index % size) + 1}`,
  );
  return fieldLists[size];
}

/** GPU libraries keep a fourth number after each column of a 3 × 3. */
export const PADDED_LENGTH = 12;
export const paddedIndex = (index: number): number => index + Math.floor(index / 3);

/** Whether it is a DOMMatrix, or the JSON of one, that holds a 2D transform. */
export const isFlatDomMatrix = (source: object): boolean =>
  'm44' in source && (source as Properties).is2D === true;

/** A DOMMatrix keeps the third column and row of a 2D transform in its fourth. */
export const domName = (field: string): string => field.replaceAll('3', '4');

/** If the fields are a matrix's, and the source one that is not read by those names: its numbers, as a list. */
export function cellsOf(source: object, fields: readonly string[]): ArrayLike<unknown> | undefined {
  if (fields[0] !== 'm11') return undefined;
  const size = Math.round(Math.sqrt(fields.length));
  const isFlat = size === 3 && isFlatDomMatrix(source);
  if (('m11' in source && !isFlat) || `${fields}` !== `${matrixFields(size)}`) return undefined;
  if (isFlat) return fields.map((field) => (source as Properties)[domName(field)]);
  const { elements } = source as Properties;
  const list = isObject(elements) ? elements : source;
  if (!isArrayLike(list) || 'fields' in list) return undefined;
  const isPadded = size === 3 && list.length === PADDED_LENGTH;
  return isPadded ? fields.map((_, index) => list[paddedIndex(index)]) : list;
}
