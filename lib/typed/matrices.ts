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

/** If the fields are a matrix's, and the source one without those names: its numbers, as a list. */
export function cellsOf(source: object, fields: readonly string[]): ArrayLike<unknown> | undefined {
  if (fields[0] !== 'm11' || 'm11' in source) return undefined;
  if (`${fields}` !== `${matrixFields(Math.round(Math.sqrt(fields.length)))}`) return undefined;
  const { elements } = source as Properties;
  const list = isObject(elements) ? elements : source;
  if (!isArrayLike(list) || 'fields' in list) return undefined;
  const isPadded = fields.length === 9 && list.length === PADDED_LENGTH;
  return isPadded ? fields.map((_, index) => list[paddedIndex(index)]) : list;
}
