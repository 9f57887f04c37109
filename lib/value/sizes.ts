export const SIZE_NAMES = [
  'nulluple',
  'monuple',
  'pairple',
  'triple',
  'quadruple',
  'quintuple',
  'sextuple',
  'septuple',
  'octuple',
  'nonuple',
  'decuple',
  'hendecuple',
  'duodecuple',
  'tredecuple',
  'quattuordecuple',
  'quindecuple',
  'sexdecuple',
] as const;

/**
 * The name of a tuple's size, from 0 to 16.
 *
 * @example
 * const size: TupleType = tuple(1, 2, 3).type;
 */
export type TupleType = (typeof SIZE_NAMES)[number];

/**
 * The names of the sizes 0 to 16, in order, each under itself.
 *
 * @example
 * tuple(1, 2, 3).type === TupleType.triple; // => true
 */
export const TupleType = Object.freeze(
  Object.fromEntries(SIZE_NAMES.map((name) => [name, name])),
) as { readonly [Name in TupleType]: Name };
